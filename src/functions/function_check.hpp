// Newton's method on a root or a logarithm, with residuals in twice the precision. It is the way out for
// every value that is not plainly right.
#pragma once

#include <optional>

#include "dense/norms.hpp"
#include "functions/function_argument.hpp"

namespace francis {

/// Whether u, the root of a Schur form whose largest magnitude was `largest`, shows no sign of a defective
/// eigenvalue at zero or on the cut.
template <class T>
bool is_modest_root(ColumnView<T> u, double largest, double epsilon) {
    return largest_in(u) <= std::sqrt(largest) * std::pow(epsilon, -0.125);
}

// These return the value for `argument.a`, if it can be verified.

/// From the root u of the Schur form.
template <class T>
std::optional<Dense<T>> verified_root(const Workshop<T>& workshop, const FunctionArgument<T>& argument,
                                      ColumnView<T> u);

/// From a first value x.
template <class T>
std::optional<Dense<T>> verified_log(const Workshop<T>& workshop, const FunctionArgument<T>& argument,
                                     ColumnView<T> x);

}  // namespace francis
