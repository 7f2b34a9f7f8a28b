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
    const Real<T> kept = kernels.chase_by_rotations(w, graded_bulge(w, top, shifts), {top, block.end});
    if (top > block.begin) w(top, top - 1) *= kept;
}

}  // namespace francis
