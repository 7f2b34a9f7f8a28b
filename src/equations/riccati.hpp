// The stabilising solution of an algebraic Riccati equation: a stable subspace, and then Newton's method.
#pragma once

#include "equations/linear_equation.hpp"
#include "equations/riccati_problem.hpp"

namespace francis {

template <class T>
struct Regulator {
    LinearSolution<T> solution;
    Dense<T> gain;
    std::vector<Complex<T>> poles;
};

/// For one state or more. Throws `NoSolution` and `Overflow`.
template <class T>
Regulator<T> solve_riccati_equation(const Workshop<T>& workshop, const RiccatiProblem<T>& problem,
                                    Measures measures);

}  // namespace francis
