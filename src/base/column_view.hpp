// The column-major view that the tuned path works on.
#pragma once

#include "base/range.hpp"
#include "base/scalar.hpp"

namespace francis {

/// A factor of a product: a matrix, or its complex conjugate.
template <class T>
struct Factor {
    template <class U>
    FRANCIS_INLINE Factor(MatrixView<U> matrix, bool conjugated = false)
        : entries(matrix), is_conjugated(conjugated) {}

    [[nodiscard]] FRANCIS_INLINE Factor block(Index i, Index j, Index rows, Index cols) const {
        return {entries.block(i, j, rows, cols), is_conjugated};
    }
    [[nodiscard]] Factor adjoint() const { return {entries.transposed(), !is_conjugated}; }

    MatrixView<const T> entries;
    bool is_conjugated;
};

/// The conjugate transpose.
template <class T>
Factor<std::remove_const_t<T>> adjoint(MatrixView<T> a) {
    return {a.transposed(), true};
}

/// A matrix whose columns are contiguous and `stride` entries apart.
template <class T>
struct ColumnView {
    T* data = nullptr;
    Index rows = 0;
    Index cols = 0;
    Index stride = 0;

    T& operator()(Index i, Index j) const { return data[i + j * stride]; }
    [[nodiscard]] T* column(Index j) const { return data + j * stride; }

    [[nodiscard]] ColumnView block(Range r, Range c) const {
        return {data + (r.begin + c.begin * stride), r.size(), c.size(), stride};
    }
    [[nodiscard]] ColumnView columns(Range c) const { return block({0, rows}, c); }
    [[nodiscard]] ColumnView row_band(Range r) const { return block(r, {0, cols}); }

    [[nodiscard]] MatrixView<T> view() const { return {data, rows, cols, 1, stride}; }
    [[nodiscard]] MatrixView<T> transposed() const { return {data, cols, rows, stride, 1}; }
    [[nodiscard]] Factor<T> adjoint() const { return {transposed(), true}; }
    operator Factor<T>() const { return view(); }
};

}  // namespace francis
