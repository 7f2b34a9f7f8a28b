// The one way out for a solution of a Sylvester or Lyapunov equation: solve, check against the terms as they
// were given, refine, and solve again by other means if that fails.
#pragma once

#include <variant>

#include "dense/precise_inverse.hpp"
#include "dense/refinement.hpp"
#include "equations/linear_terms.hpp"
#include "equations/schur_inverse.hpp"

namespace francis {

enum class LinearFailure { unverified, overflow };

enum class Accuracy {
    /// Three digits or more, as for a step of Newton's method.
    rough,
    /// All that the data determine.
    full,
};

/// The norm of an error over that of its residual, with room for the errors in both and for terms of second
/// order.
template <class T>
double growth_with_margin(const PreciseSum<T>& residual, double error) {
    constexpr double margin = 1.0625;
    return margin * fraction_of(error, frobenius_norm(residual.rounded()));
}

template <class T>
class LinearSolver {
public:
    /// The terms must last as long as it does.
    LinearSolver(const Workshop<T>& workshop, const LinearTerms<T>& terms);
    /// The first attempt is with these factors of a and of bᴴ.
    LinearSolver(const Workshop<T>& workshop, const LinearTerms<T>& terms, SchurFactors<T> a,
                 SchurFactors<T> b_adjoint);

    /// For the terms equal to c. A later call starts with the attempt that served the last.
    std::variant<Dense<T>, LinearFailure> solve(const PreciseSum<T>& c, Symmetry symmetry, Accuracy accuracy);

    // The rest are for use after `solve`.

    /// Whether a change in the last bits of the coefficients moves a solution x by at most this part of it.
    [[nodiscard]] bool determines(ColumnView<T> x, Symmetry symmetry, double most_change = hopeless_error);
    /// Whether a relative error leaves x two thirds of its digits, or is no more than such a change makes.
    [[nodiscard]] bool tolerates(double error, ColumnView<T> x, Symmetry symmetry) const;
    /// The 2-norm of the inverse as an operator. The estimate is from below, but covers what the inverse
    /// makes of this residual, so that their product bounds the error.
    [[nodiscard]] double estimate_norm(const PreciseSum<T>& residual);

    /// That of the last attempt that took Schur forms.
    [[nodiscard]] const SchurInverse<T>& schur() const { return *schur_; }
    /// Whether the last solution showed no sign of trouble.
    [[nodiscard]] bool was_ordinary() const { return was_ordinary_; }
    [[nodiscard]] int refinements() const { return refinements_; }

private:
    bool begin_next_attempt(Accuracy accuracy);
    [[nodiscard]] bool suits_kronecker_form(Accuracy accuracy) const;
    std::variant<Dense<T>, LinearFailure> attempt(const PreciseSum<T>& c, Symmetry symmetry,
                                                  Accuracy accuracy);
    [[nodiscard]] bool is_ordinary(ColumnView<T> c, ColumnView<T> x, Accuracy accuracy);
    [[nodiscard]] double condition_of_forms();
    [[nodiscard]] bool is_well_conditioned();
    [[nodiscard]] bool forgets_any_error(Symmetry symmetry) const;
    Refinement refined(PreciseSum<T>& x, const PreciseSum<T>& c, Symmetry symmetry,
                       RefinementGoal goal) const;
    [[nodiscard]] bool has_settled(const Refinement& refinement) const;
    [[nodiscard]] double sensitivity(ColumnView<T> x, Symmetry symmetry, double limit) const;
    [[nodiscard]] double norm_of_solution(const PreciseSum<T>& c, Symmetry symmetry, double negligible) const;
    [[nodiscard]] Dense<T> apply_inverse(const PreciseSum<T>& c, Symmetry symmetry) const;

    const Workshop<T>& workshop_;
    const Algebra<T>& algebra_;
    LinearTerms<T> terms_;
    double size_;
    bool has_even_entries_;
    BalancingAttempts balancings_;
    std::optional<SchurInverse<T>> schur_;
    std::optional<double> condition_of_forms_;
    /// The last attempt, which then stands in for `schur_`.
    std::optional<PreciseInverse<T>> kronecker_;
    bool was_ordinary_ = false;
    int refinements_ = 0;
};

}  // namespace francis
