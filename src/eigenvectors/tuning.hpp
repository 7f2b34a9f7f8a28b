// The sizes of the back substitution.
#pragma once

#include "base/tuning_rule.hpp"
#include "dense/tuning.hpp"
#include "kernels/kernels.hpp"

namespace francis {

struct EigenvectorTuning {
    /// A thread finds this many eigenvectors together, and substitutes through this many rows between
    /// products.
    Index group = 72;
    Index tile = 48;

    constexpr void check() const {
        tuning_rule(group >= 2 && group <= band_rows, "a group must hold a pair, and fit a band");
        tuning_rule(tile >= 1 && tile < kernels::largest_form_tile,
                    "a tile needs a row, and must fit the kernel");
    }
};

}  // namespace francis
