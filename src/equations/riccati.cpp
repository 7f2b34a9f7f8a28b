#include "equations/riccati.hpp"

#include "dense/norms.hpp"
#include "equations/riccati_newton.hpp"
#include "equations/riccati_scaling.hpp"
#include "equations/stable_subspace.hpp"
#include "francis/error.hpp"

namespace francis {
namespace {

struct Attempt {
    /// Without one, Newton's method starts from zero, which stabilises a plant that is stable already.
    std::optional<Route> route;
    bool scales = false;
    /// Whether q is raised a little, which moves the poles off the boundary. Where rounding has put one on
    /// the wrong side, that still gives Newton's method a stabilising start.
    bool raises_q = false;

    /// Whether a start that fails says something of the plant, and not just of the attempt.
    [[nodiscard]] bool is_telling() const { return scales && !raises_q; }
};

constexpr std::array<Attempt, 5> attempts{{{Route::hamiltonian, true, false},
                                           {Route::pencil, true, false},
                                           {Route::pencil, false, false},
                                           {Route::pencil, true, true},
                                           {std::nullopt}}};

[[noreturn]] void refuse_riccati(Obstacle obstacle, TimeDomain time) {
    const std::string start = "there is no stabilising solution, to working precision: ";
    if (obstacle == Obstacle::idle_input)
        throw NoSolution(start + "a combination of the inputs has neither an effect nor a cost");
    if (obstacle == Obstacle::boundary_eigenvalue) {
        throw NoSolution(
            start + "a pole stays on " +
            (time == TimeDomain::discrete ? "the unit circle" : "the imaginary axis") +
            ", as when a mode there is out of the inputs' reach or unseen by q, or the weights are too "
            "far from definite");
    }
    if (obstacle == Obstacle::unstable_loop) {
        throw NoSolution(start +
                         "every feedback that was found leaves the plant unstable, as when it has an "
                         "unstable mode that its inputs cannot reach, or can hardly reach");
    }
    throw NoSolution("the equation is so ill conditioned that no stabilising solution could be verified");
}

template <class T>
void raise_q(const RiccatiProblem<T>& p) {
    const Real<T> size = std::max({largest_in(p.q), largest_in(p.a), Real<T>(p.is_discrete() ? 1 : 0)});
    add_to_diagonal(p.q, std::sqrt(epsilon_of<T>) * size);
}

template <class T>
std::variant<Dense<T>, Obstacle> first_solution(const Workshop<T>& workshop, const RiccatiProblem<T>& problem,
                                                Attempt attempt) {
    if (!attempt.route) return workshop.algebra.zeros(problem.states(), problem.states());
    const StateUnits finest = workshop.may_balance ? StateUnits::balanced : StateUnits::common;
    const ScaledRiccati<T> scaled =
        scale_riccati(workshop.algebra, problem, attempt.scales ? finest : StateUnits::as_given);
    if (attempt.raises_q) raise_q(scaled.problem);
    auto found = solve_by_subspace(workshop, scaled.problem, *attempt.route);
    const auto* x = std::get_if<Dense<T>>(&found);
    if (x == nullptr) return found;
    if (!(largest_in(*x) < std::sqrt(std::numeric_limits<Real<T>>::max()))) return Obstacle::unstable_loop;
    const bool is_moderate = largest_in(*x) < 1 / std::sqrt(epsilon_of<T>);
    workshop.algebra.scale_lines(*x, scaled.exponents, scaled.exponents);
    if (has_finite_entries(*x)) return found;
    if (is_moderate)
        throw Overflow("an entry of the solution is too large for its type; scale q, r and s down");
    return Obstacle::unstable_loop;
}

template <class T>
typename RiccatiNewton<T>::Outcome first_verified(const Workshop<T>& workshop,
                                                  const RiccatiProblem<T>& problem,
                                                  const RiccatiNewton<T>& newton) {
    Obstacle clearest = Obstacle::ill_conditioned;
    for (const Attempt attempt : attempts) {
        auto start = first_solution(workshop, problem, attempt);
        auto outcome = start.index() == 0 ? newton.refine(std::get<0>(std::move(start)))
                                          : typename RiccatiNewton<T>::Outcome(std::get<Obstacle>(start));
        if (outcome.index() == 0) return outcome;
        const Obstacle obstacle = std::get<Obstacle>(outcome);
        if (attempt.is_telling() || obstacle == Obstacle::no_convergence || obstacle == Obstacle::inaccurate)
            clearest = std::max(clearest, obstacle);
    }
    return clearest;
}

/// Where inputs cost less than the rounding of a semidefinite q, the data determine x and not its gain, and
/// Newton's method loses the gain just as it reaches x. A few last bits on the diagonal make q definite.
template <class T>
RiccatiIterate<T> verified_solution(const Workshop<T>& workshop, const RiccatiProblem<T>& problem,
                                    const RiccatiNewton<T>& newton) {
    auto outcome = first_verified(workshop, problem, newton);
    if (outcome.index() == 0) return std::get<0>(std::move(outcome));
    const Obstacle obstacle = std::get<Obstacle>(outcome);
    if (!is_double<T> || !problem.is_discrete() || obstacle == Obstacle::boundary_eigenvalue)
        refuse_riccati(obstacle, problem.time);
    const Dense<T> given = workshop.algebra.copy_of(problem.q);
    const auto part = Real<T>(2 * double(given.rows) * workshop.data_epsilon);
    for (Index i = 0; i < given.rows; ++i) problem.q(i, i) += part * magnitude(given(i, i));
    outcome = first_verified(workshop, problem, newton);
    workshop.algebra.assign(problem.q, given);
    if (outcome.index() != 0) refuse_riccati(obstacle, problem.time);
    return std::get<0>(std::move(outcome));
}

}  // namespace

template <class T>
Regulator<T> solve_riccati_equation(const Workshop<T>& workshop, const RiccatiProblem<T>& problem,
                                    Measures measures) {
    const Algebra<T>& algebra = workshop.algebra;
    if (!problem.is_discrete() && LuFactors<T>(algebra, problem.r).is_singular(workshop.data_epsilon))
        throw NoSolution("r is singular to working precision");
    const RiccatiNewton<T> newton(workshop, problem);
    RiccatiIterate<T> found = verified_solution(workshop, problem, newton);
    Regulator<T> regulator{
        {.x = {}, .refinements = found.steps}, std::move(found.gain), newton.poles_of(found)};
    if (measures.residual || measures.condition) {
        workshop.round_as_data(found.x);
        // The rounded solution may be beyond the equation's reach, though the precise one was not.
        constexpr double unknown = std::numeric_limits<double>::infinity();
        const auto last = riccati_residual<T>(algebra, problem, {algebra, algebra.copy_of(found.x)});
        if (measures.condition)
            regulator.solution.condition = last ? newton.estimate_condition(found, *last) : unknown;
        if (measures.residual)
            regulator.solution.residual =
                last ? fraction_of(frobenius_norm(last->rest.rounded()), last->size) : unknown;
    }
    regulator.solution.x = std::move(found.x);
    return regulator;
}

#define FRANCIS_INSTANTIATE(T) \
    template Regulator<T> solve_riccati_equation(const Workshop<T>&, const RiccatiProblem<T>&, Measures);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
