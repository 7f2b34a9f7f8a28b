// The left side of a Sylvester or Lyapunov equation, as the caller gave it, and what it says of a solution.
#pragma once

#include "equations/schur_inverse.hpp"

namespace francis {

/// a x + x b, or x − a x b.
template <class T>
struct LinearTerms {
    TimeDomain time;
    ColumnView<T> a;
    /// Without it, b is aᴴ.
    std::optional<ColumnView<T>> own_b{};

    [[nodiscard]] Factor<T> b() const { return own_b ? Factor<T>(*own_b) : a.adjoint(); }

    /// c less the terms, in extra precision.
    [[nodiscard]] Dense<T> residual(const Algebra<T>& algebra, ColumnView<T> c, ColumnView<T> x,
                                    Symmetry symmetry) const;

    /// A bound on the Frobenius norm of the terms, for an x of norm 1.
    [[nodiscard]] double size() const;

    /// Whether an arbitrary right side would leave `inverse` hardly a digit, through its own errors or
    /// through those of the last bits of a and b. No norm enters, so a stiff or graded equation is not
    /// singular.
    [[nodiscard]] bool is_singular(const Algebra<T>& algebra, const SchurInverse<T>& inverse) const;
};

/// A solution has hardly a digit if its correction is more than this part of it.
constexpr double hopeless_correction = 0.125;

/// Rounding moves a double eigenvalue by the root of its unit, so a pivot under this ratio may stand for
/// zero.
template <class T>
double doubtful_pivot() {
    return 8 * std::sqrt(epsilon_of<T>);
}

}  // namespace francis
