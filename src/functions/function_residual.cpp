#include "functions/function_residual.hpp"

#include <numbers>

#include "base/double_word.hpp"
#include "dense/norms.hpp"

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

template <class T>
Dense<T> multiple_of_identity(const Algebra<T>& algebra, Index n, double factor) {
    Dense<T> result = algebra.zeros(n, n);
    add_to_diagonal(result, factor);
    return result;
}

/// exp x − I in twice the precision, for a norm under 2⁻¹¹. Horner's rule runs on 8! times the series, whose
/// coefficients are whole numbers.
template <class T>
PreciseSum<T> precise_series(const Algebra<T>& algebra, const PreciseSum<T>& x) {
    constexpr int degree = 8;
    const Index n = x.rounded().rows;
    PreciseSum<T> sum(algebra, algebra.zeros(n, n));
    sum.add(1, x.factor());
    double coefficient = 1;
    for (int k = degree; k > 1; --k) {
        sum.add(1, multiple_of_identity(algebra, n, coefficient *= k));
        sum = PreciseSum<T>(algebra, x.factor(), sum.factor());
    }
    const DoubleWord reciprocal = DoubleWord(1) / coefficient;
    const auto leading = Real<T>(reciprocal.high);
    return {algebra,
            sum.factor(),
            {multiple_of_identity(algebra, n, leading),
             multiple_of_identity(algebra, n, (reciprocal - double{leading}).high)}};
}

template <class T>
bool has_small_diagonal(ColumnView<T> m) {
    for (Index i = 0; i < m.rows; ++i) {
        if (magnitude(m(i, i)) > 0.25) return false;
    }
    return true;
}

}  // namespace

template <class T>
Dense<T> root_residual(const Algebra<T>& algebra, ColumnView<T> a, PreciseFactor<T> x) {
    PreciseSum<T> sum(algebra, algebra.copy_of(a));
    sum.add_product(-1, x, x);
    return sum.take_rounded();
}

/// The early squares leave out I, beside which they would lose digits. The late ones include it, since a
/// small exponential would lose its digits to −I.
template <class T>
Dense<T> log_residual(const Algebra<T>& algebra, ColumnView<T> a, const PreciseSum<T>& x, double size) {
    int squarings = std::max(0, exponent_of(size) + 12);
    PreciseSum<T> sum(algebra, algebra.zeros(a.rows, a.cols));
    sum.add(1, x.factor());
    sum.scale(scaled(Real<T>{1}, -squarings));
    sum = precise_series(algebra, sum);
    for (; squarings > 0 && has_small_diagonal(sum.rounded()); --squarings) {
        PreciseSum<T> square(algebra, sum.factor(), sum.factor());
        sum.scale(2);
        sum.add(1, square.factor());
    }
    sum.add(1, algebra.identity(a.rows));
    for (; squarings > 0; --squarings) sum = PreciseSum<T>(algebra, sum.factor(), sum.factor());
    sum.scale(-1);
    sum.add(1, a);
    return sum.take_rounded();
}

template <class T>
double function_residual(const Algebra<T>& algebra, MatrixFunction function, ColumnView<T> a, ColumnView<T> x,
                         int radius_exponent) {
    if (function == MatrixFunction::square_root) {
        const int half = scaling_exponent(largest_in(a)) / 2;
        algebra.scale_by_power(a, 2 * half);
        algebra.scale_by_power(x, half);
        return fraction_of(frobenius_norm(root_residual<T>(algebra, a, x)), frobenius_norm(a));
    }
    // Beside I, a small exponential would have no digits.
    algebra.scale_by_power(a, -radius_exponent);
    add_to_diagonal(x, -radius_exponent * std::numbers::ln2);
    const double norm = frobenius_norm(a);
    add_to_diagonal(a, -1);
    algebra.add(a, -1, exponential_less_identity(algebra, x));
    return frobenius_norm(a) / norm;
}

#define FRANCIS_INSTANTIATE(T)                                                                      \
    template Dense<T> root_residual(const Algebra<T>&, ColumnView<T>, PreciseFactor<T>);            \
    template Dense<T> log_residual(const Algebra<T>&, ColumnView<T>, const PreciseSum<T>&, double); \
    template double function_residual(const Algebra<T>&, MatrixFunction, ColumnView<T>, ColumnView<T>, int);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
