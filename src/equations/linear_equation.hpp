// Sylvester and Lyapunov equations as a caller asks for them: in any range, with their measures, and with
// the cause of a refusal.
#pragma once

#include "equations/linear_terms.hpp"
#include "equations/schur_source.hpp"

namespace francis {

/// What is to be measured beside a solution.
struct Measures {
    bool residual = false;
    bool condition = false;
};

template <class T>
struct LinearSolution {
    Dense<T> x;
    std::optional<double> residual{};
    std::optional<double> condition{};
    int refinements = 0;
};

/// For the terms equal to c. It may scale all three matrices. Throws `NoSolution` and `Overflow`.
template <class T>
LinearSolution<T> solve_linear_equation(const Workshop<T>& workshop, const LinearTerms<T>& terms,
                                        ColumnView<T> c, Measures measures);

/// The same from the factors of a and b, which are all that is known of them. Without the second, b is aᴴ.
template <class T>
LinearSolution<T> solve_factored_equation(const Workshop<T>& workshop, TimeDomain time, SchurFactors<T> a,
                                          std::optional<SchurFactors<T>> b, ColumnView<T> c,
                                          Measures measures);

}  // namespace francis
