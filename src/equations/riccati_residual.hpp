// What a Hermitian x leaves of a Riccati equation, in twice the precision, and the feedback that it gives.
#pragma once

#include <optional>

#include "dense/precise_sum.hpp"
#include "equations/riccati_problem.hpp"

namespace francis {

template <class T>
struct RiccatiResidual {
    PreciseSum<T> rest;
    Dense<T> gain;
    /// A change δ in x changes the gain by this times δ e, or in discrete time δ times the closed loop. It
    /// has no rows where that is too ill conditioned to be of use.
    Dense<T> gain_slope;
    /// a − b gain.
    PreciseSum<T> closed_loop;
    /// The sum of the terms' Frobenius norms, with a product of norms for each that is linear in x.
    double size;
};

/// There is none if the matrix that the equation inverts is singular, or if a term overflows.
template <class T>
std::optional<RiccatiResidual<T>> riccati_residual(const Algebra<T>& algebra,
                                                   const RiccatiProblem<T>& problem, const PreciseSum<T>& x);

}  // namespace francis
