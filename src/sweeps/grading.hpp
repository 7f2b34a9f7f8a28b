// Whether the entries of a Hessenberg block differ widely in size.
//
// Its small eigenvalues are then often determined to far more digits than a small backward error promises.
// They keep them only if no large entry is mixed into small ones, which rules out some short cuts.
#pragma once

#include <algorithm>
#include <limits>

#include "kernels/kernels.hpp"

namespace francis {

using kernels::least_graded_spread;

/// Looks along the diagonal, and at the first row and the last column, where a companion matrix has its
/// coefficients.
template <template <class> class View, class T>
bool is_graded(View<T> w, Range block) {
    Real<T> largest = 0;
    Real<T> least = std::numeric_limits<Real<T>>::infinity();
    for (Index i = block.begin + 1; i < block.end; ++i) {
        const Real<T> diagonal = magnitude(w(i - 1, i - 1)) + magnitude(w(i, i));
        const Real<T> above = magnitude(w(i - 1, i));
        const Real<T> below = magnitude(w(i, i - 1));
        least = std::min(least, diagonal + std::min(above, below));
        largest = std::max(
            {largest, diagonal, above, below, magnitude(w(block.begin, i)), magnitude(w(i, block.end - 1))});
    }
    return largest > least_graded_spread * least;
}

/// The same from the diagonal and the subdiagonal alone, which pending updates never touch.
template <class T>
bool has_graded_diagonal(ColumnView<T> h, Range block) {
    Real<T> largest = 0;
    Real<T> least = std::numeric_limits<Real<T>>::infinity();
    for (Index i = block.begin + 1; i < block.end; ++i) {
        const Real<T> size = magnitude(h(i - 1, i - 1)) + magnitude(h(i, i - 1)) + magnitude(h(i, i));
        least = std::min(least, size);
        largest = std::max(largest, size);
    }
    return largest > least_graded_spread * least;
}

}  // namespace francis
