// The diagonal blocks of a generalised Schur form: their standard form, and their eigenvalues.
#pragma once

#include <algorithm>
#include <vector>

#include "francis/pencil_results.hpp"
#include "schur_form/ordering.hpp"
#include "schur_form/pencil_view.hpp"

namespace francis {

/// Makes the 2×2 block of a at (i, i) triangular or, for a conjugate pair, that of b diagonal. b is
/// triangular before and after.
template <class T>
void standardise_pencil_at(const PencilView<T>& p, Index i);

/// Makes that block triangular, for a conjugate pair that a rounding error could make real.
template <class T>
void split_close_pair(const PencilView<T>& p, Index i);

/// Turns the columns in `block` so that the diagonal of b is real and not negative.
template <class T>
void make_betas_positive(const Pencil<T>& p, Range block);

/// Those of the 1×1 or 2×2 `block` of a form whose t has such a diagonal.
template <class T>
void read_pencil_block(MatrixView<const T> s, MatrixView<const T> t, Range block,
                       GeneralisedEigenvalue<T>* values);

template <class T>
void read_pencil_eigenvalues(MatrixView<const T> s, MatrixView<const T> t, GeneralisedEigenvalue<T>* values);

template <class T>
void list_pencil_blocks(MatrixView<const T> s, const std::vector<GeneralisedEigenvalue<T>>& eigenvalues,
                        std::vector<SpectralBlock>& blocks);

/// Only a true infinity lies in neither half plane, so a quotient that overflows is kept finite.
template <class T>
std::complex<double> value_for_ordering(GeneralisedEigenvalue<T> eigenvalue) {
    constexpr double most = std::numeric_limits<double>::max();
    const std::complex<double> value =
        GeneralisedEigenvalue<double>{eigenvalue.alpha, eigenvalue.beta}.value();
    if (eigenvalue.beta == 0) return value;
    return {std::clamp(value.real(), -most, most), std::clamp(value.imag(), -most, most)};
}

}  // namespace francis
