// Reflectors applied to a small row-major window.
#pragma once

#include "kernels/reflector.hpp"

namespace francis::kernels::FRANCIS_TARGET {

/// Two consecutive reflectors on rows p to p + 3, from column `first` on.
template <class T>
FRANCIS_ROUTINE void reflect_four_rows(const Window<T>& w, Index p, Index first, const Reflector<T>* pair) {
    using V = Vector<T>;
    const Index begin = first & -lanes<T>;
    if (begin >= w.width) return;
    const Spread<V> r0 = spread<V>(pair[0]);
    const Spread<V> r1 = spread<V>(pair[1]);
    const Index stride = w.stride;
    const auto reflect_at = [&](T* top, auto masked) {
        V x[4];
        FRANCIS_UNROLL
        for (Index i = 0; i < 4; ++i) x[i] = V::load(top + i * stride);
        subtract_multiple(r0, masked(projection(r0, x[0], x[1], x[2])), x[0], x[1], x[2]);
        subtract_multiple(r1, masked(projection(r1, x[1], x[2], x[3])), x[1], x[2], x[3]);
        FRANCIS_UNROLL
        for (Index i = 0; i < 4; ++i) x[i].store(top + i * stride);
    };
    // The first vector is aligned like the rest, and its lanes left of column `first` keep their values.
    reflect_at(&w(p, begin), [&](V amount) { return amount * ones_from<T>(first - begin); });
    T* const end = &w(p, w.width);
    for (T* top = &w(p, begin + lanes<T>); top < end; top += lanes<T>) {
        reflect_at(top, [](V amount) { return amount; });
    }
}

template <class T>
FRANCIS_INLINE void reflect_right_of_block(const Window<T>& w, Index p, const Reflector<T>* pair) {
    reflect_four_rows(w, p, p + 4, pair);
}

/// Two consecutive reflectors on columns p to p + 3, above row p. Those four entries of a row are adjacent,
/// so they are multiplied by the 4×4 product of the reflectors.
template <class T>
FRANCIS_ROUTINE void reflect_above_block(const Window<T>& w, Index p, const Reflector<T>* pair) {
    using Q = Quad<T>;
    static constexpr T unit[7] = {0, 0, 0, 1, 0, 0, 0};
    Q product[4];
    FRANCIS_UNROLL
    for (Index i = 0; i < 4; ++i) product[i] = Q::load(unit + 3 - i);
    reflect(spread<Q>(pair[1]), product[1], product[2], product[3]);
    reflect(spread<Q>(pair[0]), product[0], product[1], product[2]);
    T* row = &w(0, p);
    const Index stride = w.stride;
    FRANCIS_UNROLL_TWICE
    for (Index i = 0; i < p; ++i, row += stride) {
        Q result = Q::all(0);
        FRANCIS_UNROLL
        for (Index k = 0; k < 4; ++k) result = add_multiple(row[k], product[k], result);
        result.store(row);
    }
}

template <class T>
void reflect_around_block(Window<T> w, Index position, const Reflector<T>* pair) {
    reflect_right_of_block(w, position, pair);
    reflect_above_block(w, position, pair);
}

template <class T>
void reflect_around_pair(Window<T> w, Index position, const Reflector<T>& r) {
    using V = Vector<T>;
    const Spread<V> wide = spread<V>(r);
    const auto reflect_at = [&](T* top, auto masked) {
        const V x0 = V::load(top);
        const V x1 = V::load(top + w.stride);
        const V amount = masked(multiply_add(wide.v1, x1, x0));
        multiply_subtract(wide.t0, amount, x0).store(top);
        multiply_subtract(wide.t1, amount, x1).store(top + w.stride);
    };
    const Index first = position + 2;
    const Index begin = first & -lanes<T>;
    if (begin < w.width)
        reflect_at(&w(position, begin), [&](V amount) { return amount * ones_from<T>(first - begin); });
    for (Index j = begin + lanes<T>; j < w.width; j += lanes<T>)
        reflect_at(&w(position, j), [](V amount) { return amount; });
    const T v1 = conjugate(r.v1);
    const T t1 = -conjugate(r.t1);
    const Real<T> t0 = r.t0;
    for (Index i = 0; i < position; ++i) {
        T* const row = &w(i, position);
        const T amount = multiply_add(v1, row[1], row[0]);
        row[0] -= t0 * amount;
        row[1] = multiply_add(t1, amount, row[1]);
    }
}

/// A reflector of any length, from the left, on `Vectors` vectors of columns.
template <int Vectors, class T>
FRANCIS_INLINE void reflect_window_columns(Window<T> w, Index column, const T* v, Real<T> tau,
                                           Range support) {
    using V = Vector<T>;
    V amount[Vectors];
    FRANCIS_UNROLL
    for (Index r = 0; r < Vectors; ++r) amount[r] = V::all(0);
    for (Index i = support.begin; i < support.end; ++i) {
        const auto weight = V::conjugate_coefficient(v[i]);
        FRANCIS_UNROLL
        for (Index r = 0; r < Vectors; ++r) {
            amount[r] = multiply_add(weight, V::load(&w(i, column + r * lanes<T>)), amount[r]);
        }
    }
    FRANCIS_UNROLL
    for (Index r = 0; r < Vectors; ++r) amount[r] = amount[r] * V::Parts::all(tau);
    for (Index i = support.begin; i < support.end; ++i) {
        const auto weight = V::coefficient(v[i]);
        FRANCIS_UNROLL
        for (Index r = 0; r < Vectors; ++r) {
            T* entries = &w(i, column + r * lanes<T>);
            multiply_subtract(weight, amount[r], V::load(entries)).store(entries);
        }
    }
}

/// A reflector of any length, from the right, on `Rows` rows. `columns` starts on a vector.
template <int Rows, class T>
FRANCIS_INLINE void reflect_window_rows(Window<T> w, Index row, const T* v, Real<T> tau, Range columns) {
    using V = Vector<T>;
    V amount[Rows];
    FRANCIS_UNROLL
    for (Index i = 0; i < Rows; ++i) amount[i] = V::all(0);
    for (Index j = columns.begin; j < columns.end; j += lanes<T>) {
        const auto weights = V::load(v + j).as_coefficient();
        FRANCIS_UNROLL
        for (Index i = 0; i < Rows; ++i) {
            amount[i] = multiply_add(weights, V::load(&w(row + i, j)), amount[i]);
        }
    }
    FRANCIS_UNROLL
    for (Index i = 0; i < Rows; ++i) amount[i] = V::all(tau * sum(amount[i]));
    for (Index j = columns.begin; j < columns.end; j += lanes<T>) {
        const auto weights = V::load(v + j).conjugated().as_coefficient();
        FRANCIS_UNROLL
        for (Index i = 0; i < Rows; ++i) {
            multiply_subtract(weights, amount[i], V::load(&w(row + i, j))).store(&w(row + i, j));
        }
    }
}

template <class T>
FRANCIS_ROUTINE void reflect_window(Window<T> w, const T* v, Real<T> tau, Range support) {
    constexpr int group = is_complex<T> ? 6 : 8;
    const Index begin = support.begin & -lanes<T>;
    for (Index j = begin; j < w.width; j += group * lanes<T>) {
        with_constant<group>(ceil_div(w.width - j, lanes<T>), [&](auto vectors) {
            reflect_window_columns<decltype(vectors)::value>(w, j, v, tau, support);
        });
    }
    for (Index i = 0; i < support.end; i += group) {
        with_constant<group>(support.end - i, [&](auto rows) {
            reflect_window_rows<decltype(rows)::value>(w, i, v, tau, {begin, support.end});
        });
    }
}

}  // namespace francis::kernels::FRANCIS_TARGET
