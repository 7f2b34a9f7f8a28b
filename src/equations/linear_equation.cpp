#include "equations/linear_equation.hpp"

#include "equations/linear_solver.hpp"
#include "equations/words.hpp"
#include "francis/error.hpp"

namespace francis {
namespace {

[[noreturn]] void refuse_as_singular(TimeDomain time, bool is_lyapunov, const LeastPivot& pivot) {
    const std::string pair =
        is_lyapunov ? "a's eigenvalue " + in_words(pivot.of_a) + " and the conjugate of its eigenvalue " +
                          in_words(conjugate(pivot.of_b))
                    : "a's eigenvalue " + in_words(pivot.of_a) + " and b's " + in_words(pivot.of_b);
    throw NoSolution(
        "the equation is singular to working precision: " + pair +
        (time == TimeDomain::discrete ? " have a product too near 1" : " have a sum too near 0"));
}

[[noreturn]] void report_overflow() {
    throw Overflow("an entry of the solution is too large for its type; scale the right side down");
}

/// A product such as b r bᴴ is Hermitian only to within rounding. If c is, this makes it exactly so.
template <class T>
Symmetry settle_symmetry(const Workshop<T>& workshop, ColumnView<T> c) {
    const Algebra<T>& algebra = workshop.algebra;
    const auto noise = Real<T>(8 * workshop.data_epsilon);
    // So that no difference overflows.
    const auto quarter = [c](Index i, Index j) { return c(i, j) / Real<T>{4}; };
    std::vector<Real<T>> roots;
    roots.reserve(std::size_t(c.rows));
    for (Index i = 0; i < c.rows; ++i) roots.push_back(std::sqrt(magnitude(quarter(i, i))));
    std::atomic<bool> differs = false;
    algebra.for_upper_triangle(c.rows, [&](Index i, Index j) {
        const Real<T> size =
            std::max(magnitude(quarter(i, j)), roots[std::size_t(i)] * roots[std::size_t(j)]);
        if (magnitude(quarter(i, j) - conjugate(quarter(j, i))) > noise * size)
            differs.store(true, std::memory_order_relaxed);
    });
    if (differs) return Symmetry::none;
    algebra.make_hermitian(c);
    return Symmetry::hermitian;
}

/// `inverse_norm()` is called only for a condition.
template <class T, class Norm>
void measure(const LinearTerms<T>& terms, const PreciseSum<T>& c, const PreciseSum<T>& rest,
             const Norm& inverse_norm, Measures measures, LinearSolution<T>& solution) {
    const double norm = frobenius_norm(solution.x);
    const double size = terms.size() * norm + frobenius_norm(c.rounded());
    if (measures.residual) solution.residual = fraction_of(frobenius_norm(rest.rounded()), size);
    if (measures.condition) solution.condition = inverse_norm() * (norm > 0 ? size / norm : terms.size());
}

/// Keeps the coefficients, the right side and the solution in range, around a `LinearSolver`.
template <class T>
class ScaledEquation {
public:
    ScaledEquation(const Workshop<T>& workshop, const LinearTerms<T>& terms, ColumnView<T> c)
        : workshop_(workshop),
          algebra_(workshop.algebra),
          terms_(terms),
          given_c_(c),
          symmetry_(terms.own_b ? Symmetry::none : settle_symmetry(workshop, c)) {
        if (terms.time == TimeDomain::discrete) return;
        a_exponent_ =
            scaling_exponent(std::max(largest_in(terms.a), terms.own_b ? largest_in(*terms.own_b) : 0));
        algebra_.scale_by_power(terms.a, a_exponent_);
        if (terms.own_b) algebra_.scale_by_power(*terms.own_b, a_exponent_);
    }

    LinearSolution<T> run(Measures measures) {
        auto found = solve_with_side_scaled_by(scaling_exponent(largest_in(given_c_)));
        if (is_overflow(found) && least_c_exponent() < c_exponent_)
            found = solve_with_side_scaled_by(least_c_exponent());
        if (is_overflow(found)) report_overflow();
        if (found.index() != 0 || !solver_->determines(std::get<0>(found), symmetry_))
            refuse(found.index() == 0);
        LinearSolution<T> solution{.x = std::get<0>(std::move(found)), .refinements = solver_->refinements()};
        if (measures.residual || measures.condition) {
            workshop_.round_as_data(solution.x);
            const PreciseSum<T> rest = terms_.residual(algebra_, *c_, solution.x, Symmetry::none);
            measure(
                terms_, *c_, rest, [&] { return solver_->estimate_norm(rest); }, measures, solution);
        }
        algebra_.scale_by_power(solution.x, a_exponent_ - c_exponent_);
        if (!has_finite_entries(solution.x)) report_overflow();
        return solution;
    }

private:
    using Outcome = std::variant<Dense<T>, LinearFailure>;

    static bool is_overflow(const Outcome& found) {
        return found.index() != 0 && std::get<LinearFailure>(found) == LinearFailure::overflow;
    }

