// What comes before the iteration, in every lane: balancing, scaling and the Hessenberg reduction.
#pragma once

#include "kernels/lanes/lanes.hpp"

namespace francis::kernels::FRANCIS_TARGET {

/// The power of two at or below x. The bits of infinity are those of the exponent.
template <class T>
FRANCIS_INLINE Lanes<T> power_of_two_below(Lanes<T> x) {
    return x & Lanes<T>(std::numeric_limits<T>::infinity());
}

template <class T>
constexpr T largest_moderate = sizeof(T) == sizeof(float) ? T(0x1p32) : T(0x1p256);

/// Whether products of x are far from overflow and underflow. False for NaN.
template <class T>
FRANCIS_INLINE Mask<T> is_moderate(Lanes<T> x) {
    return (x >= Lanes<T>(1 / largest_moderate<T>)) & (x <= Lanes<T>(largest_moderate<T>));
}

/// The sums of magnitudes in a row and a column, without the diagonal.
template <class T>
struct CrossSums {
    FRANCIS_INLINE CrossSums(LaneMatrix<T> a, Index k) {
        for (Index i = 0; i < a.order; ++i) {
            if (i == k) continue;
            row += abs(a(k, i));
            column += abs(a(i, k));
        }
    }

    Lanes<T> row = Lanes<T>(0);
    Lanes<T> column = Lanes<T>(0);
};

template <class T>
struct Survey {
    FRANCIS_INLINE explicit Survey(LaneMatrix<T> a) {
        Lanes<T> thinnest(1);
        Lanes<T> least(std::numeric_limits<T>::infinity());
        for (Index k = 0; k < a.order; ++k) {
            const CrossSums<T> sums(a, k);
            size += sums.column + abs(a(k, k));
            thinnest = min(thinnest, min(sums.row, sums.column));
            least = min(least, min(sums.row, sums.column) + abs(a(k, k)));
        }
        is_ordinary = is_moderate<T>(size) & (thinnest > Lanes<T>(0));
        is_graded = size > least * Lanes<T>(T(least_graded_spread * a.order));
    }

    Lanes<T> size = Lanes<T>(0);  ///< The sum of all magnitudes.
    /// It is finite, needs no extreme scaling, and has no eigenvalue that a permutation would isolate
    /// exactly.
    Mask<T> is_ordinary;
    /// Some row or column is far smaller than the average. That takes the pivoting and the rotations of the
    /// solver for one matrix.
    Mask<T> is_graded;
};

/// Scales row and column k as `DiagonalScaling` does. Returns the lanes that changed, and takes from `sound`
/// those whose squares underflow.
template <class T>
FRANCIS_INLINE Mask<T> balance_index(LaneMatrix<T> a, Index k, Lanes<T>& factor, Mask<T>& sound) {
    using L = Lanes<T>;
    L row(0);
    L column(0);
    for (Index i = 0; i < a.order; ++i) {
        row = multiply_add(a(k, i), a(k, i), row);
        column = multiply_add(a(i, k), a(i, k), column);
    }
    sound = sound & (min(row, column) >= L(safe_square<T>));
    // Most indices are even, and need no root.
    if (!any(sound & (max(row, column) > L(4) * min(row, column)))) return Mask<T>(false);
    row = sqrt(row);
    column = sqrt(column);
    const L best = power_of_two_below<T>(sqrt(L(2) * row / column));
    const Mask<T> gains = sound & (column * best + row / best < L(T(0.95)) * (column + row));
    if (!any(gains)) return gains;
    const L step = select(gains, best, L(1));
    const L inverse = L(1) / step;
    for (Index i = 0; i < a.order; ++i) {
        if (i == k) continue;
        a(i, k) *= step;
        a(k, i) *= inverse;
    }
    factor *= step;
    return gains;
}

/// A lane that one sweep leaves alone is left alone by the next. Returns the lanes of `sound` that have
/// settled, on factors that are in range.
template <class T>
FRANCIS_INLINE Mask<T> balance_lanes(LaneMatrix<T> a, Lanes<T>* factors, Mask<T> sound) {
    constexpr int most_sweeps = 100;
    for (Index k = 0; k < a.order; ++k) factors[k] = Lanes<T>(1);
    Mask<T> changed = sound;
    for (int sweep = 0; sweep < most_sweeps && any(changed); ++sweep) {
        changed = Mask<T>(false);
        for (Index k = 0; k < a.order; ++k) changed = changed | balance_index(a, k, factors[k], sound);
    }
    for (Index k = 0; k < a.order; ++k) sound = sound & is_moderate<T>(factors[k]);
    return sound & ~changed;
}

/// Adding zero turns -0 into 0.
template <class T>
FRANCIS_INLINE void scale_lanes(LaneMatrix<T> a, Lanes<T> factor) {
    for (Index j = 0; j < a.order; ++j) {
        for (Index i = 0; i < a.order; ++i) a(i, j) = multiply_add(a(i, j), factor, Lanes<T>(0));
    }
}

/// Reflects `count` vectors that start `gap` apart, and whose entries are `step` apart.
template <class L>
FRANCIS_INLINE void reflect_vectors(const L* v, Index length, L tau, L* x, Index step, Index gap,
                                    Index count) {
    for (; count > 0; --count, x += gap) {
        L amount = x[0];
        for (Index i = 1; i < length; ++i) amount = multiply_add(v[i], x[i * step], amount);
        amount *= tau;
        x[0] -= amount;
        for (Index i = 1; i < length; ++i) x[i * step] = multiply_subtract(v[i], amount, x[i * step]);
    }
}

/// Accumulates in q, if there is one. Returns the lanes of `sound` that still are.
template <class T>
FRANCIS_INLINE Mask<T> reduce_lanes(LaneMatrix<T> a, LaneMatrix<T> q, Mask<T> sound) {
    using L = Lanes<T>;
    const Index n = a.order;
    L v[largest_lane_order];
    for (Index j = 0; j + 2 < n; ++j) {
        L* x = &a(j + 1, j);
        const Index length = n - j - 1;
        L square(0);
        L size(0);
        for (Index i = 1; i < length; ++i) {
            square = multiply_add(x[i], x[i], square);
            size += abs(x[i]);
        }
        const LaneHouseholder<T> p(x[0], square, is_zero(size));
        sound = sound & p.is_sound;
        x[0] = p.image;
        for (Index i = 1; i < length; ++i) {
            v[i] = x[i] / p.pivot;
            x[i] = L(0);
        }
        reflect_vectors(v, length, p.tau, &a(j + 1, j + 1), 1, a.stride, length);
        reflect_vectors(v, length, p.tau, &a(0, j + 1), a.stride, 1, n);
        if (q.data != nullptr) reflect_vectors(v, length, p.tau, &q(1, j + 1), q.stride, 1, n - 1);
    }
    return sound;
}

}  // namespace francis::kernels::FRANCIS_TARGET
