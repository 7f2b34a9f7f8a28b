// Moves small real matrices into and out of the lanes of vectors, where a kernel solves them together.
#pragma once

#include <algorithm>

#include "balance/scaling.hpp"
#include "dense/panel_ops.hpp"
#include "francis/stack.hpp"
#include "qr/block_2x2.hpp"
#include "runtime/buffer.hpp"
#include "runtime/float_modes.hpp"

namespace francis {

template <class T>
class LaneGroup {
public:
    LaneGroup(const kernels::Table<T>& table, Index n, bool with_q, bool balances, std::int64_t most_sweeps)
        : table_(table), width_(table.lane_count), memory_(width_, 2 * stride(n) * (n + 1) + n + 1) {
        T* const start = memory_.data();
        const Index size = width_ * stride(n) * (n + 1);
        matrices_ = {.order = n,
                     .stride = stride(n),
                     .h = start,
                     .q = with_q ? start + size : nullptr,
                     .factors = balances ? start + 2 * size : nullptr,
                     .most_sweeps = Real<T>(most_sweeps),
                     .sweeps = start + 2 * size + n * width_};
    }

    [[nodiscard]] Index width() const { return width_; }

    /// Solves the matrices `part` of the stack, at most `width()` of them. Spare lanes repeat the last.
    void solve(StackView<const T> a, Range part) {
        for (Index lane = 0; lane < width_; ++lane) {
            copy_entries(a[std::min(part.begin + lane, part.end - 1)], t(lane));
        }
        {
            const FloatModes modes(FloatModes::flush_subnormals);
            table_.solve_lanes(matrices_);
        }
        for (Index lane = 0; lane < part.size(); ++lane) {
            if (is_solved(lane)) standardise_blocks(lane);
        }
    }

    [[nodiscard]] bool is_solved(Index lane) const { return sweeps(lane) >= 0; }
    [[nodiscard]] Index sweeps(Index lane) const { return Index(matrices_.sweeps[lane]); }

    /// Without q, only the diagonal blocks of t are right.
    [[nodiscard]] MatrixView<T> t(Index lane) const { return in_lane(matrices_.h, lane); }
    [[nodiscard]] MatrixView<T> q(Index lane) const { return in_lane(matrices_.q, lane); }
    /// The power of two in entry k of the balancing.
    [[nodiscard]] int exponent(Index lane, Index k) const {
        return matrices_.factors != nullptr ? exponent_of(matrices_.factors[k * width_ + lane]) : 0;
    }

private:
    /// Odd, so that a row spreads over the sets of the cache.
    static Index stride(Index n) { return (n + 1) | 1; }

    [[nodiscard]] MatrixView<T> in_lane(T* entries, Index lane) const {
        return {entries + lane, matrices_.order, matrices_.order, width_, width_ * matrices_.stride};
    }

    void standardise_blocks(Index lane) const {
        const MatrixView<T> h = t(lane);
        for (Index i = 0; i + 1 < h.rows(); ++i) {
            if (h(i + 1, i) == 0) continue;
            if (matrices_.q != nullptr) {
                standardise_at(h, h.rows(), i, q(lane));
            } else {
                standardise_at(h.block(i, i, 2, 2), 2, 0, MatrixView<T>{});
            }
            ++i;
        }
    }

    const kernels::Table<T>& table_;
    Index width_;
    Buffer<T> memory_;
    kernels::LaneMatrices<T> matrices_;
};

}  // namespace francis
