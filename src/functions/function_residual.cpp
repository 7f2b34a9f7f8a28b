#include "functions/function_residual.hpp"

#include <numbers>

#include "dense/norms.hpp"
#include "dense/precise_sum.hpp"

namespace francis {
namespace {

template <class T>
void add_to_diagonal(ColumnView<T> m, double term) {
    for (Index i = 0; i < m.rows; ++i) m(i, i) += Real<T>(term);
}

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
Dense<T> log_residual(const Algebra<T>& algebra, ColumnView<T> a, ColumnView<T> x, int exponent) {
    const Dense<T> shifted = algebra.copy_of(x);
    add_to_diagonal(shifted, -exponent * std::numbers::ln2);
    Dense<T> rest = exponential_less_identity<T>(algebra, shifted);
    algebra.assign(shifted, a);
    algebra.scale_by_power(shifted, -exponent);
    add_to_diagonal(shifted, -1);
    algebra.add(rest, -1, shifted);
    return rest;
}

#define FRANCIS_INSTANTIATE(T)                                                        \
    template Dense<T> root_residual(const Algebra<T>&, ColumnView<T>, ColumnView<T>); \
    template Dense<T> log_residual(const Algebra<T>&, ColumnView<T>, ColumnView<T>, int);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
