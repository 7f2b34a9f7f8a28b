// The square root or the logarithm of a matrix, through its Schur form, or an error that says why it has
// none.
#pragma once

#include <optional>

#include "equations/schur_source.hpp"

namespace francis {

enum class MatrixFunction { square_root, logarithm };

/// A matrix with its Schur form. Both have been multiplied by 2 to an even `exponent`.
template <class T>
struct FunctionArgument {
    MatrixFunction function;
    Dense<T> a;
    int exponent = 0;
    /// The factors are those of a less this multiple of the identity.
    Real<T> offset = 0;
    SchurFactors<T> factors{};
    /// The order of the block at the end of t that was taken as zero.
    Index zeros = 0;
    /// The largest magnitude in t, before the function overwrites it.
    Real<T> largest_of_form = 0;

    /// One on the negative axis. The function of a real matrix is then complex.
    [[nodiscard]] std::optional<double> negative_eigenvalue() const;
};

template <class T>
struct FunctionResult {
    Dense<T> x;
    std::optional<double> residual{};
};

/// For a finite a of order 1 or more. Throws `NoSolution`.
template <class T>
FunctionArgument<T> prepare_function(const Workshop<T>& workshop, MatrixFunction function, Dense<T> a);

/// For a real one.
template <class T>
FunctionArgument<Complex<T>> as_complex(const Algebra<Complex<T>>& algebra, FunctionArgument<T> argument);

/// A real argument must have no negative eigenvalue. Throws `NoSolution` and `Overflow`.
template <class T>
FunctionResult<T> evaluate_function(const Algebra<T>& algebra, Index tile, FunctionArgument<T> argument,
                                    bool measures_residual);

}  // namespace francis
