// The square root and the logarithm.
#pragma once

#include <variant>

#include "calls/workshop.hpp"
#include "functions/function_argument.hpp"

namespace francis {

/// The second is for a real matrix with a negative eigenvalue.
template <class T>
using EitherValue = std::variant<FunctionValue<T>, FunctionValue<Complex<T>>>;

/// What becomes of such a matrix.
enum class ComplexValue { refused, allowed };

template <class T>
EitherValue<T> run_function(Engine<T>& engine, MatrixFunction function, MatrixView<const T> a,
                            ComplexValue complex_value, bool measures_residual);

}  // namespace francis
