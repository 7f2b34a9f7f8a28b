#include "equations/riccati_residual.hpp"

#include "dense/lu_factors.hpp"
#include "dense/norms.hpp"
#include "dense/precise_sum.hpp"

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
RiccatiTerms<T> riccati_terms(const Algebra<T>& algebra, const RiccatiProblem<T>& p, ColumnView<T> x) {
    RiccatiTerms<T> terms{{algebra, algebra.zeros(x.rows, x.cols)},
                          {algebra, algebra.copy_of(p.s.adjoint())},
                          {algebra, algebra.copy_of(p.r)}};
    std::optional<PreciseSum<T>> with_e;
    const PreciseFactor<T> xe = p.has_e() ? with_e.emplace(algebra, x, p.e).factor() : PreciseFactor<T>(x);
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
double size_of_linear_terms(const RiccatiProblem<T>& p, ColumnView<T> closed_loop, ColumnView<T> x) {
    const double of_a = std::max(frobenius_norm(p.a), frobenius_norm(closed_loop));
    const double of_e = p.has_e() ? frobenius_norm(p.e) : 1;
    const double of_x = frobenius_norm(x);
    return frobenius_norm(p.q) +
           (p.is_discrete() ? of_a * of_x * of_a + of_e * of_x * of_e : 2 * of_a * of_x * of_e);
}

}  // namespace

/// With k near w⁻¹ f, the term fᴴ w⁻¹ f is fᴴ k + kᴴ (f − w k) but for the square of the error in k.
template <class T>
std::optional<RiccatiResidual<T>> riccati_residual(const Algebra<T>& algebra,
                                                   const RiccatiProblem<T>& problem, ColumnView<T> x) {
    auto [sum, f, weight] = riccati_terms(algebra, problem, x);
    const LuFactors<T> of_weight(algebra, weight.rounded());
    if (!std::isfinite(of_weight.condition())) return std::nullopt;
    Dense<T> gain = of_weight.solve(f.rounded());
    const double quadratic = frobenius_norm(algebra.product(f.rounded().adjoint(), gain));
    sum.add_product(-1, f.factor().adjoint(), gain);
    f.add_product(-1, weight.factor(), gain);
    sum.add(-1, algebra.product(gain.adjoint(), f.rounded()));
    algebra.make_hermitian(sum.rounded());
    algebra.add(gain, 1, of_weight.solve(f.rounded()));

    PreciseSum<T> loop(algebra, algebra.copy_of(problem.a));
    loop.add_product(-1, problem.b, gain);
    const double size = quadratic + size_of_linear_terms(problem, loop.rounded(), x);
    if (!has_finite_entries(sum.rounded()) || !has_finite_entries(loop.rounded())) return std::nullopt;
    return RiccatiResidual<T>{sum.take_rounded(), std::move(gain), of_weight.solve(problem.b.adjoint()),
                              loop.take_rounded(), size};
}

#define FRANCIS_INSTANTIATE(T)                                                                               \
    template std::optional<RiccatiResidual<T>> riccati_residual(const Algebra<T>&, const RiccatiProblem<T>&, \
                                                                ColumnView<T>);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
