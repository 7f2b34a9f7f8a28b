// Scaling by powers of two, which is exact, so that squares of entries neither overflow nor underflow.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <type_traits>

#include "kernels/scalar.hpp"

namespace francis {

/// The largest magnitude of a real or imaginary part; infinity or NaN if any is not finite.
template <class T>
Real<T> largest_magnitude(MatrixView<const T> a) {
    if (std::abs(a.row_stride()) > std::abs(a.col_stride())) a = a.transposed();
    // Magnitudes are ordered like their bit patterns, in which NaN comes after infinity.
    using Bits = std::conditional_t<sizeof(Real<T>) == 4, std::uint32_t, std::uint64_t>;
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

/// x 2^exponent.
template <class T>
T scaled(T x, int exponent) {
    if constexpr (is_complex<T>) {
        return {std::scalbn(x.real(), exponent), std::scalbn(x.imag(), exponent)};
    } else {
        return std::scalbn(x, exponent);
    }
}

template <class T>
void scale(MatrixView<T> a, int exponent) {
    if (exponent == 0) return;
    const Real<T> factor = std::scalbn(Real<T>{1}, exponent);
    const bool factor_is_normal = std::isnormal(factor);
    for (Index j = 0; j < a.cols(); ++j) {
        for (Index i = 0; i < a.rows(); ++i) {
            a(i, j) = factor_is_normal ? a(i, j) * factor : scaled(a(i, j), exponent);
        }
    }
}

}  // namespace francis
