// Fits vectors to given eigenvalues, by inverse iteration on a Hessenberg form.
#pragma once

#include <array>

#include "check/sparse_residuals.hpp"
#include "eigenvectors/eigenvectors.hpp"

namespace francis {

enum class Refit {
    /// Subtracts the part of a vector that causes its residual, and no more. Eigenvalues that are closer
    /// than the backward error, as the small ones of a graded matrix are, keep their own vectors.
    correct,
    /// A correction tends to an exact eigenvector, whose residual is the whole error in λ. For an ill
    /// conditioned λ that is far too much (Ipsen, 1997). Solving with the adjoint as well tends to the
    /// smallest singular vector of a - λ, whose residual is the least that there is.
    minimise,
};

/// a times 2 to the power `exponent` is q h qᴴ, and its largest entry is near 1. An empty q stands for the
/// identity.
template <class T>
struct ScaledHessenberg {
    MatrixView<const T> a;
    ColumnView<T> h;
    ColumnView<T> q;
    int exponent;
    /// The entries of a for each side, or null if they are too many to list.
    const std::array<SparseResiduals<T>, 2>* sparse;
};

/// Kept from call to call, so that a batch allocates nothing for each matrix.
template <class T>
struct InverseIterationMemory {
    std::vector<Index> tops;
    /// A column of scratch for each thread's solves.
    MatrixBuffer<Real<T>> lanes;
};

/// The `tops` of `kernels::ShiftedSystems`.
template <class T>
void find_tops(ColumnView<T> h, std::span<Index> tops) {
    Index top = h.rows;
    for (Index j = h.rows - 1; j >= 0; --j) {
        const T* column = h.column(j);
        top = std::find_if(column, column + std::min(top, j), [](T entry) { return entry != T{}; }) - column;
        tops[std::size_t(j)] = top;
    }
}

/// Whether eigenvalue k is the first of a real matrix's conjugate pair.
template <class T>
bool opens_pair(std::span<const Complex<T>> values, Index k) {
    return !is_complex<T> && values[std::size_t(k)].imag() > 0;
}

/// Takes one step from each of the columns `chosen` of `vectors`, and normalises it. For a real matrix they
/// list the real vectors first, and then the first of each conjugate pair, whose partner is written too.
template <class T>
void refit_vectors(Context<T>& context, Refit kind, const ScaledHessenberg<T>& form,
                   std::span<const Complex<T>> values, std::span<const Index> chosen, Side side,
                   ColumnView<Complex<T>> vectors, InverseIterationMemory<T>& memory, Monitor& monitor);

}  // namespace francis
