#include "equations/riccati_residual.hpp"

#include "dense/lu_factors.hpp"
#include "dense/norms.hpp"
#include "dense/precise_inverse.hpp"

namespace francis {
namespace {

/// The equation is `linear` − fᴴ `weight`⁻¹ f = 0.
template <class T>
struct RiccatiTerms {
    PreciseSum<T> linear;
    PreciseSum<T> f;
    PreciseSum<T> weight;
};

template <class T>
RiccatiTerms<T> riccati_terms(const Algebra<T>& algebra, const RiccatiProblem<T>& p, PreciseFactor<T> x) {
    RiccatiTerms<T> terms{{algebra, algebra.zeros(p.states(), p.states())},
                          {algebra, algebra.copy_of(p.s.adjoint())},
                          {algebra, algebra.copy_of(p.r)}};
    std::optional<PreciseSum<T>> with_e;
    const PreciseFactor<T> xe = p.has_e() ? with_e.emplace(algebra, x, p.e).factor() : x;
    if (p.is_discrete()) {
        const PreciseSum<T> xa(algebra, x, p.a);
        terms.linear.add_product(1, p.a.adjoint(), xa.factor());
        if (p.has_e()) terms.linear.add_product(-1, p.e.adjoint(), xe);
        if (!p.has_e()) terms.linear.add(-1, x);
        terms.f.add_product(1, p.b.adjoint(), xa.factor());
        terms.weight.add_product(1, p.b.adjoint(), PreciseSum<T>(algebra, x, p.b).factor());
    } else {
        terms.linear.add_product(1, p.a.adjoint(), xe);
        terms.linear.add_own_adjoint();
        terms.f.add_product(1, p.b.adjoint(), xe);
    }
    terms.linear.add(1, p.q);
    return terms;
}

template <class T>
double size_of_linear_terms(const RiccatiProblem<T>& p, ColumnView<T> closed_loop, double of_x) {
    const double of_a = std::max(frobenius_norm(p.a), frobenius_norm(closed_loop));
    const double of_e = p.has_e() ? frobenius_norm(p.e) : 1;
    return frobenius_norm(p.q) +
           (p.is_discrete() ? of_a * of_x * of_a + of_e * of_x * of_e : 2 * of_a * of_x * of_e);
}

/// In discrete time, r + bᴴ x b loses a tiny r, which alone shares the work among inputs that could replace
/// one another. So this solves for the gain k and the closed loop l together: r k − bᴴ x l = sᴴ, b k + l = a.
template <class T>
std::optional<PreciseSum<T>> gain_beside_loop(const Algebra<T>& algebra, const RiccatiProblem<T>& p,
                                              PreciseFactor<T> x) {
    const Range input{0, p.inputs()};
    const Range state{input.end, input.end + p.states()};
    const Dense<T> identity = algebra.identity(state.end);
    const ColumnView<T> to_inputs = identity.columns(input);
    const ColumnView<T> to_states = identity.columns(state);
    PreciseSum<T> system(algebra, algebra.copy_of(identity));
    algebra.assign(system.rounded().block(input, input), p.r);
    algebra.assign(system.rounded().block(state, input), p.b);
    system.add_product(-1, PreciseSum<T>(algebra, algebra.product(to_inputs, p.b.adjoint()), x).factor(),
                       to_states.adjoint());
    const PreciseSum<T> side(algebra, Dense<T>(state.end, p.states()));
    algebra.assign(side.rounded().row_band(input), p.s.adjoint());
    algebra.assign(side.rounded().row_band(state), p.a);
    const std::optional<PreciseSum<T>> both = PreciseInverse<T>(algebra, std::move(system)).solve(side);
    if (!both) return std::nullopt;
    return PreciseSum<T>(algebra, to_inputs.adjoint(), both->factor());
}

/// For a weight that is ill conditioned.
template <class T>
std::optional<PreciseSum<T>> refined_gain(const Algebra<T>& algebra, const RiccatiProblem<T>& p,
                                          PreciseFactor<T> x, const PreciseSum<T>& f) {
    if (p.is_discrete()) return gain_beside_loop(algebra, p, x);
    return PreciseInverse<T>(algebra, {algebra, algebra.copy_of(p.r)}).solve(f);
}

}  // namespace

/// For any k, the term fᴴ w⁻¹ f is fᴴ k + (w⁻¹ f)ᴴ (f − w k). With k near w⁻¹ f the last factor is small, so
/// the one before it needs no more than the working precision.
template <class T>
std::optional<RiccatiResidual<T>> riccati_residual(const Algebra<T>& algebra,
                                                   const RiccatiProblem<T>& problem, const PreciseSum<T>& x) {
    auto [sum, f, weight] = riccati_terms(algebra, problem, x.factor());
    const LuFactors<T> of_weight(algebra, weight.rounded());
    const bool is_plain = of_weight.is_well_conditioned();
    std::optional<PreciseSum<T>> gain = is_plain ? PreciseSum<T>(algebra, of_weight.solve(f.rounded()))
                                                 : refined_gain(algebra, problem, x.factor(), f);
    if (!gain) return std::nullopt;
    const double quadratic = frobenius_norm(algebra.product(f.rounded().adjoint(), gain->rounded()));
    sum.add_product(-1, f.factor().adjoint(), gain->factor());
    f.add_product(-1, weight.factor(), gain->factor());
    if (is_plain) gain->add(1, of_weight.solve(f.rounded()));
    sum.add(-1, algebra.product(gain->rounded().adjoint(), f.rounded()));
    sum.make_hermitian();

    PreciseSum<T> loop(algebra, algebra.copy_of(problem.a));
    loop.add_product(-1, problem.b, gain->factor());
    if (!has_finite_entries(sum.rounded()) || !has_finite_entries(loop.rounded())) return std::nullopt;
    const double size =
        quadratic + size_of_linear_terms(problem, loop.rounded(), frobenius_norm(x.rounded()));
    Dense<T> slope = is_plain ? of_weight.solve(problem.b.adjoint()) : Dense<T>(0, problem.states());
    return RiccatiResidual<T>{std::move(sum), gain->take_rounded(), std::move(slope), std::move(loop), size};
}

#define FRANCIS_INSTANTIATE(T)                                                                               \
    template std::optional<RiccatiResidual<T>> riccati_residual(const Algebra<T>&, const RiccatiProblem<T>&, \
                                                                const PreciseSum<T>&);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
