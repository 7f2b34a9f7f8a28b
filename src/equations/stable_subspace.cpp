#include "equations/stable_subspace.hpp"

#include "dense/lu_factors.hpp"
#include "dense/norms.hpp"
#include "dense/qr_factors.hpp"

namespace francis {
namespace {

/// The conditions for an optimum, h − λ j, have a column and a row for each state, each costate and each
/// input. The inputs' columns of j are zero, and those of h are kept apart.
template <class T>
struct ExtendedPencil {
    Dense<T> h;
    Dense<T> j;
    Dense<T> of_inputs;
};

template <class T>
ExtendedPencil<T> extended_pencil(const Algebra<T>& algebra, const RiccatiProblem<T>& p) {
    const Range state{0, p.states()};
    const Range costate{state.end, 2 * state.end};
    const Range input{costate.end, costate.end + p.inputs()};
    ExtendedPencil<T> pencil{algebra.zeros(input.end, costate.end), algebra.zeros(input.end, costate.end),
                             Dense<T>(input.end, p.inputs())};
    const auto put = [&](ColumnView<T> block, Real<T> sign, Factor<T> m) {
        algebra.assign(block, m);
        if (sign < 0) algebra.scale(block, sign);
    };
    const Dense<T> e = p.has_e() ? algebra.copy_of(p.e) : algebra.identity(p.states());
    put(pencil.h.block(state, state), 1, p.a);
    put(pencil.h.block(costate, state), -1, p.q);
    put(pencil.h.block(input, state), 1, p.s.adjoint());
    put(pencil.j.block(state, state), 1, e);
    // In discrete time the costate runs backwards, so its columns change places between h and j.
    const ColumnView<T> with_a = p.is_discrete() ? pencil.j : pencil.h;
    const ColumnView<T> with_e = p.is_discrete() ? pencil.h : pencil.j;
    put(with_a.block(costate, costate), p.is_discrete() ? 1 : -1, p.a.adjoint());
    put(with_a.block(input, costate), p.is_discrete() ? -1 : 1, p.b.adjoint());
    put(with_e.block(costate, costate), 1, e.adjoint());
    put(pencil.of_inputs.row_band(state), 1, p.b);
    put(pencil.of_inputs.row_band(costate), -1, p.s);
    put(pencil.of_inputs.row_band(input), 1, p.r);
    return pencil;
}

/// A matrix whose eigenvalues on the left belong to the pencil's stable ones.
template <class T>
std::optional<Dense<T>> hamiltonian_matrix(const Algebra<T>& algebra, const RiccatiProblem<T>& p) {
    const LuFactors<T> of_r(algebra, p.r);
    if (!of_r.is_well_conditioned()) return std::nullopt;
    const ExtendedPencil<T> pencil = extended_pencil(algebra, p);
    const Range kept{0, 2 * p.states()};
    const auto eliminate_inputs = [&](ColumnView<T> m) {
        algebra.multiply(m.row_band(kept), kernels::Update::subtract, pencil.of_inputs.row_band(kept),
                         of_r.solve(m.row_band({kept.end, m.rows})));
    };
    const ColumnView<T> h = pencil.h.row_band(kept);
    const ColumnView<T> j = pencil.j.row_band(kept);
    eliminate_inputs(pencil.h);
    if (p.is_discrete()) {
        eliminate_inputs(pencil.j);
        // (λ − 1) / (λ + 1) takes the unit disc to the left half plane.
        algebra.add(h, -1, j);
        algebra.scale(j, 2);
        algebra.add(j, 1, h);
    } else if (!p.has_e()) {
        return algebra.copy_of(h);
    }
    const LuFactors<T> of_j(algebra, j);
    if (!of_j.is_well_conditioned()) return std::nullopt;
    return of_j.solve(h);
}

/// The half of the eigenvalues with the lowest keys. Near the boundary, rounding may have put one on the
/// wrong side, so the boundary itself is left for the closed loop to judge. There is none if a pair would be
/// parted.
std::optional<Selection::Mask> lower_half(const std::vector<double>& keys) {
    if (std::ranges::any_of(keys, [](double key) { return std::isnan(key); })) return std::nullopt;
    std::vector<double> sorted = keys;
    std::ranges::sort(sorted);
    const double first_unstable = sorted[keys.size() / 2];
    if (sorted[keys.size() / 2 - 1] == first_unstable) return std::nullopt;
    Selection::Mask mask;
    for (const double key : keys) mask.push_back(key < first_unstable);
    return mask;
}

template <class T>
std::variant<Dense<T>, Obstacle> basis_by_schur(const Workshop<T>& workshop, const RiccatiProblem<T>& p) {
    const std::optional<Dense<T>> h = hamiltonian_matrix(workshop.algebra, p);
    if (!h || !has_finite_entries(*h)) return Obstacle::ill_conditioned;
    workshop.algebra.scale_by_power(*h, scaling_exponent(largest_in(*h)));
    SchurFactors<T> factors = workshop.source.schur(*h, Balancing::off);
    std::vector<double> keys;
    for (const Complex<T> value : factors.eigenvalues()) keys.push_back(value.real());
    const std::optional<Selection::Mask> stable = lower_half(keys);
    if (!stable || !workshop.source.reorder(factors, *stable)) return Obstacle::boundary_eigenvalue;
    return std::move(factors.q);
}

/// Combines the rows so that the last 2n have nothing of the inputs. Returns false if that leaves more.
template <class T>
bool compress_inputs(const Algebra<T>& algebra, const ExtendedPencil<T>& pencil) {
    const ColumnView<T> columns = pencil.of_inputs;
    if (columns.cols == 0) return true;
    for (Index k = 0; k < columns.cols; ++k)
        scale(columns.columns({k, k + 1}).view(), exponent_to_unit(largest_in(columns.columns({k, k + 1}))));
    const Monitor& monitor = algebra.meter.monitor();
    QrFactors<T> factors(algebra.context, columns.rows, band_rows / 3);
    RankRule rule(columns.rows, epsilon_of<T>, frobenius_norm(columns));
    if (factors.factor_with_pivots(columns, rule, monitor) < columns.cols) return false;
    factors.multiply_left_adjoint(pencil.h, monitor);
    factors.multiply_left_adjoint(pencil.j, monitor);
    return true;
}

template <class T>
std::variant<Dense<T>, Obstacle> basis_by_qz(const Workshop<T>& workshop, const RiccatiProblem<T>& p) {
    const ExtendedPencil<T> extended = extended_pencil(workshop.algebra, p);
    if (!has_finite_entries(extended.of_inputs)) return Obstacle::ill_conditioned;
    if (!compress_inputs(workshop.algebra, extended)) return Obstacle::idle_input;
    const Range kept{p.inputs(), extended.h.rows};
    Dense<T> z(kept.size(), kept.size());
    const Pencil<T> pencil{extended.h.row_band(kept), extended.j.row_band(kept), {}, z};
    if (!has_finite_entries(pencil.a) || !has_finite_entries(pencil.b)) return Obstacle::ill_conditioned;
    std::vector<double> keys;
    for (const std::complex<double> value : workshop.source.qz(pencil))
        keys.push_back(p.is_discrete() ? std::abs(value) : value.real());
    const std::optional<Selection::Mask> stable = lower_half(keys);
    if (!stable || !workshop.source.reorder(pencil, *stable)) return Obstacle::boundary_eigenvalue;
    return z;
}

}  // namespace

/// The subspace is that of [u; v], with x e u = v.
template <class T>
std::variant<Dense<T>, Obstacle> solve_by_subspace(const Workshop<T>& workshop,
                                                   const RiccatiProblem<T>& problem, Route route) {
    const Algebra<T>& algebra = workshop.algebra;
    const auto found =
        route == Route::hamiltonian ? basis_by_schur(workshop, problem) : basis_by_qz(workshop, problem);
    if (const auto* obstacle = std::get_if<Obstacle>(&found)) return *obstacle;
    const auto& basis = std::get<Dense<T>>(found);
    const Range state{0, problem.states()};
    const ColumnView<T> u = basis.block(state, state);
    if (problem.has_e()) algebra.assign(u, algebra.product(problem.e, u));
    const LuFactors<T> of_u(algebra, u.adjoint());
    if (!std::isfinite(of_u.condition())) return Obstacle::unstable_loop;
    Dense<T> x = of_u.solve(basis.block({state.end, basis.rows}, state).adjoint());
    algebra.make_hermitian(x);
    return x;
}

#define FRANCIS_INSTANTIATE(T)                                                      \
    template std::variant<Dense<T>, Obstacle> solve_by_subspace(const Workshop<T>&, \
                                                                const RiccatiProblem<T>&, Route);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
