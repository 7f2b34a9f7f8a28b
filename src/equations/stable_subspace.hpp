// A first solution of a Riccati equation, from the stable subspace of its Hamiltonian matrix (Laub, 1979) or
// of its extended pencil (Van Dooren, 1981).
#pragma once

#include <variant>

#include "equations/riccati_problem.hpp"
#include "equations/schur_source.hpp"

namespace francis {

enum class Route {
    /// Several times as fast. It inverts r and e, and in discrete time takes a Cayley transform, and gives up
    /// if
    /// one of those is ill conditioned.
    hamiltonian,
    /// By QZ, and with no inverse.
    pencil,
};

template <class T>
std::variant<Dense<T>, Obstacle> solve_by_subspace(const Workshop<T>& workshop,
                                                   const RiccatiProblem<T>& problem, Route route);

}  // namespace francis
