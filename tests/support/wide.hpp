// Sums of products in twice the precision of their terms, for the oracles.
#pragma once

#include <cmath>

#include "base/double_word.hpp"
#include "base/powers_of_two.hpp"
#include "francis/matrix.hpp"

namespace francis::test {

/// Dot2 of Ogita, Rump and Oishi (2005), on each part.
template <class T>
class WideSum {
public:
    void add(T x) { add_product(Real<T>{1}, x); }

    template <class X, class Y>
    void add_product(X x, Y y) {
        add_to(real_, std::real(x), std::real(y));
        if constexpr (is_complex<X> && is_complex<Y>) add_to(real_, -x.imag(), y.imag());
        if constexpr (is_complex<X>) add_to(imag_, x.imag(), std::real(y));
        if constexpr (is_complex<Y>) add_to(imag_, std::real(x), y.imag());
    }

    /// Adds xᵀy, or xᴴy. It is inlined whole, or the linker would give the optimised oracles the tests' own
    /// unoptimised copy.
    template <bool Conjugate = false, class X, class Y>
    [[gnu::always_inline, gnu::flatten]] WideSum& add_dot(const X* x, const Y* y, Index n) {
        WideSum sum = *this;
        for (Index k = 0; k < n; ++k) sum.add_product(Conjugate ? conjugate(x[k]) : x[k], y[k]);
        return *this = sum;
    }

    [[nodiscard]] std::complex<double> rounded() const {
        return {real_.high + real_.low, imag_.high + imag_.low};
    }

private:
    static void add_to(DoubleWord& sum, float x, float y) { sum.high += double{x} * y; }

    static void add_to(DoubleWord& sum, double x, double y) {
        const DoubleWord product = exact_product(x, y);
        const DoubleWord next = exact_sum(sum.high, product.high);
        sum = {next.high, sum.low + (next.low + product.low)};
    }

    DoubleWord real_;
    DoubleWord imag_;
};

/// The power of two that brings the largest entry near 1, where no square leaves the range.
template <class T>
int unit_exponent(const Matrix<T>& a) {
    const Real<T> largest = largest_magnitude<T>(view(a));
    return largest > 0 && std::isfinite(largest) ? -std::ilogb(largest) : 0;
}

template <class T>
Matrix<T> times_power_of_two(Matrix<T> a, int exponent) {
    scale(view(a), exponent);
    return a;
}

/// For a matrix that has been brought near 1.
template <class T>
double norm_of(const Matrix<T>& a) {
    return std::sqrt(
        WideSum<T>().template add_dot<true>(a.data(), a.data(), a.rows() * a.cols()).rounded().real());
}

}  // namespace francis::test
