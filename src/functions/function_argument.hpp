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
    /// a in the units of the factors, if they are balanced.
    Dense<T> in_own_units{};
    bool is_hermitian = false;
    /// As `has_even_entries` has it. No other units are then worth trying.
    bool is_even = false;
    /// Whether the errors of the eigenvalues leave a function three quarters of its digits, or all that the
    /// data allow.
    bool is_resolved = true;

    [[nodiscard]] ColumnView<T> balanced() const { return in_own_units.rows > 0 ? in_own_units : a; }
    /// The matrix that has f for its Schur form in this basis, in the caller's units.
    [[nodiscard]] Dense<T> from_form(const Algebra<T>& algebra, ColumnView<T> f) const;
    /// Whether errors that are even in the units of the factors stay small beside x, in the caller's.
    [[nodiscard]] bool keeps_errors_small(ColumnView<T> x) const;

    /// One on the negative axis. The function of a real matrix is then complex.
    [[nodiscard]] std::optional<double> negative_eigenvalue() const;
    /// That of the spectral radius of the matrix as it was given, to within one.
    [[nodiscard]] int radius_exponent() const;
};

/// For a finite a of order 1 or more.
template <class T>
FunctionArgument<T> prepare_function(const Workshop<T>& workshop, MatrixFunction function, Dense<T> a,
                                     Balancing balancing);

/// Throws `NoSolution` if the matrix is singular to working precision.
template <class T>
void require_regular(const Workshop<T>& workshop, const FunctionArgument<T>& argument);

/// For a real one.
template <class T>
FunctionArgument<Complex<T>> as_complex(const Algebra<Complex<T>>& algebra, FunctionArgument<T> argument);

}  // namespace francis
