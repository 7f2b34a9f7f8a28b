// A vector in a back substitution. Its entries have type S. Where that is complex and the matrix is not, it
// has two columns, for its real and imaginary parts.
#pragma once

#include "base/column_view.hpp"

namespace francis {

template <class S, class T>
S entry_of_vector(ColumnView<T> x, Index i) {
    if constexpr (!std::is_same_v<T, S>) return {x(i, 0), x(i, 1)};
    return x(i, 0);
}

template <class S, class T>
void set_entry_of_vector(ColumnView<T> x, Index i, S value) {
    if constexpr (std::is_same_v<T, S>) {
        x(i, 0) = value;
    } else {
        x(i, 0) = value.real();
        x(i, 1) = value.imag();
    }
}

/// Adds the one or two columns `block` of t, times those entries of x, to the rows of `sums` from `first_row`
/// to the block.
template <class T>
void add_to_rows_above(ColumnView<T> t, Range block, Index first_row, ColumnView<T> x, ColumnView<T> sums) {
    for (Index part = 0; part < x.cols; ++part) {
        T* sum = sums.column(part);
        const T* first = t.column(block.begin);
        const T* last = t.column(block.end - 1);
        const T first_weight = x(block.begin, part);
        const T last_weight = x(block.end - 1, part);
        if (block.size() == 1) {
            for (Index i = first_row; i < block.begin; ++i) sum[i] += times(first[i], first_weight);
        } else {
            for (Index i = first_row; i < block.begin; ++i)
                sum[i] = sum[i] + times(first[i], first_weight) + times(last[i], last_weight);
        }
    }
}

}  // namespace francis
