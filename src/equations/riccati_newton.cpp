#include "equations/riccati_newton.hpp"

#include "dense/norms.hpp"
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

/// Towards a solution with a pole on the boundary, each step only halves the error, and the margin with it.
bool drifts_between(const NewtonStep& before, const NewtonStep& after) {
    return after.length > before.length / 4 && std::abs(after.margin - before.margin) > after.margin / 4;
}

}  // namespace

template <class T>
RiccatiNewton<T>::RiccatiNewton(const Workshop<T>& workshop, const RiccatiProblem<T>& problem)
    : workshop_(workshop),
      algebra_(workshop.algebra),
      problem_(problem),
      of_e_adjoint_(algebra_, problem.e.adjoint()) {
    if (of_e_adjoint_.is_singular()) throw NoSolution("e is singular to working precision");
    size_of_plant_ = largest_in(without_e(problem.a.adjoint()));
}

/// e⁻ᴴ m.
template <class T>
Dense<T> RiccatiNewton<T>::without_e(Factor<T> m) const {
    return problem_.has_e() ? of_e_adjoint_.solve(m) : algebra_.copy_of(m);
}

template <class T>
auto RiccatiNewton<T>::evaluate(Dense<T> x) const -> Outcome {
    std::optional<RiccatiResidual<T>> found = riccati_residual(algebra_, problem_, x);
    if (!found) return Obstacle::inaccurate;
    RiccatiIterate<T> iterate{
        std::move(x), std::move(found->gain), without_e(found->closed_loop.adjoint()), {}};
    iterate.size_of_terms = found->size;
    iterate.residual = fraction_of(frobenius_norm(found->rest), found->size);
    const Dense<T> side = without_e(without_e(found->rest).adjoint());
    // A loop whose square overflows is stable in discrete time by no margin that rounding would leave.
    const double most = std::pow(std::numeric_limits<Real<T>>::max(), problem_.is_discrete() ? 0.2 : 0.9);
    if (!(largest_in(iterate.coefficient) < most) || !has_finite_entries(side)) return Obstacle::inaccurate;

    iterate.inverse = std::make_unique<SchurInverse<T>>(
        workshop_, problem_.time, workshop_.source.schur(iterate.coefficient, workshop_.balancing),
        std::nullopt);
    iterate.step.margin = margin_of(problem_.time, iterate.inverse->eigenvalues_of_a());
    if (!(iterate.step.margin > 0)) {
        const bool is_near =
            -iterate.step.margin < doubtful_pivot<T>() * (problem_.is_discrete() ? 1 : size_of_plant_);
        return is_near || iterate.step.margin == 0 ? Obstacle::boundary_eigenvalue
                                                   : Obstacle::unreachable_mode;
    }
    algebra_.make_hermitian(side);
    if (!problem_.is_discrete()) algebra_.scale(side, -1);
    iterate.correction = iterate.inverse->solve(side, Symmetry::hermitian);
    iterate.gain_correction = algebra_.product(found->gain_slope, iterate.correction);
    if (problem_.is_discrete() || problem_.has_e())
        iterate.gain_correction = algebra_.product(iterate.gain_correction,
                                                   problem_.is_discrete() ? found->closed_loop : problem_.e);
    iterate.step.length = frobenius_norm(iterate.correction);
    iterate.step.error =
        fraction_of(iterate.step.length, std::max(iterate.step.length, frobenius_norm(iterate.x)));
    return iterate;
}

/// Where the solution is zero, or tiny beside the first guess, a step leaves only its own rounding errors.
template <class T>
Dense<T> RiccatiNewton<T>::next_after(const RiccatiIterate<T>& iterate) const {
    Dense<T> x = algebra_.copy_of(iterate.x);
    algebra_.add(x, 1, iterate.correction);
    if (frobenius_norm(x) < std::sqrt(epsilon_of<T>) * frobenius_norm(iterate.x))
        fill_entries(x.view(), T{0});
    return x;
}

