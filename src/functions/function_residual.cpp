#include "functions/function_residual.hpp"

#include <numbers>

#include "dense/norms.hpp"
#include "dense/precise_sum.hpp"

namespace francis {
namespace {

/// exp x − I, by Taylor's series for a small part of x, and squaring. Without I, no square loses digits to
/// it.
template <class T>
Dense<T> exponential_less_identity(const Algebra<T>& algebra, ColumnView<T> x) {
    // With a norm under 1/4, the next term is under the last bit of a double.
    constexpr int degree = 12;
    const int squarings = std::max(0, exponent_of(frobenius_norm(x)) + 3);
    algebra.scale_by_power(x, -squarings);
    Dense<T> sum = algebra.copy_of(x);
    for (int k = degree; k > 1; --k) {
        algebra.scale(sum, 1 / Real<T>(k));
        add_to_diagonal(sum, 1);
        sum = algebra.product(x, sum);
    }
    for (int k = 0; k < squarings; ++k) {
        Dense<T> square = algebra.product(sum, sum);
        algebra.add(square, 2, sum);
        sum = std::move(square);
    }
    return sum;
}

}  // namespace

template <class T>
Dense<T> root_residual(const Algebra<T>& algebra, ColumnView<T> a, ColumnView<T> x) {
    PreciseSum<T> sum(algebra, algebra.copy_of(a));
    sum.add_product(-1, x, x);
    return sum.take_rounded();
}

template <class T>
double function_residual(const Algebra<T>& algebra, MatrixFunction function, ColumnView<T> a, ColumnView<T> x,
                         int radius_exponent) {
    if (function == MatrixFunction::square_root) {
        const int half = scaling_exponent(largest_in(a)) / 2;
        algebra.scale_by_power(a, 2 * half);
        algebra.scale_by_power(x, half);
        return fraction_of(frobenius_norm(root_residual(algebra, a, x)), frobenius_norm(a));
    }
    // Beside I, a small exponential would have no digits.
    algebra.scale_by_power(a, -radius_exponent);
    add_to_diagonal(x, -radius_exponent * std::numbers::ln2);
    const double norm = frobenius_norm(a);
    add_to_diagonal(a, -1);
    algebra.add(a, -1, exponential_less_identity(algebra, x));
    return frobenius_norm(a) / norm;
}

#define FRANCIS_INSTANTIATE(T)                                                        \
    template Dense<T> root_residual(const Algebra<T>&, ColumnView<T>, ColumnView<T>); \
    template double function_residual(const Algebra<T>&, MatrixFunction, ColumnView<T>, ColumnView<T>, int);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
