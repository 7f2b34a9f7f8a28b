// From the real Schur form to the complex one: a rotation for each 2×2 block.
#pragma once

#include "schur_form/block_2x2.hpp"

namespace francis {

/// The block [a b; c a] has the eigenvector (±√|b|, i √|c|), and becomes [λ b+c; 0 λ*].
template <class T>
Rotation<Complex<T>> triangularising_rotation(T b, T c) {
    const T upper = std::sqrt(std::abs(b));
    const T lower = std::sqrt(std::abs(c));
    const T norm = std::hypot(upper, lower);
    return {std::copysign(upper / norm, b), {0, lower / norm}};
}

/// u and q hold a real decomposition, with these eigenvalues.
template <class T>
void triangularise_pairs(MatrixView<Complex<T>> u, MatrixView<Complex<T>> q, const Complex<T>* eigenvalues) {
    const Index n = u.rows();
    for (Index i = 0; i + 1 < n; ++i) {
        if (u(i + 1, i) == T{0}) continue;
        const auto rotation = triangularising_rotation(u(i, i + 1).real(), u(i + 1, i).real());
        for (Index k = 0; k < i; ++k) rotation.apply(u(k, i), u(k, i + 1));
        for (Index k = i + 2; k < n; ++k) rotation.for_columns().apply(u(i, k), u(i + 1, k));
        for (Index k = 0; k < n; ++k) rotation.apply(q(k, i), q(k, i + 1));
        u(i, i) = eigenvalues[i];
        u(i + 1, i + 1) = conjugate(u(i, i));
        u(i, i + 1) += std::exchange(u(i + 1, i), T{0});
    }
}

}  // namespace francis
