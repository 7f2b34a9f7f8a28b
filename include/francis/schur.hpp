// The Schur decomposition and its phases, for float and double.
#pragma once

#include <complex>
#include <memory>
#include <span>
#include <vector>

#include "francis/export.hpp"
#include "francis/matrix.hpp"
#include "francis/options.hpp"
#include "francis/view.hpp"

namespace francis {

template <class T>
using Eigenvalue = std::complex<Real<T>>;

/// a = q t qᵀ, with q orthogonal and t quasi-triangular with standard 2×2 blocks.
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

/// a = q h qᵀ, with q orthogonal and h zero below its subdiagonal.
template <class T>
struct Hessenberg {
    Matrix<T> h;
    Matrix<T> q;
    Statistics stats;
};

/// Keeps its workspace between calls: after the first call at a size, the calls that work in the caller's
/// storage allocate nothing. One solver serves one call at a time.
template <class T>
class FRANCIS_API Solver {
public:
    explicit Solver(Options options = {});
    Solver(Solver&& other) noexcept;
    Solver& operator=(Solver&& other) noexcept;
    ~Solver();

    Schur<T> schur(MatrixView<const T> a);

    /// Overwrites `a` with t, and `q` with q. Returns the eigenvalues, which last until the next call.
    /// After `InvalidInput` both matrices are untouched; after any other failure their entries are
    /// unspecified.
    std::span<const Eigenvalue<T>> schur_in_place(MatrixView<T> a, MatrixView<T> q);

    Hessenberg<T> hessenberg(MatrixView<const T> a);

    /// Continues from a = q h qᵀ: overwrites the Hessenberg matrix `h` with t, and `q` with the Schur vectors
    /// of a. Pass the identity to get those of h.
    std::span<const Eigenvalue<T>> hessenberg_to_schur(MatrixView<T> h, MatrixView<T> q);

    /// The statistics of the last call.
    [[nodiscard]] const Statistics& stats() const;

private:
    class Implementation;
    std::unique_ptr<Implementation> implementation_;
};

/// The Schur decomposition of the square matrix `a`.
template <MatrixLike A>
Schur<ScalarOf<A>> schur(const A& a, const Options& options = {}) {
    return Solver<ScalarOf<A>>(options).schur(view(a));
}

/// As `Solver::schur_in_place`.
template <MatrixLike A, MatrixLike Q>
Spectrum<ScalarOf<A>> schur_in_place(A&& a, Q&& q, const Options& options = {}) {
    Solver<ScalarOf<A>> solver(options);
    const auto eigenvalues = solver.schur_in_place(view(a), view(q));
    return {{eigenvalues.begin(), eigenvalues.end()}, solver.stats()};
}

/// The Hessenberg decomposition of the square matrix `a`.
template <MatrixLike A>
Hessenberg<ScalarOf<A>> hessenberg(const A& a, const Options& options = {}) {
    return Solver<ScalarOf<A>>(options).hessenberg(view(a));
}

/// As `Solver::hessenberg_to_schur`.
template <MatrixLike H, MatrixLike Q>
Spectrum<ScalarOf<H>> hessenberg_to_schur(H&& h, Q&& q, const Options& options = {}) {
    Solver<ScalarOf<H>> solver(options);
    const auto eigenvalues = solver.hessenberg_to_schur(view(h), view(q));
    return {{eigenvalues.begin(), eigenvalues.end()}, solver.stats()};
}

}  // namespace francis
