// Which way up a pair goes through the reduction and the iteration.
//
// Both choose their transformations from the left, and those from the right only keep b triangular. So b
// keeps its small entries if it is graded by columns, with the large ones last, and loses them if it is
// graded by rows, as a QR factorisation with pivots leaves it. The mirror image turns the one into the other.
// As for one matrix, the large eigenvalues are then at the top.
#pragma once

#include <algorithm>

#include "base/entries.hpp"
#include "base/pencil.hpp"
#include "base/powers_of_two.hpp"
#include "dense/householder.hpp"

namespace francis {

/// Whether a is typically far larger beside the triangular b in the lower half than in the upper. Their
/// entries are near 1 or less, and `spare` has room for a column.
template <class T>
bool quotients_grow_downwards(ColumnView<T> a, ColumnView<T> b, Real<T>* spare) {
    constexpr int typical_bits = 4;
    constexpr int most_bits = 3 * typical_bits;
    squares_of_rows(a, spare);
    // In a matrix that is graded from both sides, an entry is about the product of those two norms.
    const auto bits_at = [&](Index i) {
        return (exponent_of(spare[i]) + exponent_of(sum_of_squares(a.column(i), a.rows))) / 2 -
               exponent_of(magnitude(b(i, i)));
    };
    Index growth = 0;
    for (Index upper = 0, lower = a.rows - 1; upper < lower; ++upper, --lower)
        growth += std::clamp(bits_at(lower) - bits_at(upper), -most_bits, most_bits);
    // A few tiny entries at the end of b are at risk too.
    return growth > typical_bits * (a.rows / 2) ||
           (growth > 0 && bits_at(a.rows - 1) - bits_at(0) >= most_bits);
}

/// Replaces a and b by their adjoints with the indices reversed, for which q and z change places. A second
/// call on the result undoes it.
template <class T>
Pencil<T> mirrored(const Pencil<T>& p) {
    const Index last = p.a.rows - 1;
    for (const ColumnView<T> m : {p.a, p.b}) {
        for (Index j = 0; j < last; ++j) {
            for (Index i = 0; i + j < last; ++i) std::swap(m(i, j), m(last - j, last - i));
        }
        conjugate_entries(m);
    }
    for (const ColumnView<T> m : {p.q, p.z}) reverse_columns(m.view());
    return {p.a, p.b, p.z, p.q};
}

}  // namespace francis
