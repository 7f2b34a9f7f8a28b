#include "equations/linear_solver.hpp"

#include "base/entries.hpp"
#include "dense/even_entries.hpp"

namespace francis {
namespace {

constexpr double rough_error = 0x1p-12;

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

/// The columns of m, one below the other.
template <class T>
Dense<T> stacked(ColumnView<T> m) {
    Dense<T> column(m.rows * m.cols, 1);
    if (m.rows > 0) copy(m.view(), folded(column, m.rows));
    return column;
}

}  // namespace

template <class T>
LinearSolver<T>::LinearSolver(const Workshop<T>& workshop, const LinearTerms<T>& terms)
    : workshop_(workshop),
      algebra_(workshop.algebra),
      terms_(terms),
      size_(terms.size()),
      has_even_entries_(has_even_entries(terms.a) && (!terms.own_b || has_even_entries(*terms.own_b))),
      balancings_(workshop.may_balance && !has_even_entries_) {}

template <class T>
LinearSolver<T>::LinearSolver(const Workshop<T>& workshop, const LinearTerms<T>& terms, SchurFactors<T> a,
                              SchurFactors<T> b_adjoint)
    : LinearSolver(workshop, terms) {
    schur_.emplace(workshop, terms.time, std::move(a), std::move(b_adjoint));
}

template <class T>
auto LinearSolver<T>::solve(const PreciseSum<T>& c, Symmetry symmetry, Accuracy accuracy)
    -> std::variant<Dense<T>, LinearFailure> {
    if (!schur_) begin_next_attempt(accuracy);
    // One attempt's huge solution may be no more than its own errors.
    bool overflows_always = true;
    do {
        auto found = attempt(c, symmetry, accuracy);
        if (found.index() == 0) return found;
        overflows_always &= kronecker_ || std::get<LinearFailure>(found) == LinearFailure::overflow;
    } while (begin_next_attempt(accuracy));
    const bool has_zero_pivot = schur_->least_pivot().ratio == 0;
    return overflows_always && !has_zero_pivot ? LinearFailure::overflow : LinearFailure::unverified;
}

template <class T>
bool LinearSolver<T>::begin_next_attempt(Accuracy accuracy) {
    if (const std::optional<Balancing> balancing = balancings_.next(schur_ && schur_->is_balanced())) {
        schur_.reset();
        condition_of_forms_.reset();
        SchurFactors<T> of_a = workshop_.source.schur(terms_.a, *balancing);
        std::optional<SchurFactors<T>> of_b;
        if (terms_.own_b) of_b.emplace(workshop_.source.schur(*terms_.own_b, *balancing)).turn_to_adjoint();
        schur_.emplace(workshop_, terms_.time, std::move(of_a), std::move(of_b));
        return true;
    }
    if (kronecker_ || !suits_kronecker_form(accuracy)) return false;
    kronecker_.emplace(algebra_, terms_.kronecker_form(algebra_));
    return true;
}

/// Single precision has a better last attempt, which is the same call in double. Where the entries are even,
/// the Schur forms have failed through little but the data's own rounding, and only a quick try is worth it.
/// Nor can Newton's method afford more at each of its steps.
template <class T>
bool LinearSolver<T>::suits_kronecker_form(Accuracy accuracy) const {
    const Index order =
        has_even_entries_ || accuracy == Accuracy::rough ? quick_kronecker_order : kronecker_order;
    return is_double<T> && terms_.rows() * terms_.cols() <= order * order;
}

template <class T>
auto LinearSolver<T>::attempt(const PreciseSum<T>& c, Symmetry symmetry, Accuracy accuracy)
    -> std::variant<Dense<T>, LinearFailure> {
    PreciseSum<T> x(algebra_, apply_inverse(c, symmetry));
    if (!(frobenius_norm(x.rounded()) * size_ < std::numeric_limits<Real<T>>::max() / 16))
        return LinearFailure::overflow;
    was_ordinary_ = is_ordinary(c.rounded(), x.rounded(), accuracy);
    refinements_ = 0;
    const bool is_small = std::max(c.rounded().rows, c.rounded().cols) <= workshop_.tuning.refined_order;
    if (was_ordinary_ && (accuracy == Accuracy::rough || !is_small)) return x.take_rounded();

    const bool is_trusted = was_ordinary_ || is_well_conditioned();
    const double goal = accuracy == Accuracy::full ? epsilon_of<T> : rough_error;
    const Refinement refinement = refined(x, c, symmetry, {goal, is_trusted && !schur_->is_balanced()});
    refinements_ = refinement.steps;
    if (!has_settled(refinement) || !(is_trusted || forgets_any_error(symmetry)))
        return LinearFailure::unverified;
    if (!refinement.has_converged && accuracy == Accuracy::full &&
        !tolerates(refinement.floor, x.rounded(), symmetry))
        return LinearFailure::unverified;
    return x.take_rounded();
}

template <class T>
bool LinearSolver<T>::tolerates(double error, ColumnView<T> x, Symmetry symmetry) const {
    if (error * std::cbrt(epsilon_of<T>) <= epsilon_of<T>) return true;
    const double moved = sensitivity(x, symmetry, hopeless_error);
    return error <= moved && std::isfinite(moved);
}

/// The residual's rounding leaves a floor near the square of what the data's last bits do. After balancing, a
/// floor may instead be the solver's own errors, magnified. Single precision has a better attempt to come.
template <class T>
bool LinearSolver<T>::has_settled(const Refinement& refinement) const {
    return refinement.has_converged ||
           (refinement.floor < hopeless_error && is_double<T> && (kronecker_ || !schur_->is_balanced()));
}

/// Signs that cost no product, and say that x has kept two thirds of its digits or all that the data allow.
template <class T>
bool LinearSolver<T>::is_ordinary(ColumnView<T> c, ColumnView<T> x, Accuracy accuracy) {
    const double third = std::cbrt(workshop_.data_epsilon);
    if (kronecker_ || schur_->is_balanced() || schur_->least_pivot().ratio < third) return false;
    // Frobenius norms are about the root of the order times the 2-norms.
    const double root = std::sqrt(double(std::max(c.rows, c.cols)));
    const double terms = frobenius_norm(x) * size_;
    if (!(fraction_of(terms, frobenius_norm(c)) * third <= root)) return false;
    if (accuracy == Accuracy::full && is_graded(x)) return false;
    return terms_.sample_residual(algebra_, c, x) <= 16 * epsilon_of<T> * terms &&
           (has_even_entries_ || condition_of_forms() * third <= root);
}

template <class T>
double LinearSolver<T>::condition_of_forms() {
    if (!condition_of_forms_) condition_of_forms_ = schur_->sample_condition();
    return *condition_of_forms_;
}

/// The forms invert an equation that is within rounding of ours. If its inverse is modest, then ours has
/// nearly the same one, and so has every equation that differs in its last bits.
template <class T>
bool LinearSolver<T>::is_well_conditioned() {
    // A sample sees any one direction with this weight.
    const double share = 1 / std::sqrt(double(terms_.rows()) * double(terms_.cols()));
    return !kronecker_ && condition_of_forms() * workshop_.data_epsilon < share / 64;
}

/// Where an approximate inverse is too small, errors get tiny corrections and stay. So this refines an
/// arbitrary matrix towards the solution for a zero right side, of which nothing may be left. A singular
/// equation fails too, even if it has solutions.
template <class T>
bool LinearSolver<T>::forgets_any_error(Symmetry symmetry) const {
    if (!kronecker_ && schur_->is_exact()) return schur_->least_pivot().ratio > 0;
    PreciseSum<T> error(algebra_, Probe().matrix<T>(terms_.rows(), terms_.cols(), &algebra_.meter.monitor()));
    if (symmetry == Symmetry::hermitian) algebra_.make_hermitian(error.rounded());
    const PreciseSum<T> zero(algebra_, algebra_.zeros(error.rounded().rows, error.rounded().cols));
    // Beside entries near 1, each direction starts with a length near 1.
    constexpr double trace = 0x1p-12;
    return refined(error, zero, symmetry, {.error = trace / 16, .least_norm = 1}).has_converged &&
           frobenius_norm(error.rounded()) < trace;
}

template <class T>
Refinement LinearSolver<T>::refined(PreciseSum<T>& x, const PreciseSum<T>& c, Symmetry symmetry,
                                    RefinementGoal goal) const {
    return refine(x, goal, [&](const PreciseSum<T>& near) {
        const PreciseSum<T> rest = terms_.residual(algebra_, c, near.factor(), symmetry);
        return Correction<T>{apply_inverse(rest, symmetry),
                             fraction_of(frobenius_norm(rest.rounded()), size_)};
    });
}

template <class T>
Dense<T> LinearSolver<T>::apply_inverse(const PreciseSum<T>& c, Symmetry symmetry) const {
    if (!has_finite_entries(c.rounded())) return algebra_.copy_of(c.rounded());
    if (!kronecker_) return schur_->solve(c.rounded(), symmetry);
    const Dense<T> column = kronecker_->times({stacked(c.rounded()), stacked(c.rest())});
    Dense<T> x = algebra_.copy_of(folded(column, c.rounded().rows));
    if (symmetry == Symmetry::hermitian) algebra_.make_hermitian(x);
    return x;
}

template <class T>
bool LinearSolver<T>::determines(ColumnView<T> x, Symmetry symmetry, double most_change) {
    return was_ordinary_ || is_well_conditioned() || sensitivity(x, symmetry, most_change) <= most_change;
}

/// The relative change in x when the last bits of the coefficients change, with most care near `limit`.
template <class T>
double LinearSolver<T>::sensitivity(ColumnView<T> x, Symmetry symmetry, double limit) const {
    const double norm = frobenius_norm(x);
    double largest = 0;
    Probe probe;
    // One change can miss the weak direction by chance, but hardly by a thousand times.
    for (int changes = 0; changes < 3; ++changes) {
        const PreciseSum<T> side = terms_.disturbance(algebra_, x, symmetry, probe, workshop_.data_epsilon);
        largest = std::max(
            largest, fraction_of(norm_of_solution(side, symmetry, workshop_.data_epsilon * norm), norm));
        if (largest < limit / 1024 || largest > limit) break;
    }
    return largest;
}

template <class T>
double LinearSolver<T>::estimate_norm(const PreciseSum<T>& residual) {
    const auto growth_of = [&](const PreciseSum<T>& side) {
        return growth_with_margin(side, norm_of_solution(side, Symmetry::none, 0));
    };
    const double general = kronecker_ ? growth_of({algebra_, Probe().matrix<T>(terms_.rows(), terms_.cols())})
                                      : schur_->estimate_norm();
    return std::max(general, growth_of(residual));
}

/// By the attempt that has served. It is infinite if that fails now, and a norm under `negligible` is rough.
template <class T>
double LinearSolver<T>::norm_of_solution(const PreciseSum<T>& c, Symmetry symmetry, double negligible) const {
    PreciseSum<T> x(algebra_, apply_inverse(c, symmetry));
    const bool is_known =
        was_ordinary_ || has_settled(refined(x, c, symmetry, {.error = 0x1p-6, .least_norm = negligible}));
    return is_known ? frobenius_norm(x.rounded()) : std::numeric_limits<double>::infinity();
}

FRANCIS_INSTANTIATE_CLASS(LinearSolver);

}  // namespace francis
