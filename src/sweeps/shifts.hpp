// Pairs of shifts, and the bulge that a pair starts.
#pragma once

#include <cmath>
#include <numbers>

#include "kernels/kernels.hpp"
#include "schur_form/block_2x2.hpp"

namespace francis {

template <class T>
using ShiftPair = EigenvaluePair<T>;

/// Francis's shifts, but of two real ones the nearer to the last diagonal entry is taken twice. That
/// converges faster, and does not stall when the spectrum is symmetric about them (Day, 1996).
template <class T>
ShiftPair<T> trailing_shifts(Block2x2<T> trailing) {
    const ShiftPair<T> pair = eigenvalues_of(trailing);
    return {pair.second, pair.second, pair.imag};
}

/// Sweeps without a deflation before each exceptional shift, as in EISPACK. Francis's shifts usually need
/// under four, and an exceptional one throws away what they have gained, so it must not come early.
constexpr Index exceptional_period = 10;

/// The same for the multishift iteration. Each of its iterations has had a whole window and many shifts to
/// deflate something with, so a stall shows much sooner.
constexpr Index exceptional_sweep_period = 4;

/// A complex block takes both trailing eigenvalues as shifts for this many sweeps, to split off two at a
/// time. They stall on a spectrum that is symmetric about them, so the nearer one, taken twice, gets the
/// other half of the time before an exceptional shift.
constexpr Index distinct_sweeps = exceptional_period / 2;

/// That many golden angles. No two directions are alike, and any run of them is evenly spread.
inline double golden_turns(Index count) {
    return double(count) * 2 * std::numbers::pi * (2 - std::numbers::phi);
}

/// Shifts to break a stall: near h(i, i), at the distance of the two subdiagonal entries before it. The
/// direction turns by the golden angle at each attempt, so no symmetry of the matrix can defeat them all.
template <class T, class H>
ShiftPair<T> exceptional_shifts(const H& h, Index i, Index attempt) {
    using R = Real<T>;
    const double angle = golden_turns(attempt);
    // The factor is EISPACK's. Any that is of order 1, and not 1 itself, moves the shift off a unit cycle.
    const R distance = R{0.75} * (magnitude(h(i, i - 1)) + magnitude(h(i - 1, i - 2)));
    const T centre = h(i, i) + distance * R(std::cos(angle));
    return {centre, centre, distance * R(std::sin(angle))};
}

/// The first column of (h - s₁)(h - s₂), for the block that starts at `top`. The shifts are subtracted before
/// anything is multiplied, or a cluster far from zero would cancel it away; the scale keeps it from
/// underflowing.
template <class T, class H>
kernels::Bulge<T> new_bulge(const H& h, Index top, ShiftPair<T> shifts) {
    const T first_gap = h(top, top) - shifts.first;
    const T second_gap = h(top, top) - shifts.second;
    const Real<T> scale = magnitude(second_gap) + std::abs(shifts.imag) + magnitude(h(top + 1, top));
    if (scale == 0) return {};
    const T below = h(top + 1, top) / scale;
    return {
        .x = first_gap * (second_gap / scale) + shifts.imag * (shifts.imag / scale) + h(top, top + 1) * below,
        .y = below * (first_gap + (h(top + 1, top + 1) - shifts.second)),
        .z = below * h(top + 2, top + 1),
    };
}

}  // namespace francis
