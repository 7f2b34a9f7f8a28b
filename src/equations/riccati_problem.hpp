// The data of an algebraic Riccati equation.
#pragma once

#include "francis/equation_results.hpp"
#include "storage/dense.hpp"

namespace francis {

/// For n states and m inputs. q and r are exactly Hermitian, b and s are n × m, and an empty e is the
/// identity.
template <class T>
struct RiccatiProblem {
    TimeDomain time;
    Dense<T> a;
    Dense<T> b;
    Dense<T> q;
    Dense<T> r;
    Dense<T> e;
    Dense<T> s;

    [[nodiscard]] Index states() const { return a.rows; }
    [[nodiscard]] Index inputs() const { return r.rows; }
    [[nodiscard]] bool has_e() const { return e.rows > 0; }
    [[nodiscard]] bool is_discrete() const { return time == TimeDomain::discrete; }
};

/// Why an attempt gave no stabilising solution. The later ones say more about the plant.
enum class Obstacle {
    ill_conditioned,
    unstable_loop,
    /// From a start that did stabilise the plant.
    no_convergence,
    boundary_eigenvalue,
    /// A solution was in sight, and could not be verified.
    inaccurate,
    idle_input,
};

}  // namespace francis
