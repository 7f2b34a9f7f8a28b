// The size of a matrix, whatever the range of its entries.
#pragma once

#include <algorithm>

#include "base/powers_of_two.hpp"
#include "dense/householder.hpp"
#include "kernels/dispatch.hpp"
#include "platform/instruction_sets.hpp"

namespace francis {

/// As `largest_magnitude`, in vectors if the layout allows. Every instruction set gives the same answer.
template <class T>
Real<T> largest_in(MatrixView<const T> a) {
    if (a.row_stride() != 1) a = a.transposed();
    if (a.row_stride() != 1 || a.rows() * parts_of<T> < kernels::least_scanned_parts)
        return largest_magnitude(a);
    const InstructionSet set = lasting_instruction_set();
    // SSE2 cannot compare integers of 64 bits.
    if (set == InstructionSet::sse2) return largest_magnitude(a);
    const ColumnView<T> columns{const_cast<T*>(a.data()), a.rows(), a.cols(), a.col_stride()};
    return kernels_for<T>(set).largest_part(columns);
}

template <class T>
Real<T> largest_in(ColumnView<T> a) {
    return largest_in<T>(MatrixView<const T>(a.view()));
}

template <class T>
bool has_finite_entries(ColumnView<T> a) {
    return std::isfinite(largest_in(a));
}

/// Infinite if an entry is not finite.
template <class T>
double frobenius_norm(ColumnView<T> a) {
    const double square = square_norm(a);
    if (square >= safe_square<T> && std::isfinite(square)) return std::sqrt(square);
    if (!has_finite_entries(a)) return std::numeric_limits<double>::infinity();
    const int exponent = exponent_to_unit(largest_in(a));
    double sum = 0;
    for (Index j = 0; j < a.cols; ++j) {
        for (Index i = 0; i < a.rows; ++i) sum += square_modulus(scaled(Widened<T>(a(i, j)), exponent));
    }
    return scaled(std::sqrt(sum), -exponent);
}

/// Whether the largest size is under `ratio` times the least. Sizes that are all zero may have underflowed,
/// and so are not even.
template <class R>
bool are_even(const R* sizes, Index count, int ratio) {
    const auto [least, largest] = std::minmax_element(sizes, sizes + count);
    return count == 0 || *largest < R(ratio) * *least;
}

/// part / whole, where nothing is no part of nothing.
inline double fraction_of(double part, double whole) {
    return part == 0 ? 0 : part / whole;
}

}  // namespace francis
