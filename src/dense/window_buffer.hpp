// Moves diagonal blocks into and out of the row-major windows that the small kernels work on.
#pragma once

#include <algorithm>
#include <cassert>

#include "base/choices.hpp"
#include "base/entries.hpp"
#include "kernels/kernels.hpp"
#include "storage/buffer.hpp"

namespace francis {

using kernels::Window;

enum class Accumulate { nothing, transformations };

template <class T>
class WindowBuffer {
public:
    WindowBuffer(const kernels::Table<T>& table, Index largest_order, Accumulate accumulate)
        : kernels_(table),
          capacity_(stride(largest_order, accumulate) * (largest_order + kernels::window_margin + 1)),
          entries_(capacity_) {}

    /// A window with a copy of `h` and, if it accumulates, z = I. Rows before `first_row` are taken as zero.
    [[nodiscard]] Window<T> load(ColumnView<T> h, Accumulate accumulate, Index first_row = 0) const {
        const Window<T> w = bordered(h.rows, accumulate);
        std::fill_n(w.data, first_row * w.stride, T{0});
        kernels_.transpose(h.row_band({first_row, w.order}), w.h_transposed().columns({first_row, w.order}));
        return w;
    }

    /// The same, without z, for the leading rows and columns of another window.
    [[nodiscard]] Window<T> load_leading(Window<T> source, Index order) const {
        const Window<T> w = bordered(order, Accumulate::nothing);
        copy(source.h_transposed().block({0, order}, {0, order}).view(), w.h_transposed());
        return w;
    }

    /// The identity, without z.
    [[nodiscard]] Window<T> identity(Index order) const {
        const Window<T> w = bordered(order, Accumulate::nothing);
        make_identity(w.h_transposed());
        return w;
    }

    void store(Window<T> w, ColumnView<T> h, Index first_row = 0) const {
        kernels_.transpose(w.h_transposed().columns({first_row, w.order}), h.row_band({first_row, w.order}));
    }

private:
    /// A window with everything set but h.
    [[nodiscard]] Window<T> bordered(Index order, Accumulate accumulate) const {
        const Window<T> w{entries_.data(), order, width(order, accumulate), stride(order, accumulate)};
        assert(w.stride * (order + kernels::window_margin + 1) <= capacity_);
        for (Index i = 0; i < order; ++i) std::fill(&w(i, order), &w(i, w.stride), T{0});
        std::fill_n(&w(order, 0), kernels::window_margin * w.stride, T{0});
        for (Index i = 0; i < w.width - order; ++i) w.z_conjugate()(i, i) = 1;
        return w;
    }

    static Index width(Index order, Accumulate accumulate) {
        return accumulate == Accumulate::transformations ? 2 * order : order;
    }

    static Index stride(Index order, Accumulate accumulate) {
        return padded_stride<T>(width(order, accumulate) + kernels::window_margin);
    }

    const kernels::Table<T>& kernels_;
    Index capacity_;
    Buffer<T> entries_;
};

/// For the eigenvalues alone, a sweep needs no more of a window than its block. Makes `w` the least part that
/// holds the block and starts on a cache line, and returns where the block is in that.
template <class T>
Range narrow_to(Range block, Window<T>& w) {
    constexpr Index line = 64 / sizeof(T);
    const Index first = block.begin / line * line;
    w = {&w(first, first), block.end - first, block.end - first, w.stride, block.begin - first};
    return {w.top, w.order};
}

/// A spare row after the margin of a window from a `WindowBuffer`, to hold one vector.
template <class T>
T* spare_row(Window<T> w) {
    return &w(w.order + kernels::window_margin, 0);
}

}  // namespace francis
