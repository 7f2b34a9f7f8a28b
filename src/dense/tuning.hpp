// The sizes in which threads share products and updates.
#pragma once

#include <algorithm>

#include "base/tuning_rule.hpp"
#include "francis/view.hpp"

namespace francis {

/// The rows, or columns, that a thread's scratch band has room for.
constexpr Index band_rows = 96;

/// The most columns that reflectors or rotations reach in one strip of a thread's packed block.
constexpr Index longest_strip = 1024;

struct DenseTuning {
    /// The packed block of a matrix product.
    Index packed_bytes = Index{256} * 1024;
    /// Threads share a product in parts of this many columns, or rows, and in half as many if that would
    /// leave a thread fewer than `parts_per_thread`. They are halved again if it would still have under two.
    Index product_grain = 48;
    Index parts_per_thread = 6;
    /// A product of whole matrices goes in tiles of twice `product_grain` rows, and this many columns.
    Index tile_columns = 192;
    /// The columns that a thread takes in a triangular solve.
    Index solve_columns = 48;
    /// The reflectors of a QR factorisation with up to this many rows are applied one at a time.
    Index unblocked_rows = 32;
    /// Rows or columns in a slice of pending updates: n / (`slices_per_thread` × threads), and at most
    /// `widest_slice`. Slices do not affect the bits.
    Index slices_per_thread = 8;
    Index widest_slice = 120;
    /// How many dense transformations may be pending.
    Index pending_matrices = 6;

    /// The packed block takes at most half of the L2 cache.
    [[nodiscard]] DenseTuning within_cache(std::size_t l2_bytes) const {
        DenseTuning fitted = *this;
        fitted.packed_bytes = std::min(packed_bytes, Index(l2_bytes / 2));
        return fitted;
    }

    constexpr void check() const {
        tuning_rule(product_grain >= 1 && product_grain <= band_rows, "a part must fit a band");
        tuning_rule(tile_columns >= 1, "a tile needs a column");
        tuning_rule(solve_columns >= 2 && solve_columns <= band_rows,
                    "a panel must hold a pair, and fit a band");
        tuning_rule(slices_per_thread >= 1 && widest_slice >= 1, "there must be a slice");
        tuning_rule(pending_matrices >= 1, "a transformation needs a slot");
    }
};

}  // namespace francis
