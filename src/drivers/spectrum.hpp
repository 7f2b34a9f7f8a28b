// Reads the eigenvalues off a Schur form.
#pragma once

#include <array>
#include <vector>

#include "balance/scaling.hpp"
#include "francis/error.hpp"
#include "qr/diagonal_blocks.hpp"
#include "qr/shifts.hpp"
#include "reorder/ordering.hpp"

namespace francis {

/// The block need not be standard, as the paper's method leaves it as it comes.
template <class T>
std::array<Complex<T>, 2> eigenvalues_of_block(MatrixView<const T> t, Index i) {
    const T a = t(i, i);
    const T b = t(i, i + 1);
    const T c = t(i + 1, i);
    if (a == t(i + 1, i + 1) && b != 0 && (b < 0) != (c < 0)) {
        const T imag = std::sqrt(std::abs(b)) * std::sqrt(std::abs(c));
        return {{{a, imag}, {a, -imag}}};
    }
    std::array<T, 4> entries{a, c, b, t(i + 1, i + 1)};
    const MatrixView<T> block = column_major(entries.data(), 2, 2);
    const int exponent = scaling_exponent(largest_magnitude<T>(block));
    scale(block, exponent);
    const auto [first, second, imag] = eigenvalues_of(block_at(block, 0));
    return {scaled(Complex<T>(first, imag), -exponent), scaled(Complex<T>(second, 0 - imag), -exponent)};
}

template <class T>
void read_eigenvalues(MatrixView<const T> t, Complex<T>* eigenvalues) {
    for (Index i = 0; i < t.rows(); ++i) {
        eigenvalues[i] = t(i, i);
        if constexpr (!is_complex<T>) {
            if (i + 1 == t.rows() || t(i + 1, i) == 0) continue;
            const auto [first, second] = eigenvalues_of_block(t, i);
            eigenvalues[i] = first;
            eigenvalues[++i] = second;
        }
    }
}

template <class T>
void list_blocks(MatrixView<const T> t, const std::vector<Complex<T>>& eigenvalues,
                 std::vector<SpectralBlock>& blocks) {
    blocks.clear();
    blocks.reserve(eigenvalues.size());
    for (Index i = 0; i < t.rows(); i = blocks.back().rows.end) {
        blocks.push_back({block_starting_at(t, t.rows(), i), eigenvalues[std::size_t(i)]});
    }
}

/// For the result of a unitary similarity on a matrix whose largest magnitude was `largest`. No entry can
/// exceed the Frobenius norm, so only a huge input needs a look.
template <class T>
void require_no_overflow(MatrixView<const T> result, Real<T> largest) {
    if (largest < std::numeric_limits<Real<T>>::max() / Real<T>(2 * result.rows() + 1)) return;
    if (std::isfinite(largest_magnitude(result))) return;
    throw Overflow("an entry of the result is too large for its type; scale the matrix down");
}

}  // namespace francis
