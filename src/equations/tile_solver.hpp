// A triangular equation that fits the cache, by substitution (Bartels and Stewart, 1972; Barraud, 1977).
#pragma once

#include "francis/equation_results.hpp"
#include "kernels/kernels.hpp"

namespace francis {

/// t y + y sᴴ = c in continuous time, and y − t y sᴴ = c in discrete time, for Schur forms t and s.
template <class T>
struct TriangularEquation {
    TimeDomain time;
    ColumnView<T> t;
    ColumnView<T> s;
    /// A smaller pivot is raised to this, so 0 / 0 is 0.
    Real<T> least_pivot = 4 * std::numeric_limits<Real<T>>::min();
};

/// Overwrites the finite c with y / 2^e, in which no entry exceeds `ceiling`, and returns e. Both orders are
/// at most `largest_tile`.
template <class T>
int solve_tile(const kernels::Table<T>& kernels, const TriangularEquation<T>& equation, ColumnView<T> c,
               Real<T> ceiling);

}  // namespace francis
