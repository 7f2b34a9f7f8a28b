// The scalar twins of the vector kernels: the plainest loops that meet each one's description.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "kernels/kernels.hpp"

namespace francis::test::scalar {

using kernels::Reflector;

template <class T>
void multiply(MatrixView<T> c, kernels::Update update, Factor<T> a, Factor<T> b) {
    const auto entry = [](Factor<T> m, Index i, Index j) {
        return m.is_conjugated ? conjugate(m.entries(i, j)) : m.entries(i, j);
    };
    for (Index j = 0; j < c.cols(); ++j) {
        for (Index i = 0; i < c.rows(); ++i) {
            T sum = 0;
            for (Index k = 0; k < a.entries.cols(); ++k) sum += entry(a, i, k) * entry(b, k, j);
            if (update == kernels::Update::assign) c(i, j) = 0;
            c(i, j) += update == kernels::Update::subtract ? -sum : sum;
        }
    }
}

/// a = a p from the right, or else aᵀ = p aᵀ, with p = I - τ v vᴴ and v in the columns from `first`.
template <class T>
void reflect(MatrixView<T> a, bool from_right, Index first, const T* v, Index length, Real<T> tau) {
    length = std::min(length, a.cols() - first);
    const auto entry = [&](Index k) { return from_right ? v[k] : conjugate(v[k]); };
    for (Index i = 0; i < a.rows(); ++i) {
        T sum = 0;
        for (Index k = 0; k < length; ++k) sum += a(i, first + k) * entry(k);
        for (Index k = 0; k < length; ++k) a(i, first + k) -= tau * sum * conjugate(entry(k));
    }
}

template <class T>
void reflect(MatrixView<T> a, bool from_right, Index first, const Reflector<T>& r) {
    const std::array<T, 3> v{1, conjugate(r.v1), conjugate(r.v2)};
    reflect(a, from_right, first, v.data(), 3, r.t0);
}

template <class T>
Reflector<T> reflector_for(T x, T y, T z) {
    const T norm = std::hypot(std::abs(x), std::abs(y), std::abs(z)) * (x / std::abs(x));
    return {conjugate(y / (x + norm)), conjugate(z / (x + norm)), std::real((x + norm) / norm), y / norm,
            z / norm};
}

/// One step of the whole chain after another, where the kernel takes one bulge after another.
template <class T>
void reflect(MatrixView<T> a, bool from_right, const kernels::Wavefront<T>& w) {
    for (Index step = 0; step < w.steps; ++step) {
        for (Index bulge = 0; bulge < w.bulges; ++bulge) {
            const Index position = w.lead + step - 2 * bulge;
            if (position >= 0 && position <= w.order - 2)
                reflect(a, from_right, position, w.reflectors[bulge * w.steps + step]);
        }
    }
}

/// Of the columns.
template <class T>
void rotate(MatrixView<T> a, kernels::RotationSweeps<T> sweeps, bool conjugated) {
    for (Index s = 0; s < sweeps.count; ++s) {
        for (Index k = a.cols() - 2; k >= s; --k) {
            const Givens<T> g = sweeps.rotations[s * sweeps.stride + k];
            for (Index i = 0; i < a.rows(); ++i)
                (conjugated ? g.conjugated() : g).apply(a(i, k), a(i, k + 1));
        }
    }
}

/// Hyman's recurrence, on the first four Taylor coefficients of each unknown.
template <class T>
std::array<Complex<T>, 4> expand_determinant(MatrixView<T> h, MatrixView<T> t, Complex<T> point) {
    std::vector<std::array<Complex<T>, 4>> x(std::size_t(h.rows()));
    x.back()[0] = 1;
    for (Index i = h.rows() - 1;; --i) {
        std::array<Complex<T>, 4> rest{};
        for (std::size_t k = 0; k < 4; ++k) {
            for (Index j = i; j < h.rows(); ++j) {
                const auto& own = x[std::size_t(j)];
                rest[k] +=
                    h(i, j) * own[k] - t(i, j) * (point * own[k] + (k > 0 ? own[k - 1] : Complex<T>{}));
            }
        }
        if (i == 0) return rest;
        for (std::size_t k = 0; k < 4; ++k) x[std::size_t(i - 1)][k] = -rest[k] / h(i, i - 1);
    }
}

template <class T>
void rotate(kernels::GradedRotation<T> g, T& x, T& y) {
    const T old_x = x;
    x = g.cosine * old_x + times(g.sine, y);
    y = g.cosine * y - times(conjugate(g.sine), old_x);
}

template <class T>
kernels::GradedRotation<T> rotate_away(T& x, T& y) {
    if (y == T{}) return {};
    const auto [phase, modulus] = polar_of(x);
    const Real<T> square = square_modulus(x) + square_modulus(y);
    const Real<T> norm = square >= safe_square<T> ? unbiased_root(square) : std::hypot(modulus, std::abs(y));
    const kernels::GradedRotation<T> rotation{modulus / norm, times(y / norm, conjugate(phase))};
    x = phase * norm;
    y = 0;
    return rotation;
}

template <class T>
Real<T> chase_by_rotations(MatrixView<T> h, MatrixView<T> z, const kernels::Bulge<T>& bulge, Range block) {
    std::array<T, 3> first{bulge.x, bulge.y, bulge.z};
    Real<T> kept = 1;
    for (Index i = block.begin; i + 1 < block.end; ++i) {
        const auto entry = [&](Index k) -> T& {
            return i == block.begin ? first[std::size_t(k)] : h(i + k, i - 1);
        };
        for (Index k = 1; k < 3 && i + k < block.end; ++k) {
            const kernels::GradedRotation<T> g = rotate_away(entry(0), entry(k));
            if (i == block.begin) kept *= g.cosine;
            for (Index j = i; j < h.cols(); ++j) rotate(g.conjugated(), h(i, j), h(i + k, j));
            for (Index j = 0; j < block.end; ++j) rotate(g, h(j, i), h(j, i + k));
            for (Index j = 0; j < z.rows(); ++j) rotate(g, z(j, i), z(j, i + k));
        }
    }
    return kept;
}

}  // namespace francis::test::scalar
