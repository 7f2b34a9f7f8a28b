// Gaussian elimination with partial pivoting, by halves (Toledo, 1997).
#pragma once

#include <vector>

#include "dense/algebra.hpp"

namespace francis {

/// Rows and columns are first brought to one size, so their units affect neither pivots nor `condition`.
template <class T>
class LuFactors {
public:
    LuFactors(const Algebra<T>& algebra, Factor<T> a);

    /// A rough estimate in the 2-norm. It is infinite if a pivot is zero, and `solve` is then of no use.
    [[nodiscard]] double condition() const { return condition_; }
    [[nodiscard]] bool is_singular(double epsilon) const { return !(condition_ * epsilon < 1); }
    /// Whether a solution has half its digits, so that one step of refinement gives it the rest.
    [[nodiscard]] bool is_well_conditioned() const { return condition_ * std::sqrt(epsilon_of<T>) < 1; }

    /// a⁻¹ b.
    [[nodiscard]] Dense<T> solve(Factor<T> b) const;

    /// A copy of m in the units that a was given.
    [[nodiscard]] Dense<T> equilibrated(Factor<T> m) const;

private:
    void equilibrate();
    bool factor(Range columns);
    bool pivot_on(Index j);
    void exchange_rows(ColumnView<T> b, Range pivots) const;
    void substitute(ColumnView<T> b) const;
    [[nodiscard]] double inverse_norm() const;

    const Algebra<T>& algebra_;
    Dense<T> lu_;
    std::vector<int> row_exponents_;
    std::vector<int> column_exponents_;
    /// Row j was exchanged with this one, in turn.
    std::vector<Index> pivots_;
    double condition_ = 1;
};

}  // namespace francis
