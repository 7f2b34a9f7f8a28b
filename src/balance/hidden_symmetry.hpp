// The diagonal similarity that makes a matrix, or both of a pair, symmetric in magnitude, if there is one: as
// for a chain, or a model of a structure whose equations and unknowns are in different units.
#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "base/column_view.hpp"
#include "threads/monitor.hpp"

namespace francis {

class HiddenSymmetry {
public:
    /// For matrices up to order n.
    explicit HiddenSymmetry(Index n) {
        bits_.reserve(std::size_t(n));
        is_reached_.reserve(std::size_t(n));
        queue_.reserve(std::size_t(n));
    }

    /// For an irreducible pair: log₂ d in d a d⁻¹ and d b d⁻¹, or nothing. The first entry that reaches an
    /// index settles its scaling, and all later ones must agree. b may be empty.
    template <class T>
    std::span<const double> find(ColumnView<T> a, ColumnView<T> b, const Monitor& monitor) {
        bits_.assign(std::size_t(a.rows), 0);
        is_reached_.assign(std::size_t(a.rows), false);
        queue_.clear();
        reach(0, 0);
        for (std::size_t next = 0; next < bits_.size(); ++next) {
            monitor.throw_if_stopped();
            if (next == queue_.size() || !follow(a, queue_[next]) || !follow(b, queue_[next])) return {};
        }
        return bits_;
    }

private:
    /// An entry and its partner count as equal within this.
    static constexpr double most_bits_apart = 1;

    void reach(Index i, double bits) {
        bits_[std::size_t(i)] = bits;
        is_reached_[std::size_t(i)] = true;
        queue_.push_back(i);
    }

    /// Returns whether column j can be made level with row j.
    template <class T>
    bool follow(ColumnView<T> m, Index j) {
        const auto bits_of = [](T entry) { return std::log2(double(std::abs(entry))); };
        for (Index i = 0; i < m.rows; ++i) {
            if (m(i, j) == T{}) continue;
            if (m(j, i) == T{}) return false;
            const double level = bits_[std::size_t(j)] + (bits_of(m(j, i)) - bits_of(m(i, j))) / 2;
            if (!is_reached_[std::size_t(i)]) reach(i, level);
            const bool agrees = 2 * std::abs(bits_[std::size_t(i)] - level) <= most_bits_apart;
            if (!agrees) return false;
        }
        return true;
    }

    std::vector<double> bits_;
    std::vector<bool> is_reached_;
    std::vector<Index> queue_;
};

}  // namespace francis
