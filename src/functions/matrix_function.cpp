#include "functions/matrix_function.hpp"

#include <numbers>

#include "dense/probe.hpp"
#include "francis/error.hpp"
#include "functions/function_check.hpp"
#include "functions/noisy_eigenvalues.hpp"
#include "functions/triangular_log.hpp"
#include "functions/triangular_root.hpp"

namespace francis {
namespace {

template <class T>
using Outcome = std::variant<Dense<T>, FunctionFailure>;

/// Whether x² v = a v for an arbitrary vector v, or for a logarithm x a v = a x v, to within rounding.
template <class T>
bool fits_sample(const Workshop<T>& workshop, const FunctionArgument<T>& argument, ColumnView<T> x) {
    const Algebra<T>& algebra = workshop.algebra;
    const bool is_root = argument.function == MatrixFunction::square_root;
    const ColumnView<T> other = is_root ? x : ColumnView<T>(argument.a);
    const Dense<T> v = Probe().matrix<T>(x.rows, 1);
    const Dense<T> rest = algebra.product(argument.a, is_root ? algebra.copy_of(v) : algebra.product(x, v));
    algebra.multiply(rest, kernels::Update::subtract, x, algebra.product(other, v));
    return frobenius_norm(rest) / frobenius_norm(v) <=
           32 * workshop.data_epsilon * frobenius_norm(x) * frobenius_norm(other);
}

/// The signs, beside the size of its root, that a value needs no refinement. They cost no product.
template <class T>
bool is_ordinary(const Workshop<T>& workshop, const FunctionArgument<T>& argument, ColumnView<T> x) {
    return argument.is_resolved && argument.keeps_errors_small(x) && fits_sample(workshop, argument, x);
}

template <class T>
Outcome<T> root_from_form(const Workshop<T>& workshop, const FunctionArgument<T>& argument) {
    const Algebra<T>& algebra = workshop.algebra;
    const double largest = largest_in(argument.factors.t);
    const Dense<T> u = algebra.copy_of(argument.factors.t);
    const bool fits = take_triangular_root(algebra, workshop.tuning.tile, u);
    // An entry between two exact zeros was divided by the least number that there is.
    if (std::ranges::count(argument.factors.eigenvalues(), Complex<T>{}) >
            std::max(argument.zeros, Index{1}) &&
        !(fits && largest_in(u) * epsilon_of<T> < std::sqrt(largest)))
        return FunctionFailure::defective_zero;
    if (!fits) return FunctionFailure::overflow;
    std::optional<Dense<T>> x;
    if (is_modest_root<T>(u, largest, workshop.data_epsilon)) x = argument.from_form(algebra, u);
    if (!x || !is_ordinary<T>(workshop, argument, *x)) x = verified_root<T>(workshop, argument, u);
    if (!x) return FunctionFailure::unverified;
    algebra.scale_by_power(*x, -argument.exponent / 2);
    return std::move(*x);
}

/// A logarithm is determined just if the first root on the way to it is.
template <class T>
Outcome<T> log_from_form(const Workshop<T>& workshop, const FunctionArgument<T>& argument) {
    const Algebra<T>& algebra = workshop.algebra;
    if (argument.offset == 0 && std::ranges::count(argument.factors.eigenvalues(), Complex<T>{}) > 0)
        return FunctionFailure::unverified;
    const double largest = std::max(largest_in(argument.factors.t), argument.offset);
    bool is_modest = true;
    bool is_determined = true;
    const auto inspect = [&](ColumnView<T> root, int exponent) {
        is_modest = is_modest_root(root, scaled(largest, 2 * exponent), workshop.data_epsilon);
        if (is_modest) return;
        const Dense<T> u = algebra.copy_of(root);
        algebra.scale_by_power(u, -exponent);
        is_determined = verified_root<T>(workshop, argument, u).has_value();
    };
    const std::optional<Dense<T>> log =
        triangular_log<T>(algebra, workshop.tuning.tile,
                          {algebra.copy_of(argument.factors.t), argument.offset, argument.exponent}, inspect);
    if (!is_determined) return FunctionFailure::unverified;
    if (!log) return FunctionFailure::overflow;
    std::optional<Dense<T>> x = argument.from_form(algebra, *log);
    if (argument.offset != 0 || argument.factors.is_exact() ||
        ((is_modest || argument.is_even) && is_ordinary<T>(workshop, argument, *x)))
        return std::move(*x);
    add_to_diagonal(*x, argument.exponent * std::numbers::ln2);
    if (x = verified_log<T>(workshop, argument, *x); !x) return FunctionFailure::unverified;
    add_to_diagonal(*x, -argument.exponent * std::numbers::ln2);
    return std::move(*x);
}

}  // namespace

template <class T>
Outcome<T> evaluate_function(const Workshop<T>& workshop, const FunctionArgument<T>& argument) {
    if (is_complex<T> && argument.offset == 0)
        move_onto_cut<T>(workshop, argument.balanced(), argument.factors);
    Outcome<T> outcome = argument.function == MatrixFunction::square_root ? root_from_form(workshop, argument)
                                                                          : log_from_form(workshop, argument);
    const auto* x = std::get_if<0>(&outcome);
    if (x == nullptr) return outcome;
    if (!has_finite_entries(*x)) return FunctionFailure::overflow;
    if (argument.is_hermitian && !argument.negative_eigenvalue()) workshop.algebra.make_hermitian(*x);
    return outcome;
}

void refuse_function(MatrixFunction function, FunctionFailure failure) {
    if (failure == FunctionFailure::overflow)
        throw Overflow("an entry of the result is too large for its type");
    const std::string name = function == MatrixFunction::square_root ? "square root" : "logarithm";
    if (failure == FunctionFailure::defective_zero)
        throw NoSolution("a has no principal " + name +
                         ", to working precision: it has a defective eigenvalue at zero");
    throw NoSolution("a has no principal " + name +
                     " that can be verified, as when it is within rounding of a matrix with a defective "
                     "eigenvalue at zero or on the negative axis");
}

#define FRANCIS_INSTANTIATE(T) \
    template Outcome<T> evaluate_function(const Workshop<T>&, const FunctionArgument<T>&);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