    Outcome solve_with_side_scaled_by(int exponent) {
        c_exponent_ = exponent;
        c_.emplace(algebra_, algebra_.copy_of(given_c_));
        algebra_.scale_by_power(c_->rounded(), exponent);
        return solver_.emplace(workshop_, terms_).solve(*c_, symmetry_, Accuracy::full);
    }

    /// A solution can dwarf the right side by more than the range above 1. This leaves room for any that fits
    /// its type and for its terms, unless the right side would lose its digits.
    [[nodiscard]] int least_c_exponent() const {
        const int room = std::max(0, exponent_of(terms_.size())) + 24;
        return std::max(a_exponent_ - room,
                        exponent_of(safe_square<T>) + exponent_to_unit(largest_in(given_c_)));
    }

    [[noreturn]] void refuse(bool is_undetermined) const {
        LeastPivot pivot = solver_->schur().least_pivot();
        pivot.of_a = scaled(pivot.of_a, -a_exponent_);
        pivot.of_b = scaled(pivot.of_b, -a_exponent_);
        if (pivot.ratio < doubtful_pivot(workshop_.data_epsilon))
            refuse_as_singular(terms_.time, !terms_.own_b, pivot);
        throw NoSolution(is_undetermined
                             ? "the equation is singular to working precision: the last bits of "
                               "its coefficients leave its solution no digit"
                             : "the equation is so ill conditioned that no solution could be verified");
    }

    const Workshop<T>& workshop_;
    const Algebra<T>& algebra_;
    LinearTerms<T> terms_;
    ColumnView<T> given_c_;
    Symmetry symmetry_;
    /// The coefficients and `c_` have been multiplied by 2 to these powers.
    int a_exponent_ = 0;
    int c_exponent_ = 0;
    std::optional<PreciseSum<T>> c_;
    std::optional<LinearSolver<T>> solver_;
};

}  // namespace

template <class T>
LinearSolution<T> solve_linear_equation(const Workshop<T>& workshop, const LinearTerms<T>& terms,
                                        ColumnView<T> c, Measures measures) {
    return ScaledEquation<T>(workshop, terms, c).run(measures);
}

/// The forms have errors that are small beside their norms alone, so norms must judge what is singular.
template <class T>
LinearSolution<T> solve_factored_equation(const Workshop<T>& workshop, TimeDomain time, SchurFactors<T> a,
                                          std::optional<SchurFactors<T>> b, ColumnView<T> c,
                                          Measures measures) {
    const Algebra<T>& algebra = workshop.algebra;
    const bool is_lyapunov = !b;
    const double size =
        LinearTerms<T>{time, a.t, b ? std::optional<ColumnView<T>>(b->t) : std::nullopt}.size();
    const bool has_measures = measures.residual || measures.condition;
    const Dense<T> whole_a = has_measures ? from_schur_basis<T>(algebra, a.q, a.t) : Dense<T>();
    const Dense<T> whole_b = has_measures && b ? from_schur_basis<T>(algebra, b->q, b->t) : Dense<T>();
    if (b) b->turn_to_adjoint();
    SchurInverse<T> inverse(workshop, time, std::move(a), std::move(b));

    const double noise = (8 + 2 * std::sqrt(double(std::max(c.rows, c.cols)))) * epsilon_of<T>;
    if (inverse.least_pivot().ratio <= noise) refuse_as_singular(time, is_lyapunov, inverse.least_pivot());
    LinearSolution<T> solution{inverse.solve(c, is_lyapunov ? settle_symmetry(workshop, c) : Symmetry::none)};
    if (!has_finite_entries(solution.x)) report_overflow();
    const double growth = fraction_of(frobenius_norm(solution.x), frobenius_norm(c)) * size;
    if (hopeless_error < growth * epsilon_of<T>) refuse_as_singular(time, is_lyapunov, inverse.least_pivot());
    if (!has_measures) return solution;
    const LinearTerms<T> terms{time, whole_a,
                               is_lyapunov ? std::nullopt : std::optional<ColumnView<T>>(whole_b)};
    const PreciseSum<T> side(algebra, algebra.copy_of(c));
    const PreciseSum<T> rest = terms.residual(algebra, side, solution.x, Symmetry::none);
    const auto inverse_norm = [&] {
        return std::max(
            inverse.estimate_norm(),
            growth_with_margin(rest, frobenius_norm(inverse.solve(rest.rounded(), Symmetry::none))));
    };
    measure(terms, side, rest, inverse_norm, measures, solution);
    return solution;
}

#define FRANCIS_INSTANTIATE(T)                                                                          \
    template LinearSolution<T> solve_linear_equation(const Workshop<T>&, const LinearTerms<T>&,         \
                                                     ColumnView<T>, Measures);                          \
    template LinearSolution<T> solve_factored_equation(const Workshop<T>&, TimeDomain, SchurFactors<T>, \
                                                       std::optional<SchurFactors<T>>, ColumnView<T>,   \
                                                       Measures);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
