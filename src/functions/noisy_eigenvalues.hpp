// Eigenvalues that only rounding has moved onto the negative axis, or off it, and so to another branch.
#pragma once

#include <optional>

#include "equations/schur_source.hpp"

namespace francis {

/// The error of an eigenvalue, in units of the last place of the terms that it comes from.
constexpr double noise_units = 4;

template <class T>
void keep_only_diagonal(ColumnView<T> t) {
    for (Index j = 1; j < t.cols; ++j) std::fill_n(t.column(j), j, T{0});
}

/// The place of the only entry of column j, if it has just one. Such a Schur vector has met no rounding.
template <class T>
std::optional<Index> axis_of(ColumnView<T> q, Index j) {
    std::optional<Index> place;
    for (Index i = 0; i < q.rows; ++i) {
        if (q(i, j) != T{} && std::exchange(place, i)) return std::nullopt;
    }
    return place;
}

/// The iteration takes a conjugate pair for real if its imaginary part is under its last bit. Where a itself
/// has the pair as a 2×2 block, this puts it back, and so keeps it off the cut.
template <class T>
void restore_narrow_pairs(ColumnView<T> a, const SchurFactors<T>& factors);

/// For a complex form: gives such eigenvalues the argument π.
template <class T>
void move_onto_cut(const Workshop<T>& workshop, ColumnView<T> a, const SchurFactors<T>& factors);

}  // namespace francis
