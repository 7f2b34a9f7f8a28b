// The scale and the phase that every eigenvector is given.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "base/scalar.hpp"

namespace francis {

/// Gives a finite vector that is not zero the 2-norm 1, and makes its largest component real and positive.
/// Among components that differ only by rounding, as a symmetry leaves them, that is the first.
template <class R>
void normalise(std::span<std::complex<R>> v) {
    R size = 0;
    for (const auto entry : v) size = std::max(size, magnitude(entry));
    if (!std::isnormal(size)) return;
    const R unit = std::scalbn(R{1}, -std::ilogb(size));
    // In a vector of equal components the rounding errors of a sum all point one way, so they are summed too.
    // Unlike in Kahan's sum, no term waits for the error of the one before.
    double sum = 0;
    double lost = 0;
    R largest = 0;
    for (auto& entry : v) {
        entry *= unit;
        const double term = square_modulus(entry);
        lost += (sum - (sum + term)) + term;
        sum += term;
        largest = std::max(largest, square_modulus(entry));
    }
    const auto lead = std::find_if(v.begin(), v.end(), [&](auto entry) {
        return square_modulus(entry) >= largest * (1 - 8 * epsilon_of<R>);
    });
    if (lead == v.end()) return;
    const std::complex<R> factor = conjugate(polar_of(*lead).phase) / R(std::sqrt(sum + lost));
    // Adding zero turns -0 into 0.
    for (auto& entry : v) entry = times(entry, factor) + std::complex<R>{};
    R modulus = std::abs(*lead);
    const R close = modulus * modulus * (1 - 16 * epsilon_of<R>);
    for (const auto entry : v) {
        if (square_modulus(entry) >= close) modulus = std::max(modulus, std::abs(entry));
    }
    *lead = modulus;
}

/// Writes the second vector of a conjugate pair, with no -0 in it.
template <class R>
void write_conjugate(std::span<std::complex<R>> v, std::complex<R>* partner) {
    std::transform(v.begin(), v.end(), partner,
                   [](std::complex<R> entry) { return std::complex<R>(entry.real(), 0 - entry.imag()); });
}

}  // namespace francis
