// The eigenvalues and the standard form of a real 2×2 block.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <type_traits>

#include "kernels/kernels.hpp"

namespace francis {

using kernels::safe_square;

/// [a b; c d]
template <class T>
struct Block2x2 {
    T a, b, c, d;
};

/// [cosine -sine; sine cosine]
template <class T>
struct Rotation {
    T cosine = 1;
    T sine = 0;

    /// (x, y) = (x, y) g, which is also gᵀ on a column.
    void apply(T& x, T& y) const {
        const T old_x = x;
        x = cosine * old_x + sine * y;
        y = cosine * y - sine * old_x;
    }
};

/// std::hypot, but several times faster in the usual range. The squares must not overflow.
template <class T>
T length(T x, T y) {
    const T square = x * x + y * y;
    return square >= safe_square<T> ? std::sqrt(square) : std::hypot(x, y);
}

/// The eigenvalues of a block are (a + d) / 2 ± root, or ± i root if they are not real.
template <class T>
struct Discriminant {
    bool is_real;
    T root;
    T half_gap;  ///< (a - d) / 2

    /// For real eigenvalues: the one further from d, less d. It is free of cancellation.
    [[nodiscard]] T far_offset() const { return half_gap + std::copysign(root, half_gap); }
};

template <class T>
Discriminant<T> discriminant(Block2x2<T> m) {
    const T half_gap = (m.a - m.d) / 2;
    if (m.b == 0 || m.c == 0) return {true, std::abs(half_gap), half_gap};
    T square = half_gap * half_gap;
    T product = m.b * m.c;
    T unit = 1;
    if (square + std::abs(product) < safe_square<T>) {
        const T size = std::max({std::abs(half_gap), std::sqrt(std::abs(m.b)) * std::sqrt(std::abs(m.c)),
                                 std::numeric_limits<T>::min()});
        unit = std::scalbn(T{1}, std::ilogb(size));
        square = (half_gap / unit) * (half_gap / unit);
        product = (m.b / unit) * (m.c / unit);
    }
    const T value = square + product;
    return {value >= 0, std::sqrt(std::abs(value)) * unit, half_gap};
}

/// For real eigenvalues: the one nearer to d.
template <class T>
T near_eigenvalue(Block2x2<T> m, Discriminant<T> spread) {
    const T offset = spread.far_offset();
    if (offset == 0) return m.d;
    // The quotient with the smaller factor cannot overflow.
    return std::abs(m.b) < std::abs(m.c) ? m.d - m.b / offset * m.c : m.d - m.c / offset * m.b;
}

/// Turns a lower triangular block into an upper triangular one.
template <class T>
Rotation<T> flip(Block2x2<T>& m, Rotation<T> so_far) {
    m = {m.d, -m.c, 0, m.a};
    return {-so_far.sine, so_far.cosine};
}

/// Rotates an eigenvector onto the first axis. A rotation leaves b - c unchanged.
template <class T>
Rotation<T> triangularise(Block2x2<T>& m, Discriminant<T> spread) {
    const T offset = spread.far_offset();
    const T norm = length(offset, m.c);
    const Rotation<T> rotation{offset / norm, m.c / norm};
    m = {m.d + offset, m.b - m.c, 0, near_eigenvalue(m, spread)};
    return rotation;
}

/// A rotation by θ turns the symmetric part ((a - d) / 2, (b + c) / 2) by 2θ, and keeps the skew part.
template <class T>
Rotation<T> equalise_diagonal(Block2x2<T>& m, Discriminant<T> spread) {
    const T mean = (m.a + m.d) / 2;
    if (spread.half_gap == 0) {
        m = {mean, m.b, m.c, mean};
        return {};
    }
    const T symmetric = (m.b + m.c) / 2;
    const T skew = (m.b - m.c) / 2;
    const T radius = std::copysign(length(spread.half_gap, symmetric), symmetric);
    const T cosine = std::sqrt((1 + symmetric / radius) / 2);
    const Rotation<T> rotation{cosine, -spread.half_gap / radius / (2 * cosine)};
    // The new entries are radius ± skew. The one that would cancel comes from their product, -root².
    const bool upper_is_larger = std::signbit(radius) == std::signbit(skew);
    const T larger = upper_is_larger ? radius + skew : radius - skew;
    const T smaller = -(spread.root / larger) * spread.root;
    m = upper_is_larger ? Block2x2<T>{mean, larger, smaller, mean} : Block2x2<T>{mean, smaller, larger, mean};
    return m.b == 0 ? flip(m, rotation) : rotation;
}

/// Overwrites m with gᵀ m g and returns g. The result is upper triangular, or has equal diagonal entries and
/// off-diagonal entries of opposite sign.
template <class T>
Rotation<T> standardise(Block2x2<T>& m) {
    if (m.c == 0) return {};
    if (m.b == 0) return flip(m, Rotation<T>{});
    const Discriminant<T> spread = discriminant(m);
    return spread.is_real ? triangularise(m, spread) : equalise_diagonal(m, spread);
}

/// The block of `h` whose first entry is (i, i).
template <class H, class I>
auto block_at(const H& h, I i) {
    return Block2x2<std::remove_cvref_t<decltype(h(i, i))>>{h(i, i), h(i, i + 1), h(i + 1, i),
                                                            h(i + 1, i + 1)};
}

/// Standardises the block at (i, i) of the order-n matrix h as a similarity, and accumulates that in z.
template <class H, class Z, class I>
void standardise_at(const H& h, I n, I i, const Z& z) {
    auto m = block_at(h, i);
    const auto rotation = standardise(m);
    h(i, i) = m.a;
    h(i, i + 1) = m.b;
    h(i + 1, i) = m.c;
    h(i + 1, i + 1) = m.d;
    if (rotation.sine == 0 && rotation.cosine == 1) return;
    for (I k = 0; k < i; ++k) rotation.apply(h(k, i), h(k, i + 1));
    for (I k = i + 2; k < n; ++k) rotation.apply(h(i, k), h(i + 1, k));
    for (I k = 0; k < z.rows; ++k) rotation.apply(z(k, i), z(k, i + 1));
}

}  // namespace francis
