// A matrix whose square root or logarithm is wanted, in the Schur form that suits that.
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

    /// One on the negative axis. The function of a real matrix is then complex.
    [[nodiscard]] std::optional<double> negative_eigenvalue() const;
    /// That of the spectral radius of the matrix as it was given, to within one.
    [[nodiscard]] int radius_exponent() const;
};

/// For a finite a of order 1 or more. Throws `NoSolution`.
template <class T>
FunctionArgument<T> prepare_function(const Workshop<T>& workshop, MatrixFunction function, Dense<T> a);

/// For a real one.
template <class T>
FunctionArgument<Complex<T>> as_complex(const Algebra<Complex<T>>& algebra, FunctionArgument<T> argument);

}  // namespace francis
