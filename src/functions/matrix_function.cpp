#include "functions/matrix_function.hpp"

#include "dense/probe.hpp"
#include "francis/error.hpp"
#include "functions/function_residual.hpp"
#include "functions/noisy_eigenvalues.hpp"
#include "functions/triangular_log.hpp"
#include "functions/triangular_root.hpp"
#include "schur_form/hermitian.hpp"

namespace francis {
namespace {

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
Dense<T> root_from_form(const Algebra<T>& algebra, Index tile, const FunctionArgument<T>& argument) {
    const ColumnView<T> t = argument.factors.t;
    const double largest = largest_in(t);
    const bool has_defect =
        argument.zeros == 0 && std::ranges::count(argument.factors.eigenvalues(), Complex<T>{}) > 1;
    const bool fits = take_triangular_root(algebra, tile, t);
    // An entry between two exact zeros was divided by the least number that there is.
    if (has_defect && !(fits && largest_in(t) * epsilon_of<T> < std::sqrt(largest)))
        refuse_function(argument.function);
    if (!fits) report_overflow();
    if (!is_modest_root(t, largest)) require_determined(algebra, tile, argument, t, 0);
    Dense<T> x = from_schur_basis<T>(algebra, argument.factors.q, t);
    algebra.scale_by_power(x, -argument.exponent / 2);
    return x;
}

template <class T>
Dense<T> log_from_form(const Algebra<T>& algebra, Index tile, const FunctionArgument<T>& argument) {
    const double largest = std::max(largest_in(argument.factors.t), argument.offset);
    const auto inspect = [&](ColumnView<T> root, int exponent) {
        if (!is_modest_root(root, scaled(largest, 2 * exponent)))
            require_determined(algebra, tile, argument, root, exponent);
    };
    const std::optional<Dense<T>> log =
        triangular_log<T>(algebra, tile, {argument.factors.t, argument.offset, argument.exponent}, inspect);
    if (!log) report_overflow();
    return from_schur_basis<T>(algebra, argument.factors.q, *log);
}

}  // namespace

template <class T>
Dense<T> evaluate_function(const Algebra<T>& algebra, Index tile, const FunctionArgument<T>& argument) {
    if (is_complex<T> && argument.offset == 0) move_onto_cut<T>(algebra, argument.a, argument.factors);
    const bool stays_hermitian = is_hermitian<T>(argument.a.view()) && !argument.negative_eigenvalue();
    Dense<T> x = argument.function == MatrixFunction::square_root ? root_from_form(algebra, tile, argument)
                                                                  : log_from_form(algebra, tile, argument);
    if (!has_finite_entries(x)) report_overflow();
    if (stays_hermitian) algebra.make_hermitian(x);
    return x;
}

#define FRANCIS_INSTANTIATE(T) \
    template Dense<T> evaluate_function(const Algebra<T>&, Index, const FunctionArgument<T>&);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
