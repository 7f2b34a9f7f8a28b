// The square root or the logarithm of a matrix from its Schur form, or an error that says why it has none.
#pragma once

#include "dense/norms.hpp"
#include "functions/function_argument.hpp"

namespace francis {

/// It overwrites t. A real argument must have no negative eigenvalue. Throws `NoSolution` and `Overflow`.
template <class T>
Dense<T> evaluate_function(const Algebra<T>& algebra, Index tile, const FunctionArgument<T>& argument);

/// Whether u, the root of a Schur form whose largest magnitude was `largest`, shows no sign of a defective
/// eigenvalue on the cut.
template <class T>
bool is_modest_root(ColumnView<T> u, double largest) {
    return largest_in(u) <= std::sqrt(largest) * std::pow(epsilon_of<T>, -0.125);
}

}  // namespace francis
