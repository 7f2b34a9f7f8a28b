// The scale and the phase that every eigenvector is given.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "base/powers_of_two.hpp"

namespace francis {

/// Scales a vector exactly, so that its largest part is near 1. Returns false if it has none to go by.
template <class T>
bool bring_to_unit_size(MatrixView<T> v) {
    const Real<T> size = largest_magnitude<T>(v);
    if (!std::isnormal(size)) return false;
    scale(v, -exponent_of(size));
    return true;
}

template <class R>
struct SquareSizes {
    double sum;
    R largest;
};

/// In a vector of equal components the rounding errors of a sum all point one way, so they are summed too.
/// Unlike in Kahan's sum, no term waits for the error of the one before.
template <class T>
SquareSizes<Real<T>> square_sizes(std::span<T> v) {
    double sum = 0;
    double lost = 0;
    Real<T> largest = 0;
    for (const T entry : v) {
        const double term = square_modulus(entry);
        lost += (sum - (sum + term)) + term;
        sum += term;
        largest = std::max(largest, square_modulus(entry));
    }
    return {sum + lost, largest};
}

/// Gives a finite vector that is not zero the 2-norm 1, and makes its largest component real and positive.
/// Among components that differ only by rounding, as a symmetry leaves them, that is the first.
template <class T>
void normalise(std::span<T> v) {
    using R = Real<T>;
    SquareSizes<R> squares = square_sizes(v);
    if (!(squares.largest > safe_square<R> && squares.largest < 1 / safe_square<R>)) {
        if (!bring_to_unit_size(column_major(v.data(), std::ssize(v), 1))) return;
        squares = square_sizes(v);
    }
    const auto lead = std::ranges::find_if(
        v, [&](T entry) { return square_modulus(entry) >= squares.largest * (1 - 8 * epsilon_of<R>); });
    if (lead == v.end()) return;
    const T factor = conjugate(polar_of(*lead).phase) / R(std::sqrt(squares.sum));
    // Adding zero turns -0 into 0.
    const auto turned = [factor](T entry) { return times(entry, factor) + T{}; };
    R modulus = std::abs(turned(*lead));
    const R close = modulus * modulus * (1 - 16 * epsilon_of<R>);
    for (T& entry : v) {
        entry = turned(entry);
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
