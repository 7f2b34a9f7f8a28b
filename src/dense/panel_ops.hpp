// Copying, filling and multiplying panels in place.
#pragma once

#include <algorithm>
#include <stop_token>
#include <type_traits>

#include "runtime/context.hpp"

namespace francis {

template <class T>
void copy(std::type_identity_t<MatrixView<const T>> source, Panel<T> destination) {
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
void conjugate_entries(Panel<T> a) {
    for (Index j = 0; j < a.cols && is_complex<T>; ++j) {
        for (Index i = 0; i < a.rows; ++i) a(i, j) = conjugate(a(i, j));
    }
}

template <class T>
void copy_conjugate(Panel<T> source, Panel<T> destination) {
    if (source.rows == 0) return;
    copy(source.view(), destination);
    conjugate_entries(destination);
}

template <class T>
void clear_below_subdiagonal(Panel<T> a) {
    for (Index j = 0; j + 2 < a.cols; ++j) std::fill(a.column(j) + j + 2, a.column(j) + a.rows, T{0});
}

template <class T>
bool is_zero(Panel<T> a) {
    for (Index j = 0; j < a.cols; ++j) {
        if (std::any_of(a.column(j), a.column(j) + a.rows, [](T entry) { return entry != T{}; }))
            return false;
    }
    return true;
}

/// On the whole team, which also shares out the page faults of new memory.
template <class T>
void set_identity(Context<T>& context, Panel<T> a) {
    context.team.for_parts({0, a.cols}, context.tuning.product_grain, [&](Range part, int /*member*/) {
        for (Index j = part.begin; j < part.end; ++j) {
            std::fill_n(a.column(j), a.rows, T{0});
            a(j, j) = 1;
        }
    });
}

/// a = a z. A large z needs a copy of each band of rows.
template <class T>
void multiply_right(const Context<T>& context, Panel<T> a, Panel<T> z, int member) {
    if (z.rows <= kernels::product_depth<T>)
        return context.multiply(a, kernels::Update::assign, a.view(), z.view(), member);
    for (Index i = 0; i < a.rows; i += Context<T>::band_rows) {
        const Panel<T> rows = a.row_band({i, std::min(i + Context<T>::band_rows, a.rows)});
        const Panel<T> old = context.band(member, rows.rows, rows.cols);
        copy(rows.view(), old);
        context.multiply(rows, kernels::Update::assign, old.view(), z.view(), member);
    }
}

/// a = zᴴ a, a band of columns at a time.
template <class T>
void multiply_left_adjoint(const Context<T>& context, Panel<T> a, Panel<T> z, int member) {
    for (Index j = 0; j < a.cols; j += Context<T>::band_rows) {
        const Panel<T> cols = a.columns({j, std::min(j + Context<T>::band_rows, a.cols)});
        const Panel<T> old = context.band(member, cols.rows, cols.cols);
        copy(cols.view(), old);
        context.multiply(cols, kernels::Update::assign, z.adjoint(), old.view(), member);
    }
}

/// Completes a similarity with z of a diagonal block, in the rows above it and the columns right of it.
template <class T>
void transform_beside_block(Context<T>& context, Panel<T> a, Range block, Panel<T> z,
                            const std::stop_token& stop) {
    context.team.for_parts({0, block.begin}, Context<T>::band_rows, [&](Range rows, int member) {
        const Panel<T> part = a.block(rows, block);
        if (!stop.stop_requested() && !is_zero(part)) multiply_right(context, part, z, member);
    });
    context.team.for_parts({block.end, a.cols}, Context<T>::band_rows, [&](Range cols, int member) {
        const Panel<T> part = a.block(block, cols);
        if (!stop.stop_requested() && !is_zero(part)) multiply_left_adjoint(context, part, z, member);
    });
}

}  // namespace francis
