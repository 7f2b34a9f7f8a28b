// What a Hermitian x leaves of a Riccati equation, in extra precision, and the feedback that it gives.
#pragma once

#include <optional>

#include "dense/algebra.hpp"
#include "equations/riccati_problem.hpp"

namespace francis {

template <class T>
struct RiccatiResidual {
    Dense<T> rest;
    Dense<T> gain;
    /// A change δ in x changes the gain by this times δ e, or in discrete time δ times the closed loop.
    Dense<T> gain_slope;
    /// a − b gain.
    Dense<T> closed_loop;
    /// The sum of the terms' Frobenius norms, with a product of norms for each that is linear in x.
    double size;
};

/// There is none if the matrix that the equation inverts is singular, or if a term overflows.
template <class T>
std::optional<RiccatiResidual<T>> riccati_residual(const Algebra<T>& algebra,
                                                   const RiccatiProblem<T>& problem, ColumnView<T> x);

}  // namespace francis
