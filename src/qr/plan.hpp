// The sizes that the multishift iteration takes from the tuning.
#pragma once

#include <algorithm>
#include <cmath>

#include "runtime/tuning.hpp"

namespace francis {

/// For an unreduced block in a matrix of order n. No size falls as the block or the matrix grows, so the plan
/// for a whole matrix bounds the workspace.
struct QrPlan {
    Index bulges;
    Index chain;  ///< The most bulges that travel together.
    Index deflation_window;
    Index steps;  ///< Of a chain, through one window.

    QrPlan(const Tuning& tuning, Index n, Index block_order) {
        const auto wanted = Index(tuning.bulge_factor * std::pow(double(n), tuning.bulge_power));
        bulges = std::max(Index{1}, std::min({wanted, tuning.most_bulges, block_order / 8}));
        chain = std::min(bulges, std::max(tuning.chain_bulges, ceil_div(bulges, tuning.most_chains)));
        deflation_window =
            std::max(Index{2}, std::min(Index(tuning.window_per_bulge * double(bulges)), block_order / 2));
        steps = round_up(std::max(tuning.least_steps, Index(tuning.steps_per_bulge * double(chain))), 6);
    }

    [[nodiscard]] Index chain_window() const { return steps + 2 * chain; }
};

}  // namespace francis
