// The inverse of x ↦ a x + x b, or of x ↦ x − a x b, from Schur forms (Bartels and Stewart, 1972).
#pragma once

#include <optional>

#include "equations/least_pivot.hpp"
#include "equations/schur_source.hpp"
#include "equations/triangular_equation.hpp"

namespace francis {

template <class T>
class SchurInverse {
public:
    /// From the factors of a and of bᴴ. Without the second, b is aᴴ. Throws `Overflow`.
    SchurInverse(const Workshop<T>& workshop, TimeDomain time, SchurFactors<T> a,
                 std::optional<SchurFactors<T>> b_adjoint);

    /// The solution for a finite c, times 2 to the power `exponent`. An entry that overflows is infinite.
    [[nodiscard]] Dense<T> solve(ColumnView<T> c, Symmetry symmetry, int exponent = 0) const;

    /// Its 2-norm as an operator, from below.
    [[nodiscard]] double estimate_norm();

    /// What the triangular equation makes of one arbitrary right side, times the size of its terms. That is
    /// its condition in the balanced units, or up to the root of the number of unknowns less.
    [[nodiscard]] double sample_condition() const;

    /// Each entry of a solution then has errors that are small beside its own terms.
    [[nodiscard]] bool is_exact() const { return a_.is_exact() && right().is_exact(); }
    [[nodiscard]] const LeastPivot& least_pivot() const { return least_pivot_; }
    [[nodiscard]] bool is_balanced() const { return !a_.balancing.empty() || !right().balancing.empty(); }
    [[nodiscard]] const std::vector<Complex<T>>& eigenvalues_of_a() const { return eigenvalues_of_a_; }

private:
    [[nodiscard]] const SchurFactors<T>& right() const { return b_adjoint_ ? *b_adjoint_ : a_; }
    void bring_into_range(Real<T> largest_of_a, Real<T> largest_of_b);
    [[nodiscard]] int exponent_to_unit_when_balanced(ColumnView<T> c) const;

    const Workshop<T>& workshop_;
    TimeDomain time_;
    SchurFactors<T> a_;
    std::optional<SchurFactors<T>> b_adjoint_;
    std::vector<Complex<T>> eigenvalues_of_a_;
    /// Both triangular factors have been multiplied by 2 to this power.
    int exponent_ = 0;
    LeastPivot least_pivot_;
};

}  // namespace francis
