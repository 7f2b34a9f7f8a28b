// Runs a phase on a matrix whose magnitude has been brought into the safe range.
#pragma once

#include "balance/scaling.hpp"
#include "kernels/panel.hpp"
#include "qr/block_2x2.hpp"
#include "runtime/float_modes.hpp"
#include "runtime/monitor.hpp"

namespace francis {

/// `largest` is the largest magnitude in `a`. Returns whether scaling back may have underflowed.
template <class T, class Work>
bool with_scaling(Panel<T> a, Real<T> largest, FloatModes::Bits modes, Monitor& monitor, const Work& work) {
    const int exponent = scaling_exponent(largest);
    scale(a.view(), exponent);
    {
        const FloatModes scope(modes);
        work();
    }
    monitor.enter(Phase::balance);
    scale(a.view(), -exponent);
    return exponent > 0;
}

/// If the upper entry of a 2×2 block has underflowed, the block is lower triangular and must be turned over.
template <class T>
void restore_standard_blocks(Panel<T> t, Panel<T> q) {
    for (Index i = 0; i + 1 < t.rows; ++i) {
        if (t(i + 1, i) != T{} && t(i, i + 1) == T{}) standardise_at(t, t.rows, i, q.view());
    }
}

}  // namespace francis
