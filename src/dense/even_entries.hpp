// Whether errors that are small beside a matrix's norm are also small beside nearly all its entries.
#pragma once

#include <vector>

#include "dense/norms.hpp"

namespace francis {

/// True if no row or column has over a quarter of its entries far below the typical one. The backward error
/// of a Schur form then does no more harm than the rounding of the entries did. A sparse, triangular or
/// graded matrix can determine far more digits than its norm suggests.
template <class T>
bool has_even_entries(ColumnView<T> a) {
    constexpr double far = 64;
    const auto least = Real<T>(frobenius_norm(a) / std::sqrt(double(a.rows) * double(a.cols)) / far);
    std::vector<int> counts(std::size_t(a.rows));
    int* const small_in_row = counts.data();
    for (Index j = 0; j < a.cols; ++j) {
        int small_in_column = 0;
        for (Index i = 0; i < a.rows; ++i) {
            const int is_small = magnitude(a(i, j)) > least ? 0 : 1;
            small_in_row[i] += is_small;
            small_in_column += is_small;
        }
        if (small_in_column > a.rows / 4) return false;
    }
    return std::ranges::max(counts) <= a.cols / 4;
}

}  // namespace francis
