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

template <class T>
double radius_of(const std::vector<std::complex<T>>& poles) {
    double radius = 0;
    for (const std::complex<T> pole : poles) radius = std::max<double>(radius, std::abs(pole));
    return radius;
}

/// A matrix's eigenvalues from those of its adjoint. Real pairs keep their order.
template <class T>
std::vector<Complex<T>> of_adjoint(std::vector<Complex<T>> values) {
    for (Complex<T>& value : values) value = is_complex<T> ? conjugate(value) : value;
    return values;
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

/// Forms that have passed the solver's checks have no eigenvalue on the wrong side of the boundary. But
/// dividing by e can leave the loop far larger than its poles, and the pair then has far more of their
/// digits.
template <class T>
void RiccatiNewton<T>::find_poles(RiccatiIterate<T>& iterate, ColumnView<T> closed_loop) const {
    iterate.poles = of_adjoint<T>(iterate.solver->schur().eigenvalues_of_a());
    const double large = std::pow(epsilon_of<T>, -0.125);
    iterate.has_poles_of_pair = of_e_adjoint_.condition() > large &&
                                largest_in(iterate.coefficient.rounded()) > large * radius_of(iterate.poles);
    if (!iterate.has_poles_of_pair) return;
    const std::vector<std::complex<double>> values =
        workshop_.source.qz({of_e_adjoint_.equilibrated(closed_loop.adjoint()),
                             of_e_adjoint_.equilibrated(problem_.e.adjoint()),
                             {},
                             {}});
    iterate.poles = of_adjoint<T>({values.begin(), values.end()});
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
    find_poles(iterate, found->closed_loop.rounded());
    iterate.step.margin = margin_of(problem_.time, iterate.poles);
    if (const std::optional<Obstacle> obstacle = instability(iterate.step.margin)) return *obstacle;
    if (correction.index() != 0)
        return has_clear_margin(iterate) ? Obstacle::ill_conditioned : Obstacle::boundary_eigenvalue;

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

/// Whether the poles are far from the boundary beside their own size, which may be far under the loop's.
template <class T>
bool RiccatiNewton<T>::has_clear_margin(const RiccatiIterate<T>& iterate) const {
    return iterate.step.margin > doubtful_pivot(workshop_.data_epsilon) * radius_of(iterate.poles);
}

/// Whether the last bits of the closed loop cannot move a pole onto the boundary. In doubt, its Gramian must
/// keep a digit.
template <class T>
bool RiccatiNewton<T>::is_firmly_stable(const RiccatiIterate<T>& iterate) const {
    if (has_clear_margin(iterate)) return true;
    const PreciseSum<T> identity(algebra_, algebra_.identity(problem_.states()));
    const auto gramian = iterate.solver->solve(identity, Symmetry::hermitian, Accuracy::rough);
    return gramian.index() == 0 && iterate.solver->determines(std::get<0>(gramian), Symmetry::hermitian);
}

/// x has taken the iterate's step.
template <class T>
bool RiccatiNewton<T>::has_converged(const RiccatiIterate<T>& iterate, ColumnView<T> x,
                                     const NewtonHistory& history) const {
    if (needs_one_last_step(iterate)) return true;
    // A gain without a slope can hang on any digit of x.
    const bool has_settled =
        iterate.gain_correction.rows == problem_.inputs() && has_settled_diagonal<T>(x, iterate.correction);
    if (history.count() > 1 && iterate.step.error <= epsilon_of<T>)
        return has_settled || !history.still_shrinks();
    return history.floor() && is_double<T> &&
           iterate.solver->tolerates(*history.floor(), x, Symmetry::hermitian);
}

template <class T>
auto RiccatiNewton<T>::refine(Dense<T> start) const -> Outcome {
    constexpr int most_steps = 100;
    PreciseSum<T> x(algebra_, std::move(start));
    NewtonHistory history(epsilon_of<T>);
    bool nears_boundary = false;
    bool is_plain = of_e_adjoint_.is_well_conditioned();
    while (history.count() < most_steps && !history.floor()) {
        Outcome outcome = evaluate(x, is_plain ? Division::plain : Division::precise);
        auto* iterate = std::get_if<0>(&outcome);
        if (iterate == nullptr && history.count() == 0) return outcome;
        if (iterate == nullptr) break;
        history.record(iterate->step);
        advance(x, iterate->correction);
        is_plain &= iterate->solver->was_ordinary();
        nears_boundary = history.drifts() && is_near_boundary(*iterate);
        if (!has_converged(*iterate, x.rounded(), history)) continue;
        if (nears_boundary || !is_firmly_stable(*iterate)) return Obstacle::boundary_eigenvalue;
        if (iterate->gain_correction.rows > 0) algebra_.add(iterate->gain, 1, iterate->gain_correction);
        iterate->x = x.take_rounded();
        iterate->steps = history.count();
        return outcome;
    }
    if (nears_boundary) return Obstacle::boundary_eigenvalue;
    return history.is_near() ? Obstacle::inaccurate : Obstacle::no_convergence;
}

/// The forms that serve a step need not have accurate eigenvalues, as those of a chain do not.
template <class T>
std::vector<Complex<T>> RiccatiNewton<T>::poles_of(const RiccatiIterate<T>& solution) const {
    const ColumnView<T> adjoint_loop = solution.coefficient.rounded();
    if (solution.has_poles_of_pair) return solution.poles;
    if (!workshop_.may_balance || has_even_entries(adjoint_loop)) return solution.poles;
    return of_adjoint<T>(workshop_.source.schur(adjoint_loop, Balancing::full).eigenvalues());
}

/// With an e, the norms of the step's two factors are multiplied. The error can be twice Newton's step
/// (Kantorovich's theorem).
template <class T>
double RiccatiNewton<T>::estimate_condition(const RiccatiIterate<T>& solution,
                                            const RiccatiResidual<T>& residual) const {
    const double of_e =
        problem_.has_e() ? frobenius_norm(of_e_adjoint_.solve(algebra_.identity(problem_.states()))) : 1;
    const double norm = frobenius_norm(solution.x);
    const double size = norm > 0 ? residual.size / norm * of_e * of_e
                                 : LinearTerms<T>{problem_.time, solution.coefficient.rounded()}.size();
    return 2 * solution.solver->estimate_norm(side_for(residual.rest, Division::precise)) * size;
}

FRANCIS_INSTANTIATE_CLASS(RiccatiNewton);

}  // namespace francis
