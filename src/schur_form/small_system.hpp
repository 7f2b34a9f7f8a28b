// Linear systems of order up to eight.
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

/// The row and the column of the first of the largest entries, from row and column K on.
template <std::size_t K, class T, std::size_t N>
FRANCIS_INLINE std::pair<std::size_t, std::size_t> find_pivot(const Small<T, N, N + 1>& system) {
    std::pair place(K, K);
    MagnitudeOf<T> largest = magnitude(system[K][K]);
    for (std::size_t i = K; i < N; ++i) {
        for (std::size_t j = K; j < N; ++j) {
            if (magnitude(system[i][j]) <= largest) continue;
            largest = magnitude(system[i][j]);
            place = {i, j};
        }
    }
    return place;
}

/// Clears the columns from K on below the diagonal. `unknown` follows the exchanges of columns. The pivot's
/// place is compared and never used as an index, so that the system can stay in registers.
template <std::size_t K, class T, std::size_t N>
FRANCIS_INLINE void eliminate_from(Small<T, N, N + 1>& system, std::array<std::size_t, N>& unknown,
                                   MagnitudeOf<T> least_pivot) {
    const auto [row, col] = find_pivot<K>(system);
    for (std::size_t i = K + 1; i < N; ++i) {
        if (i != row) continue;
        for (std::size_t j = K; j <= N; ++j) std::swap(system[K][j], system[i][j]);
    }
    for (std::size_t j = K + 1; j < N; ++j) {
        if (j != col) continue;
        for (auto& equation : system) std::swap(equation[K], equation[j]);
        std::swap(unknown[K], unknown[j]);
    }
    if (magnitude(system[K][K]) < least_pivot) system[K][K] = least_pivot;
    for (std::size_t i = K + 1; i < N; ++i) {
        const T factor = quotient(system[i][K], system[K][K]);
        for (std::size_t j = K + 1; j <= N; ++j) system[i][j] -= times(factor, system[K][j]);
    }
    if constexpr (K + 1 < N) eliminate_from<K + 1>(system, unknown, least_pivot);
}

/// Gaussian elimination with complete pivoting on [matrix | right side]. Pivots are raised to `least_pivot`,
/// which bounds the solution.
template <class T, std::size_t N>
std::array<T, N> solve_small(Small<T, N, N + 1> system, MagnitudeOf<T> least_pivot) {
    std::array<std::size_t, N> unknown{};
    std::iota(unknown.begin(), unknown.end(), std::size_t{0});
    eliminate_from<0>(system, unknown, least_pivot);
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

/// The same steps for two unknowns, written out.
template <class T>
FRANCIS_INLINE std::array<T, 2> solve_small(Small<T, 2, 3> system, MagnitudeOf<T> least_pivot) {
    auto [upper, lower] = system;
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
