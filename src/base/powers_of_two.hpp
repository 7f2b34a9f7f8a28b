// Scaling by powers of two, which is exact, so that squares of entries neither overflow nor underflow.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <span>
#include <type_traits>

#include "base/scalar.hpp"

namespace francis {

/// std::ilogb without the call. Zero and subnormal numbers get one less than any other.
template <class R>
int exponent_of(R x) {
    using Limits = std::numeric_limits<R>;
    return int(std::bit_cast<BitsOf<R>>(std::abs(x)) >> (Limits::digits - 1)) - (Limits::max_exponent - 1);
}

/// The largest magnitude of a real or imaginary part; infinity or NaN if any is not finite.
template <class T>
Real<T> largest_magnitude(MatrixView<const T> a) {
    if (std::abs(a.row_stride()) > std::abs(a.col_stride())) a = a.transposed();
    // Magnitudes are ordered like their bit patterns, in which NaN comes after infinity.
    using Bits = BitsOf<Real<T>>;
    const auto bits = [&](Index i, Index j) {
        return std::max(Bits(std::bit_cast<Bits>(std::real(a(i, j))) << 1),
                        Bits(std::bit_cast<Bits>(std::imag(a(i, j))) << 1));
    };
    Bits even = 0;
    Bits odd = 0;
    for (Index j = 0; j < a.cols() && a.rows() > 0; ++j) {
        for (Index i = 1; i < a.rows(); i += 2) {
            even = std::max(even, bits(i - 1, j));
            odd = std::max(odd, bits(i, j));
        }
        even = std::max(even, bits(a.rows() - 1, j));
    }
    return std::bit_cast<Real<T>>(Bits(std::max(even, odd) >> 1));
}

/// The power of two to scale by, which is 0 for all but extreme matrices. Large ones come down no further
/// than they must, to spare their smallest entries.
template <class T>
int scaling_exponent(T largest) {
    constexpr int safe = std::numeric_limits<T>::max_exponent / 8;
    if (largest == 0) return 0;
    const int exponent = std::ilogb(largest);
    if (exponent > safe) return safe - exponent;
    return exponent < -safe ? -exponent : 0;
}

/// The same for the reduction and the iteration, which need only a sum of squares to stay finite. That leaves
/// a graded matrix most of the range below its largest entry.
template <class T>
int iteration_exponent(T largest) {
    constexpr int highest = std::numeric_limits<T>::max_exponent / 2 - std::numeric_limits<T>::digits;
    return largest < 1 ? scaling_exponent(largest) : std::min(0, highest - exponent_of(largest));
}

/// The same for a whole matrix of order n whose t the caller does not get. Near the ends of the range, t can
/// overflow, and balancing underflow, where no eigenvalue does. The exponent is even, and leaves the matrix
/// extreme enough to be scaled again, so the eigenvalues keep the bits that they have in a Schur form.
template <class T>
int eigenproblem_exponent(T largest, Index n) {
    constexpr int range = std::numeric_limits<T>::max_exponent;
    const int highest = range - exponent_of(double(n + 1)) - 6;
    const int exponent = largest == 0 ? 0 : exponent_of(largest);
    return (std::clamp(exponent, -range / 8 - 2, highest) - exponent) / 2 * 2;
}

/// The power of two that brings `largest` to between 1 and 2.
template <class T>
int exponent_to_unit(T largest) {
    return largest == 0 ? 0 : -std::ilogb(largest);
}

/// x 2^exponent.
template <class T>
T scaled(T x, int exponent) {
    using R = Real<T>;
    constexpr int bias = std::numeric_limits<R>::max_exponent - 1;
    if (std::abs(exponent) < bias)
        return x * std::bit_cast<R>(BitsOf<R>(exponent + bias) << (std::numeric_limits<R>::digits - 1));
    if constexpr (is_complex<T>) {
        return {std::scalbn(x.real(), exponent), std::scalbn(x.imag(), exponent)};
    } else {
        return std::scalbn(x, exponent);
    }
}

template <class T>
void scale(MatrixView<T> a, int exponent) {
    if (exponent == 0) return;
    if (a.row_stride() == 1 && std::abs(exponent) < std::numeric_limits<Real<T>>::max_exponent - 1) {
        // The usual case, in a loop that the compiler can vectorise.
        const auto factor = scaled(Real<T>{1}, exponent);
        for (Index j = 0; j < a.cols() && a.rows() > 0; ++j) {
            for (T& entry : std::span(&a(0, j), std::size_t(a.rows()))) entry *= factor;
        }
        return;
    }
    for (Index j = 0; j < a.cols(); ++j) {
        for (Index i = 0; i < a.rows(); ++i) a(i, j) = scaled(a(i, j), exponent);
    }
}

}  // namespace francis
