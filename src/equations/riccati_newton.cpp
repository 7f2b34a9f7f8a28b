#include "equations/riccati_newton.hpp"

#include "dense/even_entries.hpp"
#include "francis/error.hpp"

namespace francis {
namespace {

template <class T>
double margin_of(TimeDomain time, const std::vector<std::complex<T>>& poles) {
    double margin = std::numeric_limits<double>::infinity();
    for (const std::complex<double> pole : poles)
        margin = std::min(margin, time == TimeDomain::discrete ? 1 - std::abs(pole) : -pole.real());
    return margin;
}

/// Whether each state's own entry of x has half its digits. The gain can hang on one that is far below the
/// norm.
template <class T>
bool has_settled_diagonal(ColumnView<T> x, ColumnView<T> correction) {
    const double least = epsilon_of<T> * largest_in(x);
    for (Index i = 0; i < x.rows; ++i) {
        if (magnitude(correction(i, i)) > std::sqrt(epsilon_of<T>) * (magnitude(x(i, i)) + least))
            return false;
    }
    return true;
}

}  // namespace

template <class T>
RiccatiNewton<T>::RiccatiNewton(const Workshop<T>& workshop, const RiccatiProblem<T>& problem)
    : workshop_(workshop),
      algebra_(workshop.algebra),
      problem_(problem),
      of_e_adjoint_(algebra_, problem.e.adjoint()) {
    if (of_e_adjoint_.is_singular(workshop.data_epsilon))
        throw NoSolution("e is singular to working precision");
    size_of_plant_ =
        problem.has_e() ? largest_in(of_e_adjoint_.solve(problem.a.adjoint())) : largest_in(problem.a);
}

/// e⁻ᴴ m.
template <class T>
PreciseSum<T> RiccatiNewton<T>::without_e(PreciseSum<T> m, Division division) const {
    if (!problem_.has_e()) return m;
    PreciseSum<T> quotient(algebra_, of_e_adjoint_.solve(m.rounded()));
    if (division == Division::plain) return quotient;
    m.add_product(-1, problem_.e.adjoint(), quotient.rounded());
    quotient.add(1, of_e_adjoint_.solve(m.rounded()));
    return quotient;
}

/// The right side of the equation for the step that removes this residual.
template <class T>
PreciseSum<T> RiccatiNewton<T>::side_for(const PreciseSum<T>& residual, Division division) const {
    PreciseSum<T> side = without_e(residual.adjoint(), division);
    if (problem_.has_e()) (side = without_e(side.adjoint(), division)).make_hermitian();
    if (!problem_.is_discrete()) side.scale(-1);
    return side;
}

template <class T>
std::optional<Obstacle> RiccatiNewton<T>::instability(double margin) const {
    if (margin > 0) return std::nullopt;
    const double near =
        doubtful_pivot(workshop_.data_epsilon) * (problem_.is_discrete() ? 1 : size_of_plant_);
    return -margin <= near ? Obstacle::boundary_eigenvalue : Obstacle::unstable_loop;
}

template <class T>
auto RiccatiNewton<T>::evaluate(const PreciseSum<T>& x, Division division) const -> Outcome {
    std::optional<RiccatiResidual<T>> found = riccati_residual(algebra_, problem_, x);
    if (!found) return Obstacle::ill_conditioned;
    RiccatiIterate<T> iterate{std::move(found->gain), without_e(found->closed_loop.adjoint(), division)};
    const PreciseSum<T> side = side_for(found->rest, division);
    // A loop whose square overflows is stable in discrete time by no margin that rounding would leave.
    const double most = std::pow(std::numeric_limits<Real<T>>::max(), problem_.is_discrete() ? 0.2 : 0.9);
    if (!(largest_in(iterate.coefficient.rounded()) < most) || !has_finite_entries(side.rounded()))
        return Obstacle::ill_conditioned;

    iterate.solver = std::make_unique<LinearSolver<T>>(
        workshop_,
        LinearTerms<T>{problem_.time, iterate.coefficient.rounded(), {}, iterate.coefficient.rest()});
    auto correction = iterate.solver->solve(side, Symmetry::hermitian, Accuracy::rough);
    // Forms that have passed the solver's checks have no eigenvalue on the wrong side of the boundary.
    iterate.step.margin = margin_of(problem_.time, iterate.solver->schur().eigenvalues_of_a());
    if (const std::optional<Obstacle> obstacle = instability(iterate.step.margin)) return *obstacle;
    if (correction.index() != 0)
        return is_near_boundary(iterate) ? Obstacle::boundary_eigenvalue : Obstacle::ill_conditioned;

    iterate.correction = std::get<0>(std::move(correction));
    iterate.gain_correction = algebra_.product(found->gain_slope, iterate.correction);
    if (problem_.is_discrete() || problem_.has_e()) {
        const ColumnView<T> last =
            problem_.is_discrete() ? found->closed_loop.rounded() : ColumnView<T>(problem_.e);
        iterate.gain_correction = algebra_.product(iterate.gain_correction, last);
    }
    iterate.step.length = frobenius_norm(iterate.correction);
    iterate.step.error =
        fraction_of(iterate.step.length, std::max(iterate.step.length, frobenius_norm(x.rounded())));
    return iterate;
}

/// Where the solution is zero, or tiny beside the first guess, a step leaves only its own rounding errors.
template <class T>
void RiccatiNewton<T>::advance(PreciseSum<T>& x, ColumnView<T> correction) const {
    const double before = frobenius_norm(x.rounded());
    x.add(1, correction);
    if (frobenius_norm(x.rounded()) < std::sqrt(epsilon_of<T>) * before) x.scale(0);
}

template <class T>
bool RiccatiNewton<T>::is_near_boundary(const RiccatiIterate<T>& iterate) const {
    const double size = std::max<double>(size_of_plant_, largest_in(iterate.coefficient.rounded()));
    return iterate.step.margin <
           doubtful_pivot(workshop_.data_epsilon) * (problem_.is_discrete() ? 1 + size * size : size);
}

/// Whether its correction can be trusted without another closed loop. What that leaves is about the square of
/// the error, and it hardly moves the poles.
template <class T>
bool RiccatiNewton<T>::needs_one_last_step(const RiccatiIterate<T>& iterate) const {
    if (!iterate.solver->was_ordinary() || iterate.gain_correction.rows == 0 || is_near_boundary(iterate))
        return false;
    if (iterate.step.error <= epsilon_of<T>) return true;
    const double most = std::pow(epsilon_of<T>, 0.75);
    const double moved = frobenius_norm(problem_.b) * frobenius_norm(iterate.gain_correction);
    return iterate.step.error <= most && !problem_.has_e() &&
           moved <=
               most * frobenius_norm(iterate.coefficient.rounded()) * std::sqrt(double(problem_.inputs()));
}

/// Whether the last bits of the closed loop cannot move a pole onto the boundary: the poles are far from it
/// beside their own size, or the loop's Gramian keeps a digit.
template <class T>
bool RiccatiNewton<T>::is_firmly_stable(const RiccatiIterate<T>& iterate) const {
    double radius = 0;
    for (const Complex<T> pole : iterate.solver->schur().eigenvalues_of_a())
        radius = std::max<double>(radius, std::abs(pole));
    if (iterate.step.margin > doubtful_pivot(workshop_.data_epsilon) * radius) return true;
    const PreciseSum<T> identity(algebra_, algebra_.identity(problem_.states()));
    const auto gramian = iterate.solver->solve(identity, Symmetry::hermitian, Accuracy::rough);
    return gramian.index() == 0 && iterate.solver->determines(std::get<0>(gramian), Symmetry::hermitian);
}

/// x has taken the iterate's step. As for a linear equation, a floor must be under what the data's last bits
/// do.
template <class T>
bool RiccatiNewton<T>::has_converged(const RiccatiIterate<T>& iterate, ColumnView<T> x,
                                     const NewtonHistory& history) const {
    if (needs_one_last_step(iterate)) return true;
    if (history.count() > 1 && iterate.step.error <= epsilon_of<T>)
        return !history.still_shrinks() || has_settled_diagonal<T>(x, iterate.correction);
    if (!history.floor() || !is_double<T>) return false;
    const double moved = iterate.solver->sensitivity(x, Symmetry::hermitian);
    return *history.floor() <= moved && std::isfinite(moved);
}

template <class T>
auto RiccatiNewton<T>::refine(Dense<T> start) const -> Outcome {
    PreciseSum<T> x(algebra_, std::move(start));
    NewtonHistory history(epsilon_of<T>);
    constexpr int most_steps = 100;
    for (Division division = Division::plain; history.count() < most_steps;) {
        Outcome outcome = evaluate(x, division);
        auto* iterate = std::get_if<0>(&outcome);
        if (iterate == nullptr && history.count() == 0) return outcome;
        if (iterate == nullptr) break;
        history.record(iterate->step);
        advance(x, iterate->correction);
        if (!iterate->solver->was_ordinary()) division = Division::precise;
        if (!has_converged(*iterate, x.rounded(), history)) {
            if (history.floor()) break;
            continue;
        }
        if ((history.drifts() && is_near_boundary(*iterate)) || !is_firmly_stable(*iterate))
            return Obstacle::boundary_eigenvalue;
        if (iterate->gain_correction.rows > 0) algebra_.add(iterate->gain, 1, iterate->gain_correction);
        iterate->x = x.take_rounded();
        iterate->steps = history.count();
        return outcome;
    }
    return history.drifts() ? Obstacle::boundary_eigenvalue : Obstacle::no_convergence;
}

/// The forms that serve a step need not have accurate eigenvalues, as those of a chain do not.
template <class T>
std::vector<Complex<T>> RiccatiNewton<T>::poles_of(const RiccatiIterate<T>& solution) const {
    const ColumnView<T> adjoint_loop = solution.coefficient.rounded();
    std::vector<Complex<T>> poles = workshop_.may_balance && !has_even_entries(adjoint_loop)
                                        ? workshop_.source.schur(adjoint_loop, Balancing::full).eigenvalues()
                                        : solution.solver->schur().eigenvalues_of_a();
    for (Complex<T>& pole : poles) pole = is_complex<T> ? conjugate(pole) : pole;
    return poles;
}

/// With an e, the norms of the step's two factors are multiplied.
template <class T>
double RiccatiNewton<T>::estimate_condition(const RiccatiIterate<T>& solution,
                                            const RiccatiResidual<T>& residual) const {
    const double of_e =
        problem_.has_e() ? frobenius_norm(of_e_adjoint_.solve(algebra_.identity(problem_.states()))) : 1;
    const double norm = frobenius_norm(solution.x);
    const double size = norm > 0 ? residual.size / norm * of_e * of_e
                                 : LinearTerms<T>{problem_.time, solution.coefficient.rounded()}.size();
    return solution.solver->estimate_norm(side_for(residual.rest, Division::precise)) * size;
}

FRANCIS_INSTANTIATE_CLASS(RiccatiNewton);

}  // namespace francis
