// What the calls return.
#pragma once

#include <complex>
#include <vector>

#include "francis/matrix.hpp"
#include "francis/options.hpp"

namespace francis {

template <class T>
using Eigenvalue = std::complex<Real<T>>;

/// a = q t qᴴ, with q unitary. A complex t is triangular, and a real one may have standard 2×2 blocks.
template <class T>
struct Schur {
    Matrix<T> t;
    Matrix<T> q;
    /// In the order of t's diagonal, the positive imaginary part of a pair first.
    std::vector<Eigenvalue<T>> eigenvalues;
    Statistics stats;
};

/// What an in-place solve returns beside the matrices.
template <class T>
struct Spectrum {
    std::vector<Eigenvalue<T>> eigenvalues;
    Statistics stats;
};

/// a = q h qᴴ, with q unitary and h zero below its subdiagonal.
template <class T>
struct Hessenberg {
    Matrix<T> h;
    Matrix<T> q;
    Statistics stats;
};

/// Eigenvalue k goes with column k of each matrix. What was not asked for is empty.
///
/// Each vector has 2-norm 1, and its largest component is real and positive.
template <class T>
struct Eigenpairs {
    std::vector<Eigenvalue<T>> eigenvalues;
    Matrix<Eigenvalue<T>> right;  ///< a v = λ v
    Matrix<Eigenvalue<T>> left;   ///< uᴴ a = λ uᴴ
    /// 1 / |uᴴv|: to first order, a change e in the matrix moves λ by at most this times ‖e‖₂.
    std::vector<Real<T>> condition;
    Statistics stats;
};

}  // namespace francis
