#include "functions/function_argument.hpp"

#include "dense/even_entries.hpp"
#include "dense/probe.hpp"
#include "dense/triangular.hpp"
#include "equations/linear_solver.hpp"
#include "francis/error.hpp"
#include "functions/noisy_eigenvalues.hpp"
#include "functions/small_eigenvalues.hpp"
#include "schur_form/complex_form.hpp"
#include "schur_form/hermitian.hpp"

namespace francis {
namespace {

/// The Schur form of such a matrix has errors beside I, and its logarithm is only as large as a − I.
template <class T>
bool is_near_identity(ColumnView<T> a) {
    for (Index j = 0; j < a.cols; ++j) {
        double sum = 0;
        for (Index i = 0; i < a.rows; ++i) sum += magnitude(a(i, j) - Real<T>(i == j ? 1 : 0));
        if (sum > 0.5) return false;
    }
    return true;
}

/// An error δ in the eigenvalue λ moves its logarithm by δ / λ, and its root by δ / √λ. So below this part of
/// the norm, an eigenvalue costs the function a quarter of its digits.
double least_safe_ratio(MatrixFunction function, double epsilon) {
    return std::pow(epsilon, (function == MatrixFunction::square_root ? 2.0 : 1.0) / 4);
}

/// A root needs it to tell zeros from small eigenvalues. A logarithm needs it only if the entries are uneven,
/// and so may determine more than the Schur form has kept.
template <class T>
void resolve_small_eigenvalues(const Workshop<T>& workshop, FunctionArgument<T>& argument) {
    const bool is_root = argument.function == MatrixFunction::square_root;
    if (!is_root && argument.is_even) return;
    const double largest = largest_in(argument.factors.t);
    const double threshold = std::max(least_safe_ratio(argument.function, workshop.data_epsilon) * largest,
                                      8 * workshop.data_epsilon * frobenius_norm(argument.balanced()));
    SmallEigenvalues<T> small(workshop, argument.balanced(), argument.factors, threshold);
    if (is_root) argument.zeros = small.clear_zeros();
    const std::vector<Complex<T>> values = argument.factors.eigenvalues();
    double least = largest;
    for (const Complex<T> value : std::span(values).first(values.size() - std::size_t(argument.zeros)))
        least = std::min<double>(least, std::abs(value));
    // What follows takes the eigenvalues to be well conditioned, and at a small order Newton's method is too
    // cheap to rely on that.
    const bool relies_on_block = argument.is_hermitian || argument.a.rows > workshop.tuning.refined_order;
    const double scale = relies_on_block ? small.error_scale() : largest;
    // The error in a root is never more than the root of the error.
    if (is_root) least = std::max(least, epsilon_of<T> * scale);
    const double safe = least_safe_ratio(argument.function, epsilon_of<T>) * scale;
    argument.is_resolved =
        least >= (is_root ? safe * scale / largest : safe) || argument.is_even || argument.factors.is_exact();
}

}  // namespace

template <class T>
int FunctionArgument<T>::radius_exponent() const {
    double radius = offset;
    for (const Complex<T> value : factors.eigenvalues()) radius = std::max<double>(radius, std::abs(value));
    return exponent_of(radius) - exponent;
}

template <class T>
std::optional<double> FunctionArgument<T>::negative_eigenvalue() const {
    for (const std::complex<double> value : factors.eigenvalues()) {
        if (value.imag() == 0 && value.real() + offset < 0) return scaled(value.real(), -exponent);
    }
    return std::nullopt;
}

template <class T>
Dense<T> FunctionArgument<T>::from_form(const Algebra<T>& algebra, ColumnView<T> f) const {
    Dense<T> x = from_schur_basis<T>(algebra, factors.q, f);
    algebra.change_units(x, factors.balancing, 1);
    return x;
}

template <class T>
bool FunctionArgument<T>::keeps_errors_small(ColumnView<T> x) const {
    constexpr double most_growth = 64;
    const std::vector<int>& units = factors.balancing;
    if (units.empty()) return true;
    double in_own = 0;
    for (Index j = 0; j < x.cols; ++j) {
        for (Index i = 0; i < x.rows; ++i)
            in_own = std::max(
                in_own, scaled<double>(magnitude(x(i, j)), units[std::size_t(j)] - units[std::size_t(i)]));
    }
    const auto [least, largest] = std::ranges::minmax(units);
    return has_finite_entries(x) && scaled(in_own, largest - least) <= most_growth * largest_in(x);
}

template <class T>
FunctionArgument<T> prepare_function(const Workshop<T>& workshop, MatrixFunction function, Dense<T> a,
                                     Balancing balancing) {
    const Algebra<T>& algebra = workshop.algebra;
    FunctionArgument<T> argument{function, std::move(a)};
    argument.is_hermitian = is_hermitian<T>(argument.a.view());
    if (function == MatrixFunction::logarithm && is_near_identity<T>(argument.a)) {
        const Dense<T> difference = algebra.copy_of(argument.a);
        add_to_diagonal(difference, -1);
        argument.offset = 1;
        argument.factors = workshop.source.schur(difference, Balancing::off);
        return argument;
    }
    argument.exponent = iteration_exponent(largest_in(argument.a)) / 2 * 2;
    algebra.scale_by_power(argument.a, argument.exponent);
    argument.is_even = has_even_entries<T>(argument.a);
    argument.factors = workshop.source.schur(argument.a, argument.is_even ? Balancing::off : balancing);
    if (!argument.factors.balancing.empty()) {
        argument.in_own_units = algebra.copy_of(argument.a);
        algebra.change_units(argument.in_own_units, argument.factors.balancing, -1);
    }
    // The rest is rounding error, which the roots of two small eigenvalues would divide.
    if (argument.is_hermitian && argument.factors.balancing.empty())
        keep_only_diagonal<T>(argument.factors.t);
    restore_narrow_pairs<T>(argument.balanced(), argument.factors);
    resolve_small_eigenvalues(workshop, argument);
    return argument;
}

/// A matrix is singular just when the equation a x + x 0 = c is, for one column.
template <class T>
void require_regular(const Workshop<T>& workshop, const FunctionArgument<T>& argument) {
    if (argument.offset != 0) return;
    const Algebra<T>& algebra = workshop.algebra;
    const ColumnView<T> a = argument.balanced();
    const PreciseSum<T> side(algebra, Probe().matrix<T>(a.rows, 1));
    const Dense<T> image = algebra.copy_of(side.rounded());
    solve_upper<T>(algebra.context, {argument.factors.t, !is_complex<T>}, image, 0);
    const double condition = frobenius_norm(image) / frobenius_norm(side.rounded()) * frobenius_norm(a);
    if (condition * std::sqrt(workshop.data_epsilon) < 1) return;
    const Dense<T> zero = algebra.zeros(1, 1);
    LinearSolver<T> solver(workshop, {TimeDomain::continuous, a, zero},
                           {algebra.copy_of(argument.factors.t), algebra.copy_of(argument.factors.q), {}},
                           {algebra.zeros(1, 1), algebra.identity(1), {}});
    const auto found = solver.solve(side, Symmetry::none, Accuracy::rough);
    // The logarithm of an eigenvalue that is known to within half of itself still has digits.
    constexpr double most_change = 0.5;
    // Only exact zeros let a solution overflow in every attempt, and they are not disturbed.
    const bool is_regular = found.index() == 0
                                ? solver.determines(std::get<0>(found), Symmetry::none, most_change)
                                : std::get<1>(found) == LinearFailure::overflow;
    if (!is_regular) throw NoSolution("a is singular to working precision, so it has no logarithm");
}

template <class T>
FunctionArgument<Complex<T>> as_complex(const Algebra<Complex<T>>& algebra, FunctionArgument<T> argument) {
    const auto widened = [&](ColumnView<T> m) {
        Dense<Complex<T>> result(m.rows, m.cols);
        algebra.for_columns(m.cols, [&](Index j) { std::copy_n(m.column(j), m.rows, result.column(j)); });
        return result;
    };
    SchurFactors<Complex<T>> factors{widened(argument.factors.t), widened(argument.factors.q),
                                     argument.factors.balancing};
    triangularise_pairs<T>(factors.t.view(), factors.q.view(), argument.factors.eigenvalues().data());
    return {argument.function,
            widened(argument.a),
            argument.exponent,
            argument.offset,
            std::move(factors),
            argument.zeros,
            widened(argument.in_own_units),
            argument.is_hermitian,
            argument.is_even,
            argument.is_resolved};
}

#define FRANCIS_INSTANTIATE(T)                                                                              \
    template struct FunctionArgument<T>;                                                                    \
    template FunctionArgument<T> prepare_function(const Workshop<T>&, MatrixFunction, Dense<T>, Balancing); \
    template void require_regular(const Workshop<T>&, const FunctionArgument<T>&);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

template FunctionArgument<Complex<float>> as_complex(const Algebra<Complex<float>>&, FunctionArgument<float>);
template FunctionArgument<Complex<double>> as_complex(const Algebra<Complex<double>>&,
                                                      FunctionArgument<double>);

}  // namespace francis
