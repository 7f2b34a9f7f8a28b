#include "schur_form/swap.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "base/double_word.hpp"
#include "base/powers_of_two.hpp"
#include "schur_form/small_sylvester.hpp"

namespace francis {
namespace {

using std::size_t;

template <class T>
using Reflector = kernels::Reflector<T, MagnitudeOf<T>>;

/// The reflector that maps (x, y, z) onto the first axis. One of y and z is 1, so nothing underflows.
template <class T>
Reflector<T> reflector_for(T x, T y, T z) {
    // In a nearly normal matrix the norm is just above 1, where a square root rounds down more often than up.
    // Over thousands of swaps that bias would add up in Q, so move the norm away from 1.
    constexpr MagnitudeOf<T> away = 0.75;
    x = x * away;
    y = y * away;
    z = z * away;
    using std::sqrt;
    const auto norm = sqrt(square_modulus(x) + square_modulus(y) + square_modulus(z));
    const auto [phase, modulus] = polar_of(x);
    const auto pivot = modulus + norm;
    y = times(y, conjugate(phase));
    z = times(z, conjugate(phase));
    return {conjugate(y) / pivot, conjugate(z) / pivot, pivot / norm, y / norm, z / norm};
}

template <class T>
void reflect(const Reflector<T>& r, T& x0, T& x1, T& x2) {
    const T amount = x0 + times(r.v1, x1) + times(r.v2, x2);
    x0 -= r.t0 * amount;
    x1 -= times(r.t1, amount);
    x2 -= times(r.t2, amount);
}

template <size_t At, size_t N, class T>
void reflect_both_sides(const Reflector<T>& r, Small<T, 4>& m) {
    for (size_t j = 0; j < N; ++j) reflect(r, m[At][j], m[At + 1][j], m[At + 2][j]);
    for (size_t i = 0; i < N; ++i) reflect(for_rows(r), m[i][At], m[i][At + 1], m[i][At + 2]);
}

/// The reflectors of the QR factorisation of [x; I].
template <size_t P, size_t Q, class T>
std::array<Reflector<T>, 2> factor_subspace(const std::array<T, P * Q>& x) {
    Small<T, Q, 4> columns{};
    for (size_t j = 0; j < Q; ++j) {
        std::copy_n(&x[j * P], P, columns[j].begin());
        columns[j][P + j] = 1;
    }
    const Reflector<T> first = reflector_for(columns[0][0], columns[0][1], columns[0][2]);
    if constexpr (Q == 1) return {first, {}};
    auto& last = columns[Q - 1];
    reflect(first, last[0], last[1], last[2]);
    // With P = 1 the first reflector has order two, so the 1 in this column is still there.
    return {first, reflector_for(last[1], last[2], last[3])};
}

/// The two reflectors of a swap. `largest` is the largest magnitude in the blocks.
template <size_t P, size_t Q, class T>
std::array<Reflector<T>, 2> find_reflectors(const Small<T, 4>& m, Real<T> largest) {
    const Real<T> least_pivot =
        std::max(epsilon_of<T> * epsilon_of<T> * largest, std::numeric_limits<Real<T>>::min());
    return factor_subspace<P, Q>(solve_small_sylvester<P, Q>(m, least_pivot));
}

/// The same for two pairs, in twice the precision of a double.
template <class T>
std::array<Reflector<T>, 2> find_precise_reflectors(const Small<T, 4>& m, T largest) {
    constexpr double least_pivot = 0x1p-126;
    Small<DoubleWord, 4> copy;
    for (size_t k = 0; k < 16; ++k)
        copy[k / 4][k % 4] = scaled(double{m[k / 4][k % 4]}, -exponent_of(largest));
    const auto [first, second] = factor_subspace<2, 2>(solve_small_sylvester<2, 2>(copy, least_pivot));
    const auto rounded = [](const Reflector<DoubleWord>& r) {
        return Reflector<T>{T(r.v1.high), T(r.v2.high), T(r.t0.high), T(r.t1.high), T(r.t2.high)};
    };
    return {rounded(first), rounded(second)};
}

template <size_t P, size_t Q, class T, auto Find = find_reflectors<P, Q, T>>
bool swap_sized(const kernels::Table<T>& kernels, kernels::Window<T> w, Index position) {
    constexpr size_t n = P + Q;
    const auto entry = [&](size_t i, size_t j) -> T& { return w(position + Index(i), position + Index(j)); };
    // The kernels leave a diagonal block of this order to us, also where the pair of blocks has order 3.
    constexpr size_t own = n == 2 ? 2 : 4;
    Small<T, 4> m{};
    Real<T> largest = 0;
    for (size_t i = 0; i < own; ++i) {
        for (size_t j = 0; j < own; ++j) {
            m[i][j] = entry(i, j);
            if (i < n && j < n) largest = std::max(largest, magnitude(m[i][j]));
        }
    }
    const auto pair = Find(m, largest);
    reflect_both_sides<0, own>(pair[0], m);
    if constexpr (Q == 2) reflect_both_sides<1, 4>(pair[1], m);

    const Real<T> tolerance = 8 * epsilon_of<T> * largest;
    for (size_t i = Q; i < n; ++i) {
        for (size_t j = 0; j < Q; ++j) {
            if (!(magnitude(m[i][j]) <= tolerance)) return false;
            m[i][j] = 0;
        }
    }
    // A lone eigenvalue moves unchanged, however small it is beside its neighbours.
    const auto restore = [&](T& moved, T original) {
        if (magnitude(moved - original) <= tolerance) moved = original;
    };
    if (P == 1) restore(m[Q][Q], entry(0, 0));
    if (Q == 1) restore(m[0][0], entry(P, P));
    if constexpr (own == 2) {
        kernels.reflect_around_pair(w, position, pair[0]);
    } else {
        kernels.reflect_around_block(w, position, pair.data());
    }
    for (size_t i = 0; i < own; ++i) {
        for (size_t j = 0; j < own; ++j) entry(i, j) = m[i][j];
    }
    return true;
}

/// Two lone eigenvalues with a zero between them need only a permutation, which rounds nothing.
template <class T>
void exchange_uncoupled(kernels::Window<T> w, Index position) {
    T* const upper = &w(position, 0);
    std::swap_ranges(upper + position, upper + w.width, upper + position + w.stride);
    for (Index i = 0; i < position + 2; ++i) std::swap(w(i, position), w(i, position + 1));
}

}  // namespace

template <class T>
bool swap_blocks(const kernels::Table<T>& kernels, kernels::Window<T> w, Index position, Index upper,
                 Index lower) {
    if constexpr (!is_complex<T>) {
        if (upper == 2 && lower == 2) {
            // Merely rounding the solution of a close Sylvester equation can spoil the swap of two pairs.
            return swap_sized<2, 2>(kernels, w, position) ||
                   swap_sized<2, 2, T, find_precise_reflectors<T>>(kernels, w, position);
        }
        if (upper == 2) return swap_sized<2, 1>(kernels, w, position);
        if (lower == 2) return swap_sized<1, 2>(kernels, w, position);
    }
    if (w(position, position + 1) != T{}) return swap_sized<1, 1>(kernels, w, position);
    exchange_uncoupled(w, position);
    return true;
}

#define FRANCIS_INSTANTIATE(T) \
    template bool swap_blocks(const kernels::Table<T>&, kernels::Window<T>, Index, Index, Index);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
