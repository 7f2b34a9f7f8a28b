#include "functions/function_check.hpp"

#include "dense/probe.hpp"
#include "dense/refinement.hpp"
#include "functions/function_residual.hpp"
#include "functions/triangular_log.hpp"
#include "functions/triangular_root.hpp"

namespace francis {
namespace {

/// Overwrites e with the d of u d + d u = e. Where u ends in a block of zeros, there is no such d for every
/// e, and this one keeps the rank of u + d.
template <class T>
bool differentiate_root(const Workshop<T>& workshop, ColumnView<T> u, Index zeros, ColumnView<T> e) {
    using Update = kernels::Update;
    const Algebra<T>& algebra = workshop.algebra;
    const Range top{0, u.rows - zeros};
    const Range end{top.end, u.rows};
    const auto solve = [&](Range rows, Range cols, ColumnView<T> c) {
        return solve_between<T>(algebra, workshop.tuning.tile, u.block(rows, rows), u.block(cols, cols), c);
    };
    const ColumnView<T> coupling = u.block(top, end);
    const Dense<T> z = algebra.copy_of(coupling);
    if (!solve(end, top, e.block(end, top)) || !solve(top, end, z)) return false;
    algebra.multiply(e.block(top, top), Update::subtract, coupling, e.block(end, top));
    if (!solve(top, top, e.block(top, top))) return false;
    algebra.multiply(e.block(end, end), Update::assign, e.block(end, top), z);
    algebra.multiply(e.block(top, end), Update::subtract, e.block(top, top), coupling);
    algebra.multiply(e.block(top, end), Update::subtract, coupling, e.block(end, end));
    return solve(top, end, e.block(top, end));
}

/// Overwrites e with the derivative of the logarithm at t in that direction. It is the corner of the
/// logarithm of [t e; 0 t] (Mathias, 1996).
template <class T>
bool differentiate_log(const Workshop<T>& workshop, ColumnView<T> t, ColumnView<T> e) {
    const Algebra<T>& algebra = workshop.algebra;
    const Range top{0, t.rows};
    const Range end{top.end, 2 * top.end};
    const Dense<T> both = algebra.zeros(end.end, end.end);
    algebra.assign(both.block(top, top), t);
    algebra.assign(both.block(end, end), t);
    algebra.assign(both.block(top, end), e);
    // A slight corner costs no further roots.
    const int exponent = exponent_to_unit(largest_in(e)) + exponent_of(largest_in(t) * epsilon_of<T>);
    algebra.scale_by_power(both.block(top, end), exponent);
    const std::optional<Dense<T>> log = triangular_log<T>(algebra, workshop.tuning.tile, {both},
                                                          [](ColumnView<T> /*root*/, int /*exponent*/) {});
    if (!log) return false;
    algebra.assign(e, log->block(top, end));
    algebra.scale_by_power(e, -exponent);
    return true;
}

/// The change in the value for this change in the argument, both in the caller's units. It is not finite if
/// it overflows.
template <class T, class Differentiate>
Dense<T> derivative_of(const Algebra<T>& algebra, const FunctionArgument<T>& argument, Dense<T> change,
                       const Differentiate& differentiate) {
    const SchurFactors<T>& factors = argument.factors;
    algebra.change_units(change, factors.balancing, -1);
    Dense<T> e = algebra.product(factors.q.adjoint(), algebra.product(change, factors.q));
    if (!has_finite_entries(e) || !differentiate(e)) {
        fill_entries(e.view(), not_a_number<T>());
        return e;
    }
    Dense<T> result = algebra.product(algebra.product(factors.q, e), factors.q.adjoint());
    algebra.change_units(result, factors.balancing, 1);
    return result;
}

/// Rounding splits a defective eigenvalue at zero or on the cut, and the root of what results is huge and
/// means nothing. A root may also be huge and right. What the last bits of the argument do to it tells which.
constexpr double most_sensitivity = 0x1p-6;

template <class T, class Residual, class Differentiate>
std::optional<Dense<T>> verified(const Workshop<T>& workshop, const FunctionArgument<T>& argument,
                                 Dense<T> first, bool is_modest, const Residual& residual_of,
                                 const Differentiate& differentiate) {
    const Algebra<T>& algebra = workshop.algebra;
    Probe probe;
    const auto sensitivity = [&](ColumnView<T> x) {
        Dense<T> change = probe.last_bits_of(algebra.copy_of(argument.a), workshop.data_epsilon);
        return fraction_of(frobenius_norm(derivative_of(algebra, argument, std::move(change), differentiate)),
                           frobenius_norm(x));
    };
    PreciseSum<T> x(algebra, algebra.copy_of(first));
    // Far from normality, a step can be no more than the rounding of x, magnified, and the next undoes it.
    const Refinement refinement =
        refine(x, {epsilon_of<T>, argument.is_hermitian}, [&](const PreciseSum<T>& near) {
            Correction<T> rest = residual_of(near);
            return Correction<T>{derivative_of(algebra, argument, std::move(rest.step), differentiate),
                                 rest.least_length};
        });
    if (refinement.has_converged) {
        if (!is_modest && !(sensitivity(x.rounded()) <= most_sensitivity)) return std::nullopt;
        return x.take_rounded();
    }
    // Beside the cut, a derivative can be too steep for the steps to converge. The first value then stands if
    // it is as accurate as the data allow, unless there is still the attempt in double precision.
    if (!is_double<T>) return std::nullopt;
    const double moved = std::max({sensitivity(first), sensitivity(first), sensitivity(first)});
    const double error = refinement.first_error;
    const bool is_determined = is_modest ? std::isfinite(moved) : std::max(moved, error) <= most_sensitivity;
    const double allowed = std::max(16 * moved, double(argument.a.rows) * workshop.data_epsilon);
    if (!is_determined || !(error <= allowed) || !argument.keeps_errors_small(first)) return std::nullopt;
    return first;
}

}  // namespace

template <class T>
std::optional<Dense<T>> verified_root(const Workshop<T>& workshop, const FunctionArgument<T>& argument,
                                      ColumnView<T> u) {
    const Algebra<T>& algebra = workshop.algebra;
    Dense<T> first = argument.from_form(algebra, u);
    const double norm = frobenius_norm(first);
    // Only a root that no rounding has touched may be so large that its residual cannot be formed.
    if (!(norm < std::sqrt(std::numeric_limits<Real<T>>::max()) / 4))
        return argument.factors.is_exact() ? std::optional(std::move(first)) : std::nullopt;
    // What was cleared from the argument stays in every residual.
    const double cleared =
        argument.zeros > 0 ? std::sqrt(workshop.data_epsilon) * frobenius_norm(argument.a) : 0;
    const auto residual_of = [&](const PreciseSum<T>& x) {
        Dense<T> rest = root_residual<T>(algebra, argument.a, x.factor());
        const double excess = std::max(0.0, frobenius_norm(rest) - cleared);
        return Correction<T>{std::move(rest), fraction_of(excess, 2 * norm)};
    };
    const bool is_modest = is_modest_root(u, largest_in(argument.factors.t), workshop.data_epsilon);
    return verified(workshop, argument, std::move(first), is_modest, residual_of,
                    [&](ColumnView<T> e) { return differentiate_root(workshop, u, argument.zeros, e); });
}

template <class T>
std::optional<Dense<T>> verified_log(const Workshop<T>& workshop, const FunctionArgument<T>& argument,
                                     ColumnView<T> x) {
    const Algebra<T>& algebra = workshop.algebra;
    const Dense<T> balanced = algebra.copy_of(x);
    algebra.change_units(balanced, argument.factors.balancing, -1);
    const double size = frobenius_norm(balanced);
    const auto residual_of = [&](const PreciseSum<T>& near) {
        return Correction<T>{log_residual<T>(algebra, argument.a, near, size)};
    };
    return verified(workshop, argument, algebra.copy_of(x), true, residual_of,
                    [&](ColumnView<T> e) { return differentiate_log<T>(workshop, argument.factors.t, e); });
}

#define FRANCIS_INSTANTIATE(T)                                                                     \
    template std::optional<Dense<T>> verified_root(const Workshop<T>&, const FunctionArgument<T>&, \
                                                   ColumnView<T>);                                 \
    template std::optional<Dense<T>> verified_log(const Workshop<T>&, const FunctionArgument<T>&,  \
                                                  ColumnView<T>);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
