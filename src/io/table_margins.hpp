// Which rows at the top of a table, and whether its first column, are not part of the matrix.
//
// Only what cannot be data is skipped. Text is names if most of it is words. Numbers are names only if that
// leaves the shape that is wanted, and they count up in plain digits, repeat along both edges or stand under
// an empty corner.
#pragma once

#include <span>

#include "io/input.hpp"
#include "io/text_row.hpp"

namespace francis::io {

struct TableBody {
    std::span<const TextRow> rows;
    /// The cell at which the numbers of each row start.
    std::size_t first_cell;
};

/// Whether a row is a title or names, as against numbers with a mistake among them.
bool is_heading(const TextRow& row);

/// Leaves a note on the input for whatever it skips. `rows` must not be empty.
TableBody find_body(Input& input, std::span<const TextRow> rows, Margins stated);

/// Notes that these rows were skipped.
void note_headings(Input& input, std::span<const TextRow> headings);

}  // namespace francis::io
