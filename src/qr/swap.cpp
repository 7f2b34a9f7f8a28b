#include "qr/swap.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numeric>

namespace francis {
namespace {

using kernels::Reflector;
using std::size_t;

template <class T, size_t Rows, size_t Cols = Rows>
using Small = std::array<std::array<T, Cols>, Rows>;

/// Gaussian elimination with complete pivoting on [matrix | right side]. Pivots are raised to `least_pivot`,
/// which bounds the solution.
template <class T, size_t N>
std::array<T, N> solve(Small<T, N, N + 1> system, T least_pivot) {
    std::array<size_t, N> unknown{};
    std::iota(unknown.begin(), unknown.end(), size_t{0});
    for (size_t k = 0; k < N; ++k) {
        size_t row = k;
        size_t col = k;
        T largest = 0;
        for (size_t i = k; i < N; ++i) {
            for (size_t j = k; j < N; ++j) {
                if (std::abs(system[i][j]) <= largest) continue;
                largest = std::abs(system[i][j]);
                row = i;
                col = j;
            }
        }
        std::swap(system[k], system[row]);
        for (auto& equation : system) std::swap(equation[k], equation[col]);
        std::swap(unknown[k], unknown[col]);
        if (largest < least_pivot) system[k][k] = least_pivot;
        for (size_t i = k + 1; i < N; ++i) {
            const T factor = system[i][k] / system[k][k];
            for (size_t j = k + 1; j <= N; ++j) system[i][j] -= factor * system[k][j];
        }
    }
    std::array<T, N> x{};
    for (size_t k = N; k-- > 0;) {
        const T value = system[k][N] / system[k][k];
        for (size_t i = 0; i < k; ++i) system[i][N] -= system[i][k] * value;
        x[unknown[k]] = value;
    }
    return x;
}

/// For m = [a c; 0 b], the x with a x - x b = -c, by columns. Then [x; I] spans the subspace that belongs to
/// b.
template <size_t P, size_t Q, class T>
std::array<T, P * Q> solve_sylvester(const Small<T, 4>& m, T largest) {
    constexpr T epsilon = std::numeric_limits<T>::epsilon();
    Small<T, P * Q, P * Q + 1> system{};
    for (size_t j = 0; j < Q; ++j) {
        for (size_t i = 0; i < P; ++i) {
            auto& equation = system[j * P + i];
            for (size_t k = 0; k < P; ++k) equation[j * P + k] += m[i][k];
            for (size_t k = 0; k < Q; ++k) equation[k * P + i] -= m[P + k][P + j];
            equation[P * Q] = -m[i][P + j];
        }
    }
    return solve(system, std::max(epsilon * epsilon * largest, std::numeric_limits<T>::min()));
}

/// The reflector that maps (x, y, z) onto the first axis. One of y and z is 1, so nothing underflows.
template <class T>
Reflector<T> reflector_for(T x, T y, T z) {
    // In a nearly normal matrix the norm is just above 1, where a square root rounds down more often than up.
    // Over thousands of swaps that bias would add up in Q, so move the norm away from 1.
    constexpr T away = 0.75;
    x *= away;
    y *= away;
    z *= away;
    const T norm = std::copysign(std::sqrt(x * x + y * y + z * z), x);
    const T pivot = x + norm;
    return {y / pivot, z / pivot, pivot / norm, y / norm, z / norm};
}

template <class T>
void reflect(const Reflector<T>& r, T& x0, T& x1, T& x2) {
    const T amount = x0 + r.v1 * x1 + r.v2 * x2;
    x0 -= r.t0 * amount;
    x1 -= r.t1 * amount;
    x2 -= r.t2 * amount;
}

template <size_t At, size_t N, class T>
void reflect_both_sides(const Reflector<T>& r, Small<T, 4>& m) {
    for (size_t j = 0; j < N; ++j) reflect(r, m[At][j], m[At + 1][j], m[At + 2][j]);
    for (size_t i = 0; i < N; ++i) reflect(r, m[i][At], m[i][At + 1], m[i][At + 2]);
}

/// The reflectors of the QR factorisation of [x; I].
template <size_t P, size_t Q, class T>
std::array<Reflector<T>, 2> factor_subspace(const std::array<T, P * Q>& x) {
    Small<T, Q, 4> columns{};
    for (size_t j = 0; j < Q; ++j) {
        std::copy_n(&x[j * P], P, columns[j].begin());
        columns[j][P + j] = 1;
    }
    const Reflector<T> first = reflector_for(columns[0][0], columns[0][1], columns[0][2]);
    if constexpr (Q == 1) return {first, {}};
    auto& last = columns[Q - 1];
    reflect(first, last[0], last[1], last[2]);
    // With P = 1 the first reflector has order two, so the 1 in this column is still there.
    return {first, reflector_for(last[1], last[2], last[3])};
}

template <size_t P, size_t Q, class T>
bool swap_sized(const kernels::Table<T>& kernels, kernels::Window<T> w, Index position) {
    constexpr size_t n = P + Q;
    const auto entry = [&](size_t i, size_t j) -> T& { return w(position + Index(i), position + Index(j)); };
    // The kernel leaves the whole 4×4 block to us, also where the pair of blocks is smaller.
    Small<T, 4> m;
    T largest = 0;
    for (size_t i = 0; i < 4; ++i) {
        for (size_t j = 0; j < 4; ++j) {
            m[i][j] = entry(i, j);
            if (i < n && j < n) largest = std::max(largest, std::abs(m[i][j]));
        }
    }
    const auto pair = factor_subspace<P, Q>(solve_sylvester<P, Q>(m, largest));
    reflect_both_sides<0, 4>(pair[0], m);
    if constexpr (Q == 2) reflect_both_sides<1, 4>(pair[1], m);

    const T tolerance = 8 * std::numeric_limits<T>::epsilon() * largest;
    for (size_t i = Q; i < n; ++i) {
        for (size_t j = 0; j < Q; ++j) {
            if (!(std::abs(m[i][j]) <= tolerance)) return false;
            m[i][j] = 0;
        }
    }
    kernels.reflect_around_block(w, position, pair.data());
    for (size_t i = 0; i < 4; ++i) {
        for (size_t j = 0; j < 4; ++j) entry(i, j) = m[i][j];
    }
    return true;
}

}  // namespace

template <class T>
bool swap_blocks(const kernels::Table<T>& kernels, kernels::Window<T> w, Index position, Index upper,
                 Index lower) {
    if (upper == 1) {
        return lower == 1 ? swap_sized<1, 1>(kernels, w, position) : swap_sized<1, 2>(kernels, w, position);
    }
    return lower == 1 ? swap_sized<2, 1>(kernels, w, position) : swap_sized<2, 2>(kernels, w, position);
}

template bool swap_blocks(const kernels::Table<float>&, kernels::Window<float>, Index, Index, Index);
template bool swap_blocks(const kernels::Table<double>&, kernels::Window<double>, Index, Index, Index);

}  // namespace francis
