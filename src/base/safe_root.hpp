// The principal square root, with each part right to its own last digits.
//
// Libraries differ. libc++ takes the polar form, which loses a small part beside a large one. MinGW's gives
// NaN for the least subnormal numbers.
#pragma once

#include <cmath>

#include "base/scalar.hpp"

namespace francis {

/// The larger part comes from a sum that does not cancel, and the smaller from a quotient (Kahan, 1987).
template <class R>
std::complex<R> root_in_range(std::complex<R> z) {
    const R larger = std::sqrt((std::hypot(z.real(), z.imag()) + std::abs(z.real())) / 2);
    const R smaller = z.real() == 0 ? larger : std::abs(z.imag()) / larger / 2;
    return z.real() < 0 ? std::complex(smaller, std::copysign(larger, z.imag()))
                        : std::complex(larger, std::copysign(smaller, z.imag()));
}

template <class T>
T safe_root(T x) {
    if constexpr (is_complex<T>) {
        using Limits = std::numeric_limits<Real<T>>;
        constexpr Real<T> lift = 2 / Limits::epsilon();
        if (magnitude(x) < 2 * Limits::min()) return root_in_range(x * (lift * lift)) / lift;
        if (magnitude(x) > Limits::max() / 2) return root_in_range(x / Real<T>{4}) * Real<T>{2};
        return root_in_range(x);
    } else {
        return std::sqrt(x);
    }
}

}  // namespace francis
