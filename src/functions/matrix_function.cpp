#include "functions/matrix_function.hpp"

#include "dense/norms.hpp"
#include "dense/probe.hpp"
#include "dense/triangular.hpp"
#include "equations/linear_terms.hpp"
#include "francis/error.hpp"
#include "functions/function_residual.hpp"
#include "functions/noisy_eigenvalues.hpp"
#include "functions/triangular_log.hpp"
#include "functions/triangular_root.hpp"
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

template <class T>
Dense<T> from_schur_basis(const Algebra<T>& algebra, ColumnView<T> q, ColumnView<T> f) {
    return algebra.product(algebra.product(q, f, Structure::hessenberg_right), q.adjoint());
}

[[noreturn]] void refuse_function(MatrixFunction function) {
    throw NoSolution(std::string("a has no principal ") +
                     (function == MatrixFunction::square_root ? "square root" : "logarithm") +
                     ", to working precision: it has a defective eigenvalue at zero or on the negative axis");
}

[[noreturn]] void report_overflow() {
    throw Overflow("an entry of the result is too large for its type");
}

/// Rounding splits a defective eigenvalue on the cut, and the root of what results is huge and means nothing.
/// A root may also be huge and right. So for a large one, this looks at Newton's correction for its residual,
/// and for a change in the last bits of a. u is the root of the Schur form times 4 to the power `exponent`.
template <class T>
void require_determined(const Algebra<T>& algebra, Index tile, const FunctionArgument<T>& argument,
                        ColumnView<T> u, int exponent) {
    constexpr double most_change = 0x1p-6;
    const double modest = std::sqrt(argument.largest_of_form) * std::pow(epsilon_of<T>, -0.125);
    if (scaled(double(largest_in(u)), -exponent) <= modest) return;
    const Range regular{0, u.rows - argument.zeros};
    const auto spoils = [&](ColumnView<T> change) {
        // Only a root that is exact may be so large that its residual cannot be formed.
        if (!has_finite_entries(change)) return false;
        const ColumnView<T> q = argument.factors.q.columns(regular);
        const ColumnView<T> block = u.block(regular, regular);
        const Dense<T> correction = algebra.product(q.adjoint(), algebra.product(change, q));
        return !solve_between<T>(algebra, tile, block, block, correction) ||
               scaled(frobenius_norm(correction), 2 * exponent) > most_change * frobenius_norm(u);
    };
    const Dense<T> x = from_schur_basis<T>(algebra, argument.factors.q, u);
    algebra.scale_by_power(x, -exponent);
    if (spoils(root_residual<T>(algebra, argument.a, x)) ||
        spoils(Probe().last_bits_of(algebra.copy_of(argument.a))))
        refuse_function(argument.function);
}

template <class T>
Dense<T> root_of_form(const Algebra<T>& algebra, Index tile, FunctionArgument<T>& argument) {
    const ColumnView<T> t = argument.factors.t;
    const bool has_defect =
        argument.zeros == 0 && std::ranges::count(argument.factors.eigenvalues(), Complex<T>{}) > 1;
    const bool fits = take_triangular_root(algebra, tile, t);
    // An entry between two exact zeros was divided by the least number that there is.
    if (has_defect && !(fits && largest_in(t) * epsilon_of<T> < std::sqrt(argument.largest_of_form)))
        refuse_function(argument.function);
    if (!fits) report_overflow();
    require_determined(algebra, tile, argument, t, 0);
    return std::move(argument.factors.t);
}

template <class T>
Dense<T> log_of_form(const Algebra<T>& algebra, Index tile, const FunctionArgument<T>& argument) {
    std::optional<Dense<T>> log =
        triangular_log<T>(algebra, tile, {argument.factors.t, argument.offset, argument.exponent},
                          [&](ColumnView<T> root, int exponent) {
                              require_determined(algebra, tile, argument, root, exponent);
                          });
    if (!log) report_overflow();
    return std::move(*log);
}

}  // namespace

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
        for (Index i = 0; i < difference.rows; ++i) difference(i, i) -= 1;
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

template <class T>
FunctionResult<T> evaluate_function(const Algebra<T>& algebra, Index tile, FunctionArgument<T> argument,
                                    bool measures_residual) {
    const bool is_root = argument.function == MatrixFunction::square_root;
    const ColumnView<T> a = argument.a;
    if (is_complex<T> && argument.offset == 0) move_onto_cut(algebra, a, argument.factors);
    argument.largest_of_form = std::max(largest_in(argument.factors.t), argument.offset);
    const bool stays_hermitian = is_hermitian<T>(a.view()) && !argument.negative_eigenvalue();
    double radius = argument.offset;
    for (const Complex<T> value : argument.factors.eigenvalues())
        radius = std::max<double>(radius, std::abs(value));

    FunctionResult<T> result{from_schur_basis<T>(
        algebra, argument.factors.q,
        is_root ? root_of_form(algebra, tile, argument) : log_of_form(algebra, tile, argument))};
    if (stays_hermitian) algebra.make_hermitian(result.x);
    if (measures_residual && is_root)
        result.residual =
            fraction_of(frobenius_norm(root_residual<T>(algebra, a, result.x)), frobenius_norm(a));
    if (is_root) algebra.scale_by_power(result.x, -argument.exponent / 2);
    if (!has_finite_entries(result.x)) report_overflow();
    if (measures_residual && !is_root) {
        algebra.scale_by_power(a, -argument.exponent);
        const int unit = exponent_of(radius) - argument.exponent;
        const double rest = frobenius_norm(log_residual<T>(algebra, a, result.x, unit));
        algebra.scale_by_power(a, -unit);
        result.residual = rest / frobenius_norm(a);
    }
    return result;
}

#define FRANCIS_INSTANTIATE(T)                                                                   \
    template struct FunctionArgument<T>;                                                         \
    template FunctionArgument<T> prepare_function(const Workshop<T>&, MatrixFunction, Dense<T>); \
    template FunctionResult<T> evaluate_function(const Algebra<T>&, Index, FunctionArgument<T>, bool);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

template FunctionArgument<Complex<float>> as_complex(const Algebra<Complex<float>>&, FunctionArgument<float>);
template FunctionArgument<Complex<double>> as_complex(const Algebra<Complex<double>>&,
                                                      FunctionArgument<double>);

}  // namespace francis
