// The square root or the logarithm of a matrix from one Schur form, if that gives a value that can be
// trusted.
#pragma once

#include <variant>

#include "functions/function_argument.hpp"

namespace francis {

enum class FunctionFailure { unverified, defective_zero, overflow };

/// A real argument must have no negative eigenvalue.
template <class T>
std::variant<Dense<T>, FunctionFailure> evaluate_function(const Workshop<T>& workshop,
                                                          const FunctionArgument<T>& argument);

/// Throws `NoSolution` or `Overflow`, with the cause.
[[noreturn]] void refuse_function(MatrixFunction function, FunctionFailure failure);

}  // namespace francis
