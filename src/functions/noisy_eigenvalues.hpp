// Eigenvalues that only rounding has moved off zero, or off the negative axis. A root would magnify the first
// error to half the digits, and the second would choose its branch.
#pragma once

#include <optional>

#include "equations/schur_source.hpp"

namespace francis {

/// The error of an eigenvalue, beside the terms that it comes from.
template <class T>
constexpr double noise_units = 4 * double(epsilon_of<T>);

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

/// Moves such zeros of a to the end of its Schur form, and clears their block if it is rounding error
/// throughout, as it is unless they are defective. Returns the order of the block that it cleared.
template <class T>
Index clear_zero_eigenvalues(const Workshop<T>& workshop, ColumnView<T> a, SchurFactors<T>& factors);

/// For a complex form: gives such eigenvalues the argument π.
template <class T>
void move_onto_cut(const Algebra<T>& algebra, ColumnView<T> a, const SchurFactors<T>& factors);

}  // namespace francis
