// The sizes of the equations' solvers.
#pragma once

#include "base/tuning_rule.hpp"
#include "francis/view.hpp"

namespace francis {

constexpr Index largest_tile = 48;

/// The last attempt solves for all the entries of x at once, in a time that goes as the sixth power of the
/// order. It is for this order squared or fewer entries, which take about a second. The lower limit is for
/// a quick try.
constexpr Index kronecker_order = 40;
constexpr Index quick_kronecker_order = 16;

struct EquationTuning {
    /// A triangular equation is solved in tiles of this order, or one less.
    Index tile = largest_tile;
    /// Up to this order refinement costs microseconds, and every solution gets it.
    Index refined_order = 32;

    constexpr void check() const {
        tuning_rule(tile >= 2 && tile <= largest_tile, "a tile must hold a pair, and fit its scratch");
    }
};

}  // namespace francis
