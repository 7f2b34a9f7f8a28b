// The complex root or logarithm of a real matrix with negative eigenvalues, in a quarter of the work.
//
// With those last, t = [p c; 0 −m], where p and m have real functions. If p z + z m = c, then f(t) has
// f(p) z − z f(−m) beside its diagonal blocks, and f(−m) is i √m, or log m + iπ. An eigenvalue that is near a
// negative one has a conjugate across the cut, so z is large only where the function is ill conditioned.
#pragma once

#include "francis/matrix.hpp"
#include "functions/function_argument.hpp"

namespace francis {

/// There is no result wherever the way through complex arithmetic could be more accurate, or is needed to
/// tell whether the function exists.
template <class T>
std::optional<Matrix<Complex<T>>> evaluate_in_real_arithmetic(const Workshop<T>& workshop,
                                                              const FunctionArgument<T>& argument);

}  // namespace francis
