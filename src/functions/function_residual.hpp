// How nearly a square root or a logarithm gives back its matrix.
#pragma once

#include "dense/algebra.hpp"

namespace francis {

/// a − x², in extra precision.
template <class T>
Dense<T> root_residual(const Algebra<T>& algebra, ColumnView<T> a, ColumnView<T> x);

/// exp x − a, over 2^`exponent`, which is to be near the spectral radius of a. It includes the rounding
/// errors of the exponential.
template <class T>
Dense<T> log_residual(const Algebra<T>& algebra, ColumnView<T> a, ColumnView<T> x, int exponent);

}  // namespace francis
