// Copying, filling and inspecting the entries of a matrix.
#pragma once

#include <algorithm>
#include <type_traits>

#include "base/column_view.hpp"

namespace francis {

template <class T>
void copy(std::type_identity_t<MatrixView<const T>> source, ColumnView<T> destination) {
    for (Index j = 0; j < source.cols() && source.rows() > 0; ++j) {
        if (source.row_stride() == 1) {
            std::copy_n(&source(0, j), source.rows(), destination.column(j));
        } else {
            for (Index i = 0; i < source.rows(); ++i) destination(i, j) = source(i, j);
        }
    }
}

/// For any strides.
template <class T>
void copy_entries(std::type_identity_t<MatrixView<const T>> source, MatrixView<T> destination) {
    for (Index j = 0; j < source.cols(); ++j) {
        for (Index i = 0; i < source.rows(); ++i) destination(i, j) = source(i, j);
    }
}

template <class T>
void fill_entries(MatrixView<T> a, T value) {
    for (Index j = 0; j < a.cols(); ++j) {
        for (Index i = 0; i < a.rows(); ++i) a(i, j) = value;
    }
}

template <class T>
void make_identity(ColumnView<T> a) {
    fill_entries(a.view(), T{0});
    for (Index i = 0; i < a.rows; ++i) a(i, i) = 1;
}

template <class T>
void reverse_columns(MatrixView<T> m) {
    for (Index j = 0; 2 * j + 1 < m.cols(); ++j) {
        for (Index i = 0; i < m.rows(); ++i) std::swap(m(i, j), m(i, m.cols() - 1 - j));
    }
}

template <class T>
void add_to_diagonal(ColumnView<T> a, double term) {
    for (Index i = 0; i < a.rows; ++i) a(i, i) += Real<T>(term);
}

template <class T>
void conjugate_entries(ColumnView<T> a) {
    for (Index j = 0; j < a.cols && is_complex<T>; ++j) {
        for (Index i = 0; i < a.rows; ++i) a(i, j) = conjugate(a(i, j));
    }
}

template <class T>
void copy_conjugate(ColumnView<T> source, ColumnView<T> destination) {
    if (source.rows == 0) return;
    copy(source.view(), destination);
    conjugate_entries(destination);
}

template <class T>
void clear_below_subdiagonal(ColumnView<T> a) {
    for (Index j = 0; j + 2 < a.cols; ++j) std::fill(a.column(j) + j + 2, a.column(j) + a.rows, T{0});
}

/// Whether it is zero below so many subdiagonals.
template <class T>
bool has_lower_band(MatrixView<const T> a, Index subdiagonals) {
    for (Index j = 0; j < a.cols(); ++j) {
        for (Index i = j + subdiagonals + 1; i < a.rows(); ++i) {
            if (a(i, j) != T{}) return false;
        }
    }
    return true;
}

template <class T>
bool is_hessenberg(MatrixView<const T> a) {
    return has_lower_band(a, 1);
}

template <class T>
bool is_zero(ColumnView<T> a) {
    for (Index j = 0; j < a.cols; ++j) {
        if (std::any_of(a.column(j), a.column(j) + a.rows, [](T entry) { return entry != T{}; }))
            return false;
    }
    return true;
}

/// The first row, from `least` on, that has only zeros in it and below it.
template <class T>
Index end_of_nonzero_rows(ColumnView<T> a, Index least) {
    for (Index j = 0; j < a.cols && least < a.rows; ++j) {
        Index end = a.rows;
        while (end > least && a(end - 1, j) == T{}) --end;
        least = end;
    }
    return std::min(least, a.rows);
}

}  // namespace francis
