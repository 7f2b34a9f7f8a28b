// Multiplying parts of a matrix by a unitary one, in place.
#pragma once

#include <algorithm>

#include "base/entries.hpp"
#include "dense/context.hpp"

namespace francis {

/// a = a z. A large z needs a copy of each band of rows.
template <class T>
void multiply_right(const Context<T>& context, ColumnView<T> a, ColumnView<T> z, int member) {
    if (z.rows <= kernels::product_depth<T>)
        return context.multiply(a, kernels::Update::assign, a.view(), z.view(), member);
    for (Index i = 0; i < a.rows; i += band_rows) {
        const ColumnView<T> rows = a.row_band({i, std::min(i + band_rows, a.rows)});
        const ColumnView<T> old = context.band(member, rows.rows, rows.cols);
        copy(rows.view(), old);
        context.multiply(rows, kernels::Update::assign, old.view(), z.view(), member);
    }
}

/// a = zᴴ a, a band of columns at a time.
template <class T>
void multiply_left_adjoint(const Context<T>& context, ColumnView<T> a, ColumnView<T> z, int member) {
    for (Index j = 0; j < a.cols; j += band_rows) {
        const ColumnView<T> cols = a.columns({j, std::min(j + band_rows, a.cols)});
        const ColumnView<T> old = context.band(member, cols.rows, cols.cols);
        copy(cols.view(), old);
        context.multiply(cols, kernels::Update::assign, z.adjoint(), old.view(), member);
    }
}

}  // namespace francis
