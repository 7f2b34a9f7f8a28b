// The sizes of the blocked Hessenberg reduction, and of that of a pair.
#pragma once

#include "base/tuning_rule.hpp"
#include "dense/tuning.hpp"

namespace francis {

struct HessenbergTuning {
    /// Columns in a panel, below and from `wide_panel_order`.
    Index narrow_panel = 24;
    Index wide_panel = 48;
    Index wide_panel_order = 700;
    /// A matrix-vector pass is cut into at most `pass_parts` parts, of at least `pass_part_columns` columns.
    Index pass_parts = 32;
    Index pass_part_columns = 50;
    /// A pass over `staircase_bytes` or more reads half of them. Its diagonal blocks have about
    /// `staircase_block_bytes` in a column, and at most `staircase_block_order` columns.
    Index staircase_bytes = Index{3200} * 1024;
    Index staircase_block_bytes = 2048;
    Index staircase_block_order = 256;
    /// Threads share a block's columns in `staircase_parts` parts, and the rows beside it in up to
    /// `staircase_bands` bands of at least `least_band_rows`. More parts would need more sums than a cache
    /// holds.
    Index staircase_parts = 8;
    Index staircase_bands = 8;
    Index least_band_rows = 800;
    /// From this many entries, they share the products with a panel's reflectors, in `staircase_parts` bands
    /// or in bands of `highest_panel_band` rows.
    Index shared_panel_entries = 8192;
    Index highest_panel_band = 256;
    /// A product that was combined from others is used if its rounding error is at most this many times that
    /// of a direct one.
    double largest_error_gain = 8;

    constexpr void check() const {
        tuning_rule(narrow_panel >= 1 && narrow_panel <= wide_panel,
                    "the memory for a wide panel must hold a narrow one");
        tuning_rule(wide_panel <= band_rows, "a panel must fit a band");
        tuning_rule(pass_parts >= 1 && pass_part_columns >= 1, "a pass needs a part");
        tuning_rule(staircase_parts >= 1 && staircase_block_bytes >= 1 && staircase_block_order >= 1,
                    "a staircase needs a block");
        tuning_rule(staircase_bands >= 1 && least_band_rows >= 1 && highest_panel_band >= 1,
                    "there must be a band");
    }
};

struct PencilReductionTuning {
    /// The sweeps that reach q, z and the rows above together. They are fewer up to `narrow_order`.
    Index panel = 32;
    Index narrow_panel = 8;
    Index narrow_order = 128;
    /// Threads share those in parts of this many strips.
    Index part_strips = 3;
    /// The trailing matrices get a thread for every `band_chunks` × `chunk_columns` rows. Their bands follow
    /// one another `chunk_columns` apart.
    Index chunk_columns = 32;
    Index band_chunks = 4;

    constexpr void check() const {
        tuning_rule(panel >= 1 && part_strips >= 1, "a panel needs a sweep, and a part a strip");
        tuning_rule(narrow_panel >= 1 && narrow_panel <= panel,
                    "the memory for a wide panel must hold a narrow one");
        tuning_rule(panel <= longest_strip / 2,
                    "a panel must fit a strip, beside the rotations that it takes at a time");
        tuning_rule(chunk_columns >= 1 && band_chunks >= 1, "a band needs a row");
    }
};

}  // namespace francis
