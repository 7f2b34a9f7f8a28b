#include "functions/negative_split.hpp"

#include <numbers>

#include "dense/norms.hpp"
#include "functions/function_check.hpp"
#include "functions/noisy_eigenvalues.hpp"
#include "functions/triangular_log.hpp"
#include "functions/triangular_root.hpp"
#include "storage/matrix_storage.hpp"

namespace francis {
namespace {

/// The eigenvalues that are not negative. There is no answer if reordering would spoil exact entries, or if a
/// pair is on the cut but for rounding.
template <class T>
std::optional<Selection::Mask> off_the_cut(const FunctionArgument<T>& argument, double epsilon) {
    const double noise = noise_units * epsilon * frobenius_norm(argument.a);
    Selection::Mask mask;
    for (const Complex<T> value : argument.factors.eigenvalues()) {
        if (value.real() < 0 && value.imag() != 0 && std::abs(value.imag()) <= noise) return std::nullopt;
        if (value == T{0} || axis_of<T>(argument.factors.q, std::ssize(mask))) return std::nullopt;
        mask.push_back(value.real() > 0 || value.imag() != 0);
    }
    return mask;
}

/// A swap can turn a narrow pair into two real eigenvalues.
template <class T>
bool is_on_cut(ColumnView<T> t) {
    for (Index i = 0; i < t.rows; i = block_starting_at(t, t.rows, i).end) {
        if (block_starting_at(t, t.rows, i).size() == 1 && t(i, i) <= 0) return true;
    }
    return false;
}

/// Overwrites a diagonal block with its root, or with the logarithm of the block over 2^`exponent`. Returns
/// false if that needs a closer look.
template <class T>
bool try_function_of_block(const Workshop<T>& workshop, MatrixFunction function, ColumnView<T> t,
                           int exponent) {
    if (t.rows == 0) return true;
    const double largest = largest_in(t);
    if (function == MatrixFunction::square_root)
        return take_triangular_root(workshop.algebra, workshop.tuning.tile, t) &&
               is_modest_root(t, largest, workshop.data_epsilon);
    bool is_modest = true;
    const std::optional<Dense<T>> log = triangular_log<T>(
        workshop.algebra, workshop.tuning.tile, {t, 0, exponent}, [&](ColumnView<T> root, int half) {
            is_modest = is_modest_root(root, scaled(largest, 2 * half), workshop.data_epsilon);
        });
    if (log) workshop.algebra.assign(t, *log);
    return log && is_modest;
}

template <class T>
std::optional<Matrix<Complex<T>>> joined(const Algebra<T>& algebra, ColumnView<T> real,
                                         ColumnView<T> imaginary, int exponent) {
    auto x = MatrixStorage::uninitialised<Complex<T>>(real.rows, real.cols);
    algebra.for_columns(x.cols(), [&](Index j) {
        for (Index i = 0; i < x.rows(); ++i)
            x(i, j) = scaled(Complex<T>(real(i, j), imaginary(i, j)), exponent);
    });
    if (!std::isfinite(largest_magnitude<Complex<T>>(x))) return std::nullopt;
    return x;
}

}  // namespace

template <class T>
std::optional<Matrix<Complex<T>>> evaluate_in_real_arithmetic(const Workshop<T>& workshop,
                                                              const FunctionArgument<T>& argument) {
    const Algebra<T>& algebra = workshop.algebra;
    const bool is_root = argument.function == MatrixFunction::square_root;
    const std::optional<Selection::Mask> first = off_the_cut(argument, workshop.data_epsilon);
    if (!first || !argument.is_resolved || !argument.factors.balancing.empty()) return std::nullopt;
    SchurFactors<T> own{algebra.copy_of(argument.factors.t), algebra.copy_of(argument.factors.q), {}};
    if (!workshop.source.reorder(own, *first)) return std::nullopt;
    const Range upper{0, std::count(first->begin(), first->end(), true)};
    const Range lower{upper.end, own.t.rows};
    const ColumnView<T> p = own.t.block(upper, upper);
    const ColumnView<T> m = own.t.block(lower, lower);
    algebra.scale(m, -1);
    const Dense<T> z = algebra.copy_of(own.t.block(upper, lower));
    // A large common logarithm would cancel beside the blocks, so it is added at the end.
    const int unit = argument.radius_exponent() + argument.exponent;
    if (is_on_cut(p) || !solve_between<T>(algebra, workshop.tuning.tile, p, m, z) ||
        largest_in(z) > std::pow(workshop.data_epsilon, -0.25) ||
        !try_function_of_block(workshop, argument.function, p, unit) ||
        !try_function_of_block(workshop, argument.function, m, unit))
        return std::nullopt;

    // These span the subspace of the negative eigenvalues.
    Dense<T> vectors = algebra.copy_of(own.q.columns(lower));
    algebra.multiply(vectors, kernels::Update::subtract, own.q.columns(upper), z);
    algebra.multiply(own.t.block(upper, lower), kernels::Update::assign, p, z);
    if (is_root) {
        vectors = algebra.product(vectors, m);
        fill_entries(m.view(), T{0});
    } else {
        algebra.scale(vectors, std::numbers::pi_v<T>);
        algebra.multiply(own.t.block(upper, lower), kernels::Update::subtract, z, m);
    }
    const Dense<T> real = from_schur_basis<T>(algebra, own.q, own.t);
    if (!is_root) add_to_diagonal(real, (unit - argument.exponent) * std::numbers::ln2);
    return joined<T>(algebra, real, algebra.product(vectors, own.q.columns(lower).adjoint()),
                     is_root ? -argument.exponent / 2 : 0);
}

template std::optional<Matrix<Complex<float>>> evaluate_in_real_arithmetic(const Workshop<float>&,
                                                                           const FunctionArgument<float>&);
template std::optional<Matrix<Complex<double>>> evaluate_in_real_arithmetic(const Workshop<double>&,
                                                                            const FunctionArgument<double>&);

}  // namespace francis
