#include "equations/linear_equation.hpp"

#include "dense/norms.hpp"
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

template <class T>
void require_solution_in_range(ColumnView<T> x) {
    if (!has_finite_entries(x))
        throw Overflow("an entry of the solution is too large for its type; scale the right side down");
}

/// A product such as b r bᴴ is Hermitian only to within rounding. If c is, this makes it exactly so.
template <class T>
Symmetry settle_symmetry(const Algebra<T>& algebra, ColumnView<T> c) {
    // So that no difference overflows.
    const auto quarter = [c](Index i, Index j) { return c(i, j) / Real<T>{4}; };
    std::vector<Real<T>> roots;
    roots.reserve(std::size_t(c.rows));
    for (Index i = 0; i < c.rows; ++i) roots.push_back(std::sqrt(magnitude(quarter(i, i))));
    std::atomic<bool> differs = false;
    algebra.for_upper_triangle(c.rows, [&](Index i, Index j) {
        const Real<T> size =
            std::max(magnitude(quarter(i, j)), roots[std::size_t(i)] * roots[std::size_t(j)]);
        if (magnitude(quarter(i, j) - conjugate(quarter(j, i))) > 8 * epsilon_of<T> * size)
            differs.store(true, std::memory_order_relaxed);
    });
    if (differs) return Symmetry::none;
    algebra.make_hermitian(c);
    return Symmetry::hermitian;
}

/// Unitary transformations spread the errors of x evenly, so its small rows and columns get more than their
/// share.
template <class T>
bool is_graded(ColumnView<T> x) {
    constexpr int widest_square_ratio = 1 << 16;
    std::vector<Real<T>> squares(std::size_t(x.rows));
    squares_of_rows(x, squares.data());
    if (!are_even(squares.data(), x.rows, widest_square_ratio)) return true;
    squares.clear();
    for (Index j = 0; j < x.cols; ++j) squares.push_back(sum_of_squares(x.column(j), x.rows));
    return !are_even(squares.data(), x.cols, widest_square_ratio);
}

template <class T>
void measure(const Algebra<T>& algebra, const LinearTerms<T>& terms, SchurInverse<T>& inverse,
             ColumnView<T> c, ColumnView<T> x, Measures measures, LinearSolution<T>& solution) {
    if (!measures.residual && !measures.condition) return;
    const double norm = frobenius_norm(x);
    const double size = terms.size() * norm + frobenius_norm(c);
    if (measures.residual)
        solution.residual = fraction_of(frobenius_norm(terms.residual(algebra, c, x, Symmetry::none)), size);
    if (measures.condition)
        solution.condition = inverse.estimate_norm() * (norm > 0 ? size / norm : terms.size());
}

template <class T>
class LinearSolver {
public:
    LinearSolver(const Workshop<T>& workshop, const LinearTerms<T>& terms, ColumnView<T> c)
        : workshop_(workshop),
          algebra_(workshop.algebra),
          terms_(terms),
          c_(c),
          symmetry_(terms.own_b ? Symmetry::none : settle_symmetry(algebra_, c)) {}

    LinearSolution<T> run(Measures measures) {
        bring_into_range();
        // Balancing can make a norm small at the cost of the entries that matter.
        if (!try_to_solve(workshop_.balancing) && !(inverse_->is_balanced() && try_to_solve(Balancing::off)))
            refuse();
        measure(algebra_, terms_, *inverse_, c_, solution_.x, measures, solution_);
        algebra_.scale_by_power(solution_.x, a_exponent_ - c_exponent_);
        require_solution_in_range(solution_.x);
        return std::move(solution_);
    }

private:
    void bring_into_range() {
        c_exponent_ = scaling_exponent(largest_in(c_));
        algebra_.scale_by_power(c_, c_exponent_);
        if (terms_.time == TimeDomain::discrete) return;
        a_exponent_ =
            scaling_exponent(std::max(largest_in(terms_.a), terms_.own_b ? largest_in(*terms_.own_b) : 0));
        algebra_.scale_by_power(terms_.a, a_exponent_);
        if (terms_.own_b) algebra_.scale_by_power(*terms_.own_b, a_exponent_);
    }

    [[noreturn]] void refuse() const {
        LeastPivot pivot = inverse_->least_pivot();
        pivot.of_a = scaled(pivot.of_a, -a_exponent_);
        pivot.of_b = scaled(pivot.of_b, -a_exponent_);
        refuse_as_singular(terms_.time, !terms_.own_b, pivot);
    }

