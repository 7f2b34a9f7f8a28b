// The Schur decomposition of as many small real matrices as a vector has lanes.
#pragma once

#include "kernels/lanes/iteration.hpp"
#include "kernels/lanes/prepare.hpp"

namespace francis::kernels::FRANCIS_TARGET {

/// The last reflector of a sweep has order two, and finds its third row and column here.
template <class T>
FRANCIS_INLINE void clear_spare_entries(LaneMatrix<T> a) {
    for (Index k = 0; k <= a.order; ++k) a(a.order, k) = a(k, a.order) = Lanes<T>(0);
}

template <class T>
FRANCIS_INLINE void set_identity_lanes(LaneMatrix<T> q) {
    for (Index j = 0; j <= q.order; ++j) {
        for (Index i = 0; i < q.order; ++i) q(i, j) = Lanes<T>(i == j ? 1 : 0);
    }
}

template <class T>
FRANCIS_ROUTINE void solve_lanes(const LaneMatrices<T>& matrices) {
    using L = Lanes<T>;
    const LaneMatrix<T> h(matrices.h, matrices);
    const LaneMatrix<T> q(matrices.q, matrices);
    clear_spare_entries(h);
    if (q.data != nullptr) set_identity_lanes(q);

    Survey<T> survey(h);
    Mask<T> sound = survey.is_ordinary;
    if (matrices.factors != nullptr) {
        sound = balance_lanes(h, reinterpret_cast<L*>(matrices.factors), sound);
        survey = Survey<T>(h);
        sound = sound & survey.is_ordinary;
    }
    // As large as is safe, so that even the square of a converging entry seldom underflows.
    const L unit = power_of_two_below<T>(survey.size) / L(largest_moderate<T>);
    scale_lanes(h, L(1) / unit);
    sound = reduce_lanes(h, q, sound & ~survey.is_graded);
    LaneIteration<T>(h, q, sound).run(matrices.most_sweeps).store_aligned(matrices.sweeps);
    scale_lanes(h, unit);
    if (q.data != nullptr) scale_lanes(q, L(1));
}

}  // namespace francis::kernels::FRANCIS_TARGET
