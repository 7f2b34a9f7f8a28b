// The left side of a Sylvester or Lyapunov equation, as the caller gave it, and what it says of a solution.
#pragma once

#include <optional>

#include "dense/precise_sum.hpp"
#include "dense/probe.hpp"
#include "equations/triangular_equation.hpp"

namespace francis {

/// a x + x b, or x − a x b.
template <class T>
struct LinearTerms {
    TimeDomain time;
    ColumnView<T> a;
    /// Without it, b is aᴴ.
    std::optional<ColumnView<T>> own_b{};
    /// What a lacks, if it was computed in twice the precision.
    ColumnView<T> rest_of_a{};

    /// The shape of x.
    [[nodiscard]] Index rows() const { return a.rows; }
    [[nodiscard]] Index cols() const { return own_b.value_or(a).rows; }

    [[nodiscard]] PreciseFactor<T> precise_a() const { return {a, rest_of_a}; }
    [[nodiscard]] PreciseFactor<T> precise_b() const {
        return own_b ? PreciseFactor<T>(*own_b) : precise_a().adjoint();
    }

    /// c less the terms.
    [[nodiscard]] PreciseSum<T> residual(const Algebra<T>& algebra, const PreciseSum<T>& c,
                                         PreciseFactor<T> x, Symmetry symmetry) const;

    /// The norm of that residual times an arbitrary vector of norm 1, in the working precision and O(n²).
    [[nodiscard]] double sample_residual(const Algebra<T>& algebra, ColumnView<T> c, ColumnView<T> x) const;

    /// What the terms gain when each entry of a and b changes by about the part `unit` of itself.
    [[nodiscard]] PreciseSum<T> disturbance(const Algebra<T>& algebra, ColumnView<T> x, Symmetry symmetry,
                                            Probe& probe, double unit) const;

    /// The matrix that takes the entries of x, by columns, to those of the terms.
    [[nodiscard]] PreciseSum<T> kronecker_form(const Algebra<T>& algebra) const;

    /// A bound on the Frobenius norm of the terms, for an x of norm 1.
    [[nodiscard]] double size() const;
};

/// One long column as a matrix with so many rows.
template <class T>
ColumnView<T> folded(ColumnView<T> column, Index rows) {
    return {column.data, rows, column.rows / rows, rows};
}

/// Rounding moves a double eigenvalue by the root of its unit, so a pivot under this ratio may stand for
/// zero.
inline double doubtful_pivot(double epsilon) {
    return 8 * std::sqrt(epsilon);
}

}  // namespace francis
