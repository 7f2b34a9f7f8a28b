#include "equations/riccati_scaling.hpp"

#include "dense/norms.hpp"

namespace francis {
namespace {

using Exponents = std::vector<int>;

Exponents negated(Exponents exponents) {
    for (int& exponent : exponents) exponent = -exponent;
    return exponents;
}

template <class T>
Real<T> largest_in_column(ColumnView<T> m, Index j) {
    return largest_in(m.columns({j, j + 1}));
}

/// The equation of state i is multiplied by 2^`rows[i]`, and the state is 2^`states[i]` times the new one.
template <class T>
void change_units(const Algebra<T>& algebra, ScaledRiccati<T>& scaled, const Exponents& rows,
                  const Exponents& states) {
    RiccatiProblem<T>& p = scaled.problem;
    algebra.scale_lines(p.a, rows, states);
    algebra.scale_lines(p.e, rows, states);
    algebra.scale_lines(p.b, rows, {});
    algebra.scale_lines(p.q, states, states);
    algebra.scale_lines(p.s, states, {});
    for (std::size_t i = 0; i < rows.size(); ++i) scaled.exponents[i] += rows[i];
}

template <class T>
Exponents rows_to_unit(ColumnView<T> e) {
    Exponents exponents;
    for (Index i = 0; i < e.rows; ++i)
        exponents.push_back(exponent_to_unit(largest_in(e.row_band({i, i + 1}))));
    return exponents;
}

/// Stands for b r⁻¹ bᴴ, also where r is singular. In discrete time r + bᴴ x b takes the place of r, and x is
/// seldom less than q.
template <class T>
Dense<T> reach_of_inputs(const Algebra<T>& algebra, const RiccatiProblem<T>& p) {
    const Dense<T> cost = algebra.copy_of(p.r);
    if (p.is_discrete())
        algebra.multiply(cost, kernels::Update::add, p.b.adjoint(), algebra.product(p.q, p.b));
    const Dense<T> weighted = algebra.copy_of(p.b);
    for (Index j = 0; j < p.inputs(); ++j) {
        const Real<T> size = cost(j, j) == T{} ? largest_in_column<T>(cost, j) : magnitude(cost(j, j));
        algebra.scale(weighted.columns({j, j + 1}),
                      size > 0 && std::isfinite(size) ? 1 / std::sqrt(size) : 0);
    }
    return algebra.product(weighted, weighted.adjoint(), Structure::hermitian_result);
}

/// The magnitudes in the Hamiltonian matrix that doubling one state's unit multiplies by 2 or 4, or divides.
struct StateWeights {
    double rising = 0;
    double rising_twice = 0;
    double falling = 0;
    double falling_twice = 0;
    /// It is counted on both sides, which keeps a nearly triangular a as it is (James, Langou and Lowery,
    /// 2014).
    double diagonal = 0;

    [[nodiscard]] double after(int step) const {
        const double factor = scaled(1.0, step);
        return (2 * (rising + diagonal) + rising_twice * factor) * factor +
               (2 * (falling + diagonal) + falling_twice / factor) / factor;
    }

