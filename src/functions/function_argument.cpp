#include "functions/function_argument.hpp"

#include "dense/norms.hpp"
#include "dense/probe.hpp"
#include "dense/triangular.hpp"
#include "equations/linear_terms.hpp"
#include "francis/error.hpp"
#include "functions/noisy_eigenvalues.hpp"
#include "schur_form/complex_form.hpp"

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

/// A matrix is singular just when the equation a x + x 0 = c is, for one column.
template <class T>
void require_regular(const Workshop<T>& workshop, ColumnView<T> a, const SchurFactors<T>& factors) {
    const Algebra<T>& algebra = workshop.algebra;
    const Dense<T> probe = Probe().matrix<T>(a.rows, 1);
    const double before = frobenius_norm(probe);
    solve_upper<T>(algebra.context, {factors.t, !is_complex<T>}, probe, 0);
    if (frobenius_norm(probe) / before * frobenius_norm(a) * std::sqrt(epsilon_of<T>) < 1) return;
    const Dense<T> zero = algebra.zeros(1, 1);
    const SchurInverse<T> inverse(workshop, TimeDomain::continuous,
                                  {algebra.copy_of(factors.t), algebra.copy_of(factors.q), {}},
                                  SchurFactors<T>{algebra.zeros(1, 1), algebra.identity(1), {}});
    if (LinearTerms<T>{TimeDomain::continuous, a, zero}.is_singular(algebra, inverse))
        throw NoSolution("a is singular to working precision, so it has no logarithm");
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
FunctionArgument<T> prepare_function(const Workshop<T>& workshop, MatrixFunction function, Dense<T> a) {
    const Algebra<T>& algebra = workshop.algebra;
    FunctionArgument<T> argument{function, std::move(a)};
    if (function == MatrixFunction::logarithm && is_near_identity<T>(argument.a)) {
        const Dense<T> difference = algebra.copy_of(argument.a);
        add_to_diagonal(difference, -1);
        argument.offset = 1;
        argument.factors = workshop.source.schur(difference, Balancing::off);
        return argument;
    }
    argument.exponent = iteration_exponent(largest_in(argument.a)) / 2 * 2;
    algebra.scale_by_power(argument.a, argument.exponent);
    argument.factors = workshop.source.schur(argument.a, Balancing::off);
    restore_narrow_pairs<T>(argument.a, argument.factors);
    if (function == MatrixFunction::logarithm) {
        require_regular<T>(workshop, argument.a, argument.factors);
    } else {
        argument.zeros = clear_zero_eigenvalues<T>(workshop, argument.a, argument.factors);
    }
    return argument;
}

template <class T>
FunctionArgument<Complex<T>> as_complex(const Algebra<Complex<T>>& algebra, FunctionArgument<T> argument) {
    const auto widened = [&](ColumnView<T> m) {
        Dense<Complex<T>> result(m.rows, m.cols);
        algebra.for_columns(m.cols, [&](Index j) { std::copy_n(m.column(j), m.rows, result.column(j)); });
        return result;
    };
    SchurFactors<Complex<T>> factors{widened(argument.factors.t), widened(argument.factors.q), {}};
    triangularise_pairs<T>(factors.t.view(), factors.q.view(), argument.factors.eigenvalues().data());
    return {argument.function, widened(argument.a), argument.exponent,
            argument.offset,   std::move(factors),  argument.zeros};
}

#define FRANCIS_INSTANTIATE(T)           \
    template struct FunctionArgument<T>; \
    template FunctionArgument<T> prepare_function(const Workshop<T>&, MatrixFunction, Dense<T>);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

template FunctionArgument<Complex<float>> as_complex(const Algebra<Complex<float>>&, FunctionArgument<float>);
template FunctionArgument<Complex<double>> as_complex(const Algebra<Complex<double>>&,
                                                      FunctionArgument<double>);

}  // namespace francis
