// Francis's double-shift iteration on a window: the solver for small blocks.
#pragma once

#include <cstdint>

#include "kernels/kernels.hpp"
#include "runtime/monitor.hpp"

namespace francis {

struct DoubleShiftOutcome {
    bool converged;
    std::int64_t sweeps;
};

/// Takes a Hessenberg window to standard Schur form, in at most `limit` sweeps.
template <class T>
DoubleShiftOutcome double_shift_qr(const kernels::Table<T>& kernels, kernels::Window<T> w,
                                   std::int64_t limit);

/// The same, with the sweeps charged to the call's iteration limit.
template <class T>
void solve_within_limit(const kernels::Table<T>& kernels, kernels::Window<T> w, Monitor& monitor) {
    const auto [converged, sweeps] = double_shift_qr(kernels, w, monitor.iterations_left());
    monitor.count_double_shifts(sweeps);
    if (!converged) monitor.fail_to_converge();
}

}  // namespace francis