    [[nodiscard]] int best_step() const {
        if (rising + rising_twice == 0 || falling + falling_twice == 0) return 0;
        int step = 0;
        for (const int direction : {1, -1}) {
            while (after(step + direction) < 0.95 * after(step)) step += direction;
        }
        return step;
    }
};

template <class T>
StateWeights weights_of_state(const RiccatiProblem<T>& p, ColumnView<T> g, const std::vector<double>& units,
                              Index i) {
    const auto coupling = [&](Index row, Index col) {
        return double(magnitude(p.a(row, col))) + (p.has_e() ? magnitude(p.e(row, col)) : 0);
    };
    const double own = units[std::size_t(i)];
    StateWeights weights{.rising_twice = magnitude(p.q(i, i)) * own * own,
                         .falling_twice = magnitude(g(i, i)) / own / own,
                         .diagonal = magnitude(p.a(i, i))};
    for (Index k = 0; k < p.states(); ++k) {
        if (k == i) continue;
        const double other = units[std::size_t(k)];
        weights.rising += (coupling(k, i) / other + magnitude(p.q(k, i)) * other) * own;
        weights.falling += (coupling(i, k) * other + magnitude(g(k, i)) / other) / own;
    }
    return weights;
}

template <class T>
Exponents balance_states(const RiccatiProblem<T>& p, ColumnView<T> g, const Monitor& monitor) {
    constexpr int most_sweeps = 32;
    constexpr int most_bits = std::numeric_limits<Real<T>>::max_exponent / 4;
    Exponents exponents(std::size_t(p.states()));
    std::vector<double> units(exponents.size(), 1);
    bool has_changed = true;
    for (int sweep = 0; sweep < most_sweeps && std::exchange(has_changed, false); ++sweep) {
        for (std::size_t i = 0; i < units.size(); ++i) {
            const int step = weights_of_state(p, g, units, Index(i)).best_step();
            const int exponent = std::clamp(exponents[i] + step, -most_bits, most_bits);
            has_changed |= std::exchange(exponents[i], exponent) != exponent;
            units[i] = scaled(1.0, exponent);
        }
        monitor.throw_if_stopped();
    }
    return exponents;
}

template <class T>
double size_of_dynamics(const RiccatiProblem<T>& p) {
    const double of_a = frobenius_norm(p.a);
    if (!p.is_discrete()) return of_a;
    return std::max(of_a, p.has_e() ? frobenius_norm(p.e) : std::sqrt(double(p.states())));
}

/// An error δ in the subspace moves the closed loop by about ‖g‖ (1 + ‖x‖²) δ. That is least where g is as
/// large as a or as q, whichever is more, for x is then near 1 or less.
template <class T>
int common_exponent(const RiccatiProblem<T>& p, ColumnView<T> g) {
    const double of_g = frobenius_norm(g);
    const double of_q = frobenius_norm(p.q);
    const double size = std::max(size_of_dynamics(p), std::sqrt(of_g) * std::sqrt(of_q));
    if (size == 0 || !std::isfinite(size)) return 0;
    if (of_g > 0) return (exponent_of(of_g) - exponent_of(size)) / 2;
    return of_q > 0 ? (exponent_of(size) - exponent_of(of_q)) / 2 : 0;
}

/// Gives each column of b, with that of s, about the size of one of a.
template <class T>
void scale_inputs(const Algebra<T>& algebra, const RiccatiProblem<T>& p) {
    const int wanted = exponent_to_unit(size_of_dynamics(p) / std::sqrt(double(p.states())));
    Exponents exponents;
    for (Index j = 0; j < p.inputs(); ++j) {
        const Range input{j, j + 1};
        const double effect =
            std::max(frobenius_norm(p.b.columns(input)), frobenius_norm(p.s.columns(input)));
        const Real<T> cost = largest_in_column<T>(p.r, j);
        // A weak input would otherwise get a cost that overflows.
        const int most = (exponent_to_unit(cost) - wanted) / 2 + std::numeric_limits<Real<T>>::digits / 2;
        const int exponent = effect > 0 ? exponent_to_unit(effect) - wanted : most;
        exponents.push_back(cost > 0 ? std::min(exponent, most) : exponent);
    }
    algebra.scale_lines(p.b, {}, exponents);
    algebra.scale_lines(p.s, {}, exponents);
    algebra.scale_lines(p.r, exponents, exponents);
}

}  // namespace

template <class T>
ScaledRiccati<T> scale_riccati(const Algebra<T>& algebra, const RiccatiProblem<T>& problem,
                               StateUnits units) {
    const auto n = std::size_t(problem.states());
    const auto own = [&](ColumnView<T> m) { return algebra.copy_of(m); };
    ScaledRiccati<T> scaled{{problem.time, own(problem.a), own(problem.b), own(problem.q), own(problem.r),
                             own(problem.e), own(problem.s)},
                            Exponents(n)};
    const RiccatiProblem<T>& p = scaled.problem;
    if (units == StateUnits::as_given) return scaled;
    if (p.has_e() && units == StateUnits::balanced) change_units(algebra, scaled, rows_to_unit<T>(p.e), {});
    const Dense<T> g = reach_of_inputs(algebra, p);
    const auto change_states = [&](const Exponents& states) {
        change_units(algebra, scaled, negated(states), states);
        algebra.scale_lines(g, states, states, -1);
    };
    change_states(Exponents(n, common_exponent<T>(p, g)));
    if (units == StateUnits::balanced && has_finite_entries(g)) {
        change_states(balance_states<T>(p, g, algebra.meter.monitor()));
        change_states(Exponents(n, common_exponent<T>(p, g)));
    }
    scale_inputs(algebra, p);
    return scaled;
}

#define FRANCIS_INSTANTIATE(T) \
    template ScaledRiccati<T> scale_riccati(const Algebra<T>&, const RiccatiProblem<T>&, StateUnits);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
