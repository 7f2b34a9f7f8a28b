// How nearly a square root or a logarithm gives back its matrix.
#pragma once

#include "dense/precise_sum.hpp"
#include "functions/function_argument.hpp"

namespace francis {

/// a − x², in twice the precision.
template <class T>
Dense<T> root_residual(const Algebra<T>& algebra, ColumnView<T> a, PreciseFactor<T> x);

/// a − exp x, likewise. `size` is the norm of x in any units.
template <class T>
Dense<T> log_residual(const Algebra<T>& algebra, ColumnView<T> a, const PreciseSum<T>& x, double size);

/// ‖x² − a‖_F / ‖a‖_F, or the same for exp x, which includes the rounding errors of the exponential. It
/// overwrites both matrices. The spectral radius of a is near 2 to the power `radius_exponent`.
template <class T>
double function_residual(const Algebra<T>& algebra, MatrixFunction function, ColumnView<T> a, ColumnView<T> x,
                         int radius_exponent);

}  // namespace francis
