// New units for the states, the state equations and the inputs of a Riccati equation, in powers of two.
#pragma once

#include <vector>

#include "dense/algebra.hpp"
#include "equations/riccati_problem.hpp"

namespace francis {

enum class StateUnits {
    as_given,
    /// One factor for all, which weighs q against b r⁻¹ bᴴ.
    common,
    /// Also one for each, which balances the Hamiltonian matrix and keeps it Hamiltonian (Benner, 2001).
    balanced,
};

template <class T>
struct ScaledRiccati {
    RiccatiProblem<T> problem;
    /// Entry (i, j) of the solution is that of the scaled problem's, times 2 to the sum of entries i and j.
    std::vector<int> exponents;
};

template <class T>
ScaledRiccati<T> scale_riccati(const Algebra<T>& algebra, const RiccatiProblem<T>& problem, StateUnits units);

}  // namespace francis
