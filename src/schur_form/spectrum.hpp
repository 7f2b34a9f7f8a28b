// Reads the eigenvalues off a Schur form.
#pragma once

#include <array>
#include <vector>

#include "base/powers_of_two.hpp"
#include "schur_form/block_2x2.hpp"
#include "schur_form/diagonal_blocks.hpp"
#include "schur_form/ordering.hpp"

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
std::vector<Complex<T>> eigenvalues_in(MatrixView<const T> t) {
    std::vector<Complex<T>> eigenvalues(std::size_t(t.rows()));
    read_eigenvalues(t, eigenvalues.data());
    return eigenvalues;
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

/// Lists in `blocks` and `chosen` only the blocks of t that are selected, and their eigenvalues.
template <class T>
void list_selected(MatrixView<const T> t, const std::vector<Complex<T>>& eigenvalues,
                   const Selection& selection, std::vector<SpectralBlock>& blocks,
                   std::vector<Complex<T>>& chosen) {
    list_blocks(t, eigenvalues, blocks);
    blocks.resize(std::size_t(select_first(blocks, selection)));
    chosen.clear();
    chosen.reserve(eigenvalues.size());
    for (const auto& [rows, first] : blocks)
        chosen.insert(chosen.end(), eigenvalues.begin() + rows.begin, eigenvalues.begin() + rows.end);
}

}  // namespace francis