template <class T>
bool RiccatiNewton<T>::is_near_boundary(const RiccatiIterate<T>& iterate) const {
    const double size = std::max<double>(size_of_plant_, largest_in(iterate.coefficient));
    return iterate.step.margin < doubtful_pivot<T>() * (problem_.is_discrete() ? 1 + size * size : size);
}

/// Whether its correction can be trusted without another closed loop. What that leaves is about the square of
/// the error, and it hardly moves the poles.
template <class T>
bool RiccatiNewton<T>::needs_one_last_step(const RiccatiIterate<T>& iterate) const {
    if (iterate.step.error <= epsilon_of<T>) return true;
    const double most = std::pow(epsilon_of<T>, 0.75);
    const double moved = frobenius_norm(problem_.b) * frobenius_norm(iterate.gain_correction);
    return iterate.step.error <= most && !problem_.has_e() && !is_near_boundary(iterate) &&
           moved <= most * frobenius_norm(iterate.coefficient) * std::sqrt(double(problem_.inputs()));
}

template <class T>
auto RiccatiNewton<T>::refine(Dense<T> x) const -> Outcome {
    // Far from the solution a step may only halve the error.
    constexpr int most_steps = std::numeric_limits<Real<T>>::digits;
    Outcome first = evaluate(std::move(x));
    if (std::holds_alternative<Obstacle>(first)) return first;
    RiccatiIterate<T> best = std::get<0>(std::move(first));
    const double most_residual = std::max(best.residual, 4.0 * epsilon_of<T>);
    NewtonStep last = best.step;
    bool drifts = true;
    x = next_after(best);
    for (int steps = 1; steps <= most_steps; ++steps) {
        if (needs_one_last_step(best) && (steps > 1 || !is_near_boundary(best))) break;
        Outcome outcome = evaluate(std::move(x));
        auto* next = std::get_if<0>(&outcome);
        if (next == nullptr) break;
        const NewtonStep before = std::exchange(last, next->step);
        if (steps == 1 || before.error > 16 * epsilon_of<T>) drifts = drifts_between(before, last);
        x = next_after(*next);
        next->steps = steps;
        if (last.error <= best.step.error && next->residual <= most_residual) best = std::move(*next);
        // The first step may overshoot.
        if (steps > 1 && !(last.length < 0.9 * before.length)) break;
    }
    return vouch_for(std::move(best), drifts);
}

template <class T>
auto RiccatiNewton<T>::vouch_for(RiccatiIterate<T> iterate, bool drifts) const -> Outcome {
    if (!(iterate.step.error < hopeless_correction && iterate.residual < std::sqrt(epsilon_of<T>)))
        return Obstacle::inaccurate;
    const LinearTerms<T> terms{problem_.time, iterate.coefficient};
    if (is_near_boundary(iterate) && (drifts || terms.is_singular(algebra_, *iterate.inverse)))
        return Obstacle::boundary_eigenvalue;
    if (needs_one_last_step(iterate)) {
        algebra_.add(iterate.x, 1, iterate.correction);
        algebra_.add(iterate.gain, 1, iterate.gain_correction);
        ++iterate.steps;
    }
    return iterate;
}

/// With an e, this is a bound: the norms of the step's two factors are multiplied.
template <class T>
double RiccatiNewton<T>::estimate_condition(RiccatiIterate<T>& iterate) const {
    const double of_e =
        problem_.has_e() ? frobenius_norm(without_e(algebra_.identity(problem_.states()))) : 1;
    const double norm = frobenius_norm(iterate.x);
    const double size = norm > 0 ? iterate.size_of_terms / norm * of_e * of_e
                                 : LinearTerms<T>{problem_.time, iterate.coefficient}.size();
    return iterate.inverse->estimate_norm() * size;
}

FRANCIS_INSTANTIATE_CLASS(RiccatiNewton);

}  // namespace francis
