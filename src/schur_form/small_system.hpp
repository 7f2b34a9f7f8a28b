// Linear systems of order up to four.
#pragma once

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "base/scalar.hpp"

namespace francis {

template <class T, std::size_t Rows, std::size_t Cols = Rows>
using Small = std::array<std::array<T, Cols>, Rows>;

/// `Real<T>`, also for a `DoubleWord`.
template <class T>
using MagnitudeOf = decltype(magnitude(std::declval<T>()));

/// Gaussian elimination with complete pivoting on [matrix | right side]. Pivots are raised to `least_pivot`,
/// which bounds the solution.
template <class T, std::size_t N>
std::array<T, N> solve_small(Small<T, N, N + 1> system, MagnitudeOf<T> least_pivot) {
    std::array<std::size_t, N> unknown{};
    std::iota(unknown.begin(), unknown.end(), std::size_t{0});
    for (std::size_t k = 0; k < N; ++k) {
        std::size_t row = k;
        std::size_t col = k;
        MagnitudeOf<T> largest = 0;
        for (std::size_t i = k; i < N; ++i) {
            for (std::size_t j = k; j < N; ++j) {
                if (magnitude(system[i][j]) <= largest) continue;
                largest = magnitude(system[i][j]);
                row = i;
                col = j;
            }
        }
        std::swap(system[k], system[row]);
        for (auto& equation : system) std::swap(equation[k], equation[col]);
        std::swap(unknown[k], unknown[col]);
        if (largest < least_pivot) system[k][k] = least_pivot;
        for (std::size_t i = k + 1; i < N; ++i) {
            const T factor = quotient(system[i][k], system[k][k]);
            for (std::size_t j = k + 1; j <= N; ++j) system[i][j] -= times(factor, system[k][j]);
        }
    }
    std::array<T, N> x{};
    for (std::size_t k = N; k-- > 0;) {
        const T value = quotient(system[k][N], system[k][k]);
        for (std::size_t i = 0; i < k; ++i) system[i][N] -= times(system[i][k], value);
        x[unknown[k]] = value;
    }
    return x;
}

/// The same for one unknown, which is worth no call.
template <class T>
FRANCIS_INLINE std::array<T, 1> solve_small(Small<T, 1, 2> system, MagnitudeOf<T> least_pivot) {
    const auto [pivot, right] = system[0];
    return {quotient(right, magnitude(pivot) < least_pivot ? T{least_pivot} : pivot)};
}

/// The same steps for two unknowns, with no arrays to index, so that they stay in registers.
template <class T>
FRANCIS_INLINE std::array<T, 2> solve_two(std::array<T, 3> upper, std::array<T, 3> lower,
                                          Real<T> least_pivot) {
    const auto largest_in = [](const std::array<T, 3>& row) {
        return std::max(magnitude(row[0]), magnitude(row[1]));
    };
    const auto raised = [=](T pivot) { return magnitude(pivot) < least_pivot ? T{least_pivot} : pivot; };
    const auto eliminate = [&](T pivot, T beside, T right, T below, T corner, T lower_right) {
        const T factor = quotient(below, pivot);
        const T second = quotient(lower_right - times(factor, right), raised(corner - times(factor, beside)));
        return std::array{quotient(right - times(beside, second), pivot), second};
    };
    if (largest_in(upper) < largest_in(lower)) std::swap(upper, lower);
    if (magnitude(upper[1]) <= magnitude(upper[0]))
        return eliminate(raised(upper[0]), upper[1], upper[2], lower[0], lower[1], lower[2]);
    const auto [second, first] =
        eliminate(raised(upper[1]), upper[0], upper[2], lower[1], lower[0], lower[2]);
    return {first, second};
}

}  // namespace francis
