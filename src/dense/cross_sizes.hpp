// Whether a matrix is even enough for a reduction that does not pivot.
#pragma once

#include <cmath>

#include "dense/norms.hpp"
#include "threads/team.hpp"

namespace francis {

/// Pivots are needed if the squared norms of rows and columns span this factor, as random ones seldom do.
constexpr int ordered_square_ratio = 64 * 64;

/// Leaves in `sizes` the product of each row's norm and its column's, which a diagonal similarity hardly
/// changes. The squares of the entries must not overflow.
template <class T>
bool has_uneven_crosses(ColumnView<T> a, Real<T>* sizes, Team& team) {
    team.for_parts({0, a.rows}, ceil_div(a.rows, team.size()), [&](Range part, int /*member*/) {
        squares_of_rows(a.row_band(part), sizes + part.begin);
        for (Index k = part.begin; k < part.end; ++k)
            sizes[k] = std::sqrt(sizes[k]) * std::sqrt(sum_of_squares(a.column(k), a.rows));
    });
    return !are_even(sizes, a.rows, ordered_square_ratio);
}

}  // namespace francis
