// The sweep for a block whose entries differ widely in size.
//
// It uses rotations. A reflector that nearly swaps two rows does so by adding and subtracting them, which
// leaves the rounding errors of the larger in the smaller. A rotation multiplies each by its own factor.
#pragma once

#include <algorithm>

#include "sweeps/deflation_test.hpp"
#include "sweeps/shifts.hpp"

namespace francis {

/// Two shifts square the spread of the entries in the bulge, so a complex block takes one.
template <class T>
kernels::Bulge<T> graded_bulge(kernels::Window<T> w, Index top, ShiftPair<T> shifts) {
    if constexpr (is_complex<T>) {
        return {.x = w(top, top) - shifts.first - T(0, shifts.imag), .y = w(top + 1, top)};
    } else {
        return new_bulge(w, top, shifts);
    }
}

/// Whether a bulge may start at `row`, inside its block. Its first rotations then spread the subdiagonal
/// entry left of it down the column, where it must be negligible at either end of the grading.
template <class T>
bool can_start_at(kernels::Window<T> w, Index row, const kernels::Bulge<T>& bulge) {
    const Real<T> diagonal =
        magnitude(w(row, row)) + std::min(magnitude(w(row - 1, row - 1)), magnitude(w(row + 1, row + 1)));
    const Real<T> spread = (magnitude(bulge.y) + magnitude(bulge.z)) / magnitude(bulge.x);
    return DeflationTest<T>{}.is_negligible(w(row, row - 1) * spread, diagonal);
}

/// Moves all of y into x, and returns the rotation of columns whose adjoint would do that.
template <class T>
FRANCIS_INLINE kernels::GradedRotation<T> rotate_away(T& x, T& y) {
    if (y == T{}) return {};
    const auto [phase, modulus] = polar_of(x);
    const Real<T> square = square_modulus(x) + square_modulus(y);
    const Real<T> norm = square >= safe_square<T> ? unbiased_root(square) : std::hypot(modulus, std::abs(y));
    const kernels::GradedRotation<T> rotation{modulus / norm, times(y / norm, conjugate(phase))};
    x = phase * norm;
    y = 0;
    return rotation;
}

/// A bulge that has to cross small subdiagonal entries can forget its shifts, or underflow. It can start
/// below two small ones in a row instead (Francis, 1962). What that neglects is not always harmless, so it
/// waits until some `stalls` have shown the need. Even then it takes turns, or the top would never converge.
template <class T>
void sweep_graded(const kernels::Table<T>& kernels, kernels::Window<T> w, Range block, ShiftPair<T> shifts,
                  Index stalls) {
    // Twice what a deflation usually takes, and still early enough for one try before an exceptional shift.
    constexpr Index sweeps_from_the_top = 8;
    Index top = stalls > sweeps_from_the_top && stalls % 2 == 1 ? block.end - 3 : block.begin;
    while (top > block.begin && !can_start_at(w, top, graded_bulge(w, top, shifts))) --top;
    const auto step = [&](Index i, T& x, T& y, T& z) {
        const kernels::GradedRotation<T> pair[] = {rotate_away(x, y), rotate_away(x, z)};
        kernels.rotate_window(w, i, std::min(i + 4, block.end), pair);
        return pair[0].cosine * pair[1].cosine;
    };
    kernels::Bulge<T> bulge = graded_bulge(w, top, shifts);
    const Real<T> kept = step(top, bulge.x, bulge.y, bulge.z);
    if (top > block.begin) w(top, top - 1) *= kept;
    for (Index i = top + 1; i + 1 < block.end; ++i) step(i, w(i, i - 1), w(i + 1, i - 1), w(i + 2, i - 1));
}

}  // namespace francis
