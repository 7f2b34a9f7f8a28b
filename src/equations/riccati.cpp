#include "equations/riccati.hpp"

#include "dense/norms.hpp"
#include "equations/riccati_newton.hpp"
#include "equations/riccati_scaling.hpp"
#include "equations/stable_subspace.hpp"
#include "francis/error.hpp"

namespace francis {
namespace {

struct Attempt {
    Route route;
    bool scales;
    /// Whether q is raised a little, which moves the poles off the boundary. Where rounding has put one on
    /// the wrong side, that still gives Newton's method a stabilising start.
    bool raises_q;
};

constexpr std::array<Attempt, 4> attempts{{{Route::hamiltonian, true, false},
                                           {Route::pencil, true, false},
                                           {Route::pencil, false, false},
                                           {Route::pencil, true, true}}};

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
    if (obstacle == Obstacle::unreachable_mode)
        throw NoSolution(start + "the plant has an unstable mode that its inputs cannot reach");
    throw NoSolution(start + "the equation is so ill conditioned that no digit of one could be trusted");
}

template <class T>
void raise_q(const RiccatiProblem<T>& p) {
    const Real<T> size = std::max({largest_in(p.q), largest_in(p.a), Real<T>(p.is_discrete() ? 1 : 0)});
    add_to_diagonal(p.q, std::sqrt(epsilon_of<T>) * size);
}

template <class T>
std::variant<Dense<T>, Obstacle> first_solution(const Workshop<T>& workshop, const RiccatiProblem<T>& problem,
                                                Attempt attempt) {
    const StateUnits finest = workshop.balancing == Balancing::on ? StateUnits::balanced : StateUnits::common;
    const ScaledRiccati<T> scaled =
        scale_riccati(workshop.algebra, problem, attempt.scales ? finest : StateUnits::as_given);
    if (attempt.raises_q) raise_q(scaled.problem);
    auto found = solve_by_subspace(workshop, scaled.problem, attempt.route);
    const auto* x = std::get_if<Dense<T>>(&found);
    if (x == nullptr) return found;
    if (!(largest_in(*x) < std::sqrt(std::numeric_limits<Real<T>>::max()))) return Obstacle::unreachable_mode;
    const bool is_moderate = largest_in(*x) < 1 / std::sqrt(epsilon_of<T>);
    workshop.algebra.scale_lines(*x, scaled.exponents, scaled.exponents);
    if (has_finite_entries(*x)) return found;
    if (is_moderate)
        throw Overflow("an entry of the solution is too large for its type; scale q, r and s down");
    return Obstacle::unreachable_mode;
}

/// The first that Newton's method brings to half the digits or more, or else the best.
template <class T>
RiccatiIterate<T> best_of_attempts(const Workshop<T>& workshop, const RiccatiProblem<T>& problem,
                                   const RiccatiNewton<T>& newton) {
    std::optional<RiccatiIterate<T>> best;
    Obstacle clearest = Obstacle::ill_conditioned;
    for (const Attempt attempt : attempts) {
        auto start = first_solution(workshop, problem, attempt);
        typename RiccatiNewton<T>::Outcome outcome = Obstacle::ill_conditioned;
        if (auto* x = std::get_if<Dense<T>>(&start)) {
            outcome = newton.refine(std::move(*x));
        } else {
            outcome = std::get<Obstacle>(start);
        }
        if (auto* iterate = std::get_if<RiccatiIterate<T>>(&outcome)) {
            if (!best || iterate->step.error < best->step.error) best = std::move(*iterate);
            if (best->step.error < std::sqrt(epsilon_of<T>)) break;
        } else if (attempt.scales && !attempt.raises_q) {
            clearest = std::max(clearest, std::get<Obstacle>(outcome));
        }
    }
    if (!best) refuse_riccati(clearest, problem.time);
    return std::move(*best);
}

}  // namespace

template <class T>
Regulator<T> solve_riccati_equation(const Workshop<T>& workshop, const RiccatiProblem<T>& problem,
                                    Measures measures) {
    if (!problem.is_discrete() && LuFactors<T>(workshop.algebra, problem.r).is_singular())
        throw NoSolution("r is singular to working precision");
    const RiccatiNewton<T> newton(workshop, problem);
    RiccatiIterate<T> best = best_of_attempts(workshop, problem, newton);
    Regulator<T> regulator{
        {.x = {}, .refinements = best.steps}, std::move(best.gain), best.inverse->eigenvalues_of_a()};
    // They are those of the loop's adjoint.
    for (Complex<T>& pole : regulator.poles) pole = is_complex<T> ? conjugate(pole) : pole;
    if (measures.condition) regulator.solution.condition = newton.estimate_condition(best);
    if (measures.residual) {
        const auto last = riccati_residual(workshop.algebra, problem, best.x);
        regulator.solution.residual =
            last ? fraction_of(frobenius_norm(last->rest), last->size) : best.residual;
    }
    regulator.solution.x = std::move(best.x);
    return regulator;
}

#define FRANCIS_INSTANTIATE(T) \
    template Regulator<T> solve_riccati_equation(const Workshop<T>&, const RiccatiProblem<T>&, Measures);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
