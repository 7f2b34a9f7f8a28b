// Matrix-vector products. They are bound by memory, so a x and aᴴ u can share a pass at no extra cost.
#pragma once

#include "kernels/complex.hpp"

namespace francis::kernels::FRANCIS_TARGET {

/// The operands of y += a x (the direct product) and z = aᴴ u (the adjoint one).
template <class T>
struct PassVectors {
    const T* x;
    T* y;
    const T* u;
    T* z;
};

template <bool Direct, bool Adjoint, int Columns, class T>
FRANCIS_INLINE void pass_columns_from(Index first, Panel<T> a, PassVectors<T> vectors, Index next_group) {
    using V = Vector<T>;
    T* const y = vectors.y;
    const T* const u = vectors.u;
    const T* column[Columns];
    typename V::Coefficient factor[Columns];
    // The conjugates of z, so that both products multiply the entries as they are.
    V dot[Columns];
    FRANCIS_UNROLL
    for (Index j = 0; j < Columns; ++j) {
        column[j] = a.column(first + j);
        factor[j] = V::coefficient(Direct ? vectors.x[first + j] : T{});
        dot[j] = V::all(0);
    }
    const auto take_rows = [&](Index i, auto vector_count) FRANCIS_INLINE_LAMBDA {
        constexpr Index count = decltype(vector_count)::value;
        // Near the end of these columns, the prefetches move on to the start of the next ones.
        constexpr Index distance = 6 * cache_line / sizeof(T);
        const Index ahead = i + distance + (i + distance < a.rows ? 0 : next_group - a.rows);
        V total[count];
        typename V::Coefficient weight[count];
        FRANCIS_UNROLL
        for (Index r = 0; r < count; ++r) {
            total[r] = Direct ? V::load(y + i + r * lanes<T>) : V::all(0);
            weight[r] = (Adjoint ? V::load(u + i + r * lanes<T>) : V::all(0)).conjugated().as_coefficient();
        }
        FRANCIS_UNROLL
        for (Index j = 0; j < Columns; ++j) {
            __builtin_prefetch(column[j] + ahead);
            FRANCIS_UNROLL
            for (Index r = 0; r < count; ++r) {
                const V entries = V::load(column[j] + i + r * lanes<T>);
                if constexpr (Direct) total[r] = multiply_add(factor[j], entries, total[r]);
                if constexpr (Adjoint) dot[j] = multiply_add(weight[r], entries, dot[j]);
                if (Direct && Adjoint) entries.keep_until_here();
            }
        }
        FRANCIS_UNROLL
        for (Index r = 0; r < (Direct ? count : 0); ++r) total[r].store(y + i + r * lanes<T>);
    };
    constexpr int line_vectors = cache_line / vector_bytes;
    const Index whole_rows = a.rows / lanes<T> * lanes<T>;
    Index row = 0;
    for (; row + line_vectors * lanes<T> <= whole_rows; row += line_vectors * lanes<T>) {
        take_rows(row, std::integral_constant<int, line_vectors>{});
    }
    for (; row < whole_rows; row += lanes<T>) take_rows(row, std::integral_constant<int, 1>{});
    FRANCIS_UNROLL
    for (Index j = 0; j < Columns; ++j) {
        T total = sum(dot[j]);
        for (Index i = whole_rows; i < a.rows; ++i) {
            if constexpr (Direct) y[i] = multiply_add(column[j][i], vectors.x[first + j], y[i]);
            if constexpr (Adjoint) total = multiply_add(column[j][i], conjugate(u[i]), total);
        }
        if constexpr (Adjoint) vectors.z[first + j] = conjugate(total);
    }
}

template <bool Direct, bool Adjoint, class T>
FRANCIS_ROUTINE void pass(Panel<T> a, PassVectors<T> vectors, Direction direction) {
    const Index groups = ceil_div(a.cols, pass_columns);
    const Index next_group = (direction == Direction::forward ? 1 : -1) * a.stride * pass_columns;
    for (Index g = 0; g < groups; ++g) {
        const Index first = (direction == Direction::forward ? g : groups - 1 - g) * pass_columns;
        with_constant<pass_columns>(a.cols - first, [&](auto columns) {
            pass_columns_from<Direct, Adjoint, decltype(columns)::value>(first, a, vectors, next_group);
        });
    }
}

template <class T>
void add_product(Panel<T> a, const T* x, T* y) {
    pass<true, false>(a, {x, y, nullptr, nullptr}, Direction::forward);
}

template <class T>
void adjoint_product(Panel<T> a, const T* u, T* z) {
    pass<false, true>(a, {nullptr, nullptr, u, z}, Direction::forward);
}

template <class T>
void both_products(Panel<T> a, const T* x, T* y, const T* u, T* z, Direction direction) {
    pass<true, true>(a, {x, y, u, z}, direction);
}

}  // namespace francis::kernels::FRANCIS_TARGET
