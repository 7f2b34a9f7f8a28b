// Householder reflectors of any length (Golub and Van Loan, section 5.1).
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "kernels/kernels.hpp"

namespace francis {

template <class T>
struct Householder {
    Real<T> tau;  ///< 0 for the identity.
    T image;      ///< The first entry of the reflected vector.
};

/// In several partial sums, which the compiler can keep in vector registers.
template <class T>
T sum_of_squares(const T* x, Index count) {
    constexpr Index ways = 8;
    std::array<T, ways> sums{};
    Index i = 0;
    for (; i + ways <= count; i += ways) {
        for (Index k = 0; k < ways; ++k) sums[std::size_t(k)] += x[i + k] * x[i + k];
    }
    T rest = 0;
    for (; i < count; ++i) rest += x[i] * x[i];
    return ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7])) + rest;
}

template <class R>
R sum_of_squares(const std::complex<R>* x, Index count) {
    return sum_of_squares(reinterpret_cast<const R*>(x), 2 * count);
}

/// The square of the Frobenius norm.
template <class T>
double square_norm(Panel<T> a) {
    double sum = 0;
    for (Index j = 0; j < a.cols; ++j) sum += sum_of_squares(a.column(j), a.rows);
    return sum;
}

/// The square of each row's norm, in one pass down the columns.
template <class T>
void squares_of_rows(Panel<T> a, Real<T>* squares) {
    std::fill_n(squares, a.rows, Real<T>{0});
    for (Index j = 0; j < a.cols; ++j) {
        for (Index i = 0; i < a.rows; ++i) squares[i] += square_modulus(a(i, j));
    }
}

/// Overwrites x with the vector v, v[0] = 1, for which (I - τ v vᴴ) x is a multiple of the first unit vector.
/// The squares of x must not overflow, which the driver's scaling ensures.
template <class T>
Householder<T> make_householder(T* x, Index count) {
    using R = Real<T>;
    constexpr R floor = safe_square<T>;
    T head = x[0];
    x[0] = 1;
    R tail = sum_of_squares(x + 1, count - 1);
    if (tail == 0 && std::all_of(x + 1, x + count, [](T entry) { return entry == T{}; })) return {0, head};
    // Below `floor` the squares that underflowed could matter, so scale up by that power of two.
    R unscale = 1;
    if (square_modulus(head) + tail < floor) {
        unscale = floor;
        head /= floor;
        for (Index i = 1; i < count; ++i) x[i] /= floor;
        tail = sum_of_squares(x + 1, count - 1);
    }
    const auto [phase, modulus] = polar_of(head);
    const R norm = unbiased_root(square_modulus(head) + tail);
    const R pivot = modulus + norm;
    const T turn = conjugate(phase);
    for (Index i = 1; i < count; ++i) x[i] = times(x[i], turn) / pivot;
    // A complex v has been through more roundings, so its τ is taken from it as it stands.
    const R tau = is_complex<T> ? 2 / (1 + sum_of_squares(x + 1, count - 1)) : pivot / norm;
    return {tau, phase * (-norm * unscale)};
}

}  // namespace francis