    void factor(Balancing balancing) {
        inverse_.reset();
        SchurFactors<T> of_a = workshop_.source.schur(terms_.a, balancing);
        std::optional<SchurFactors<T>> of_b;
        if (terms_.own_b) of_b.emplace(workshop_.source.schur(*terms_.own_b, balancing)).turn_to_adjoint();
        inverse_.emplace(workshop_, terms_.time, std::move(of_a), std::move(of_b));
    }

    /// Returns false if the equation seems singular.
    bool try_to_solve(Balancing balancing) {
        factor(balancing);
        const bool has_doubtful_pivot = inverse_->least_pivot().ratio < doubtful_pivot<T>();
        if (has_doubtful_pivot && terms_.is_singular(algebra_, *inverse_)) return false;
        solution_ = {inverse_->solve(c_, symmetry_)};
        const double growth = fraction_of(frobenius_norm(solution_.x), frobenius_norm(c_)) * terms_.size();
        if (!(growth < std::pow(std::numeric_limits<Real<T>>::max(), 0.75)))
            return solve_for_a_smaller_side();
        if (!may_have_lost_digits(growth)) return true;
        const double first_correction = refine();
        if (first_correction > hopeless_correction) return false;
        return has_doubtful_pivot || first_correction < std::sqrt(epsilon_of<T>) ||
               !terms_.is_singular(algebra_, *inverse_);
    }

    /// The solution dwarfs the right side by so much that it fits only if that was tiny, and that no residual
    /// can be formed.
    bool solve_for_a_smaller_side() {
        const int exponent = a_exponent_ - c_exponent_;
        solution_ = {inverse_->solve(c_, symmetry_, exponent)};
        algebra_.scale_by_power(c_, exponent);
        c_exponent_ = a_exponent_;
        require_solution_in_range(solution_.x);
        return true;
    }

    /// About a third of them, judged by what costs no product.
    [[nodiscard]] bool may_have_lost_digits(double growth) const {
        const double third = std::cbrt(epsilon_of<T>);
        const auto order = double(std::max(c_.rows, c_.cols));
        // The Frobenius norms in `growth` are about the root of the order times the 2-norms.
        return order <= double(workshop_.tuning.refined_order) || inverse_->is_balanced() ||
               inverse_->least_pivot().ratio < third || growth * third > std::sqrt(order) ||
               is_graded<T>(solution_.x);
    }

    /// With residuals in extra precision, for as long as that helps. Returns the size of the first correction
    /// beside x, which is also about the rate at which they shrink.
    double refine() {
        constexpr int most_steps = 16;
        double first = 0;
        double last = 2 * hopeless_correction;
        while (solution_.refinements < most_steps) {
            const Dense<T> rest = terms_.residual(algebra_, c_, solution_.x, symmetry_);
            if (!has_finite_entries(rest)) break;
            const Dense<T> correction = inverse_->solve(rest, symmetry_);
            const double size = fraction_of(frobenius_norm(correction), frobenius_norm(solution_.x));
            if (solution_.refinements == 0) first = size;
            if (size == 0 || !(size <= last / 2)) break;
            algebra_.add(solution_.x, 1, correction);
            const double rate = solution_.refinements++ == 0 ? 16 * size : size / last;
            if (size * rate <= epsilon_of<T>) break;
            last = size;
        }
        return first;
    }

    const Workshop<T>& workshop_;
    const Algebra<T>& algebra_;
    LinearTerms<T> terms_;
    ColumnView<T> c_;
    Symmetry symmetry_;
    /// The coefficients and the right side have been multiplied by 2 to these powers.
    int a_exponent_ = 0;
    int c_exponent_ = 0;
    std::optional<SchurInverse<T>> inverse_;
    LinearSolution<T> solution_;
};

}  // namespace

template <class T>
LinearSolution<T> solve_linear_equation(const Workshop<T>& workshop, const LinearTerms<T>& terms,
                                        ColumnView<T> c, Measures measures) {
    return LinearSolver<T>(workshop, terms, c).run(measures);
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
    LinearSolution<T> solution{inverse.solve(c, is_lyapunov ? settle_symmetry(algebra, c) : Symmetry::none)};
    require_solution_in_range(solution.x);
    const double growth = fraction_of(frobenius_norm(solution.x), frobenius_norm(c)) * size;
    if (hopeless_correction < growth * epsilon_of<T>)
        refuse_as_singular(time, is_lyapunov, inverse.least_pivot());
    const LinearTerms<T> terms{time, whole_a,
                               is_lyapunov ? std::nullopt : std::optional<ColumnView<T>>(whole_b)};
    measure(algebra, terms, inverse, c, solution.x, measures, solution);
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
