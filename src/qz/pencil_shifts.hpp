// Shifts for a Hessenberg-triangular pair, and the bulge that they start. They are those of h t⁻¹, of which
// only a few entries are formed, in double precision: in single their products could overflow.
#pragma once

#include <algorithm>
#include <array>

#include "base/powers_of_two.hpp"
#include "sweeps/shifts.hpp"

namespace francis {

template <class T>
using PencilShifts = ShiftPair<Widened<T>>;

/// The least diagonal entry of a t near 1 that can stand for a finite eigenvalue. A shift can have the
/// square of its inverse, and is squared again.
template <class T>
constexpr Real<T> least_beta = epsilon_of<T>* epsilon_of<T>* epsilon_of<T>* epsilon_of<T>;

/// x / t(j, j). t is near 1, and a smaller entry than this one is about to count as zero.
template <class T, class H>
Widened<T> over_diagonal(Widened<T> x, const H& t, Index j) {
    constexpr double least = least_beta<T>;
    return quotient(x, magnitude(t(j, j)) < least ? Widened<T>{least} : Widened<T>(t(j, j)));
}

/// A matrix with the eigenvalues of the pair's block at (i, i). It is that of the pair less its last
/// quotient, which is added again, so the eigenvalue near that quotient loses nothing to the other's size.
template <class T, class H>
Block2x2<Widened<T>> equivalent_block(const H& h, const H& t, Index i) {
    using W = Widened<T>;
    const W last = over_diagonal<T>(h(i + 1, i + 1), t, i + 1);
    const W below = over_diagonal<T>(h(i + 1, i), t, i);
    const W slope = over_diagonal<T>(t(i, i + 1), t, i + 1);
    return {over_diagonal<T>(h(i, i), t, i) - times(below, slope),
            over_diagonal<T>(h(i, i + 1), t, i + 1) - times(last, slope), below, last};
}

template <class T, class H>
PencilShifts<T> exceptional_pencil_shifts(const H& h, const H& t, Index i, Index attempt) {
    const auto quotients = [&](Index row, Index col) { return over_diagonal<T>(h(row, col), t, col); };
    return exceptional_shifts<Widened<T>>(quotients, i, attempt);
}

/// The first column of (h t⁻¹ - s₁)(h t⁻¹ - s₂), for the block that starts at `top`.
template <class T, class H>
kernels::Bulge<T> new_pencil_bulge(const H& h, const H& t, Index top, PencilShifts<T> shifts) {
    using W = Widened<T>;
    const auto entry = [&](Index i, Index j) {
        const W first = i < 2 ? over_diagonal<T>(h(top + i, top), t, top) : W{};
        return j == 0
                   ? first
                   : over_diagonal<T>(W(h(top + i, top + 1)) - times(first, W(t(top, top + 1))), t, top + 1);
    };
    const kernels::Bulge<W> wide = new_bulge<W>(entry, 0, shifts);
    const double size = std::max({magnitude(wide.x), magnitude(wide.y), magnitude(wide.z)});
    const int exponent = size == 0 ? 0 : -exponent_of(size);
    return {
        .x = T(scaled(wide.x, exponent)), .y = T(scaled(wide.y, exponent)), .z = T(scaled(wide.z, exponent))};
}

}  // namespace francis
