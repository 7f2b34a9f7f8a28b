#include "io/table_margins.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace francis::io {
namespace {

using Rows = std::span<const TextRow>;

/// The cells along the top or the left of a table.
class Edge {
public:
    static Edge across(const TextRow& row, std::size_t from) {
        Edge edge;
        for (std::size_t k = from; k < row.size(); ++k) edge.cells_.push_back({row.kind(k), 0, row.value(k)});
        return edge;
    }

    static Edge down(Rows rows) {
        Edge edge;
        for (const TextRow& row : rows) edge.cells_.push_back({row.kind(0), 0, row.value(0)});
        return edge;
    }

    /// As 0, 1, 2, ... or 1, 2, 3, ..., or from `start`.
    [[nodiscard]] bool counts(std::optional<double> start = {}) const {
        if (cells_.empty()) return false;
        const double first = start.value_or(cells_[0].value == 0.0 ? 0 : 1);
        for (std::size_t k = 0; k < cells_.size(); ++k) {
            if (cells_[k].kind != CellKind::count || cells_[k].value != first + double(k)) return false;
        }
        return true;
    }

    [[nodiscard]] bool repeats(const Edge& other) const {
        return numbers() == std::ssize(cells_) &&
               std::ranges::equal(cells_, other.cells_, {}, &Cell::value, &Cell::value);
    }

    /// Whether they are whole numbers that rise, as years or ages do, and are all written in this way.
    [[nodiscard]] bool rises(CellKind kind) const {
        double last = -1;
        return std::ranges::all_of(cells_, [&](const Cell& cell) {
            const double value = cell.value.real();
            return cell.kind == kind && cell.value == std::floor(value) && std::exchange(last, value) < value;
        });
    }

    /// Words must outnumber what could be data, so that a to j are names, and i beside 1 and 2 is not. A tie
    /// goes to a title such as "Run 7".
    [[nodiscard]] bool is_names() const {
        const auto could_be_data =
            count(CellKind::formula) + count(CellKind::unit) + count(CellKind::empty) * numbers();
        const auto lead = count(CellKind::word) - numbers() - could_be_data;
        if (lead != 0 || could_be_data > 0) return lead > 0;
        return numbers() == 0 || (count(CellKind::digit_word) == 0 && cells_[0].kind == CellKind::word);
    }

    [[nodiscard]] std::ptrdiff_t numbers() const { return count(CellKind::count) + count(CellKind::number); }

    [[nodiscard]] std::ptrdiff_t count(CellKind kind) const {
        return std::ranges::count(cells_, kind, &Cell::kind);
    }

private:
    std::vector<Cell> cells_;
};

/// The columns that a matrix of the wanted shape would have, if it had this many rows.
std::size_t width_for(const Input& input, std::size_t rows) {
    const Size wanted = input.wishes().size.value_or(Size{});
    return std::size_t(Index(rows) + wanted.cols - wanted.rows);
}

/// Whether the first row has a corner where the others have a cell: a word, an empty cell, or nothing at all.
bool has_corner(Rows rows) {
    const TextRow& first = rows.front();
    const TextRow& last = rows.back();
    if (first.size() == last.size()) return first.kind(0) == CellKind::word && first.indent == last.indent;
    return first.size() + 1 == last.size() && !first.has_label();
}

/// Whether the first row, though much of it is words, has the shape of the rows below and numbers like
/// theirs.
bool resembles_body(Rows rows) {
    const TextRow& first = rows.front();
    const TextRow& last = rows.back();
    if (first.size() != last.size() || first.separator != last.separator) return false;
    if (first.is_numbers()) return rows[1].is_numbers() && rows[1].has_label();
    return Edge::across(first, 0).count(CellKind::number) > 0;
}

bool has_names_down(Rows rows) {
    const Edge edge = Edge::down(rows);
    return edge.is_names() && edge.numbers() == 0;
}

/// Whether the first row is column names that are numbers, above a first column of row names.
bool has_numeric_header_and_index(const Input& input, Rows rows, bool is_index_stated) {
    const TextRow& first = rows.front();
    if (rows.size() < 2 || width_for(input, rows.size()) != rows.back().size() || !has_corner(rows) ||
        !first.is_numbers())
        return false;
    const Edge across = Edge::across(first, first.has_label() ? 1 : 0);
    const Edge down = Edge::down(rows.subspan(1));
    if (is_index_stated || has_names_down(rows.subspan(1)))
        return !first.has_label() || (across.counts() && rows.size() > 2);
    if (across.repeats(down) || (across.counts() && (down.counts() || first.indent > rows.back().indent)))
        return true;
    input.fail_at(first.line,
                  fmt::format("it is unclear whether {} is column names or lacks its first number; if "
                              "it is names, pass --header --index",
                              first.whole_text));
}

/// Whether the first row numbers the columns. If the second goes on counting, both are data. One number alone
/// counts nothing, unless it stands beside a corner.
bool has_counting_header(const Input& input, Rows rows, std::size_t first_cell) {
    const TextRow& first = rows.front();
    if (rows.size() < 3 || first.size() < 2 || width_for(input, rows.size()) + first_cell != first.size() + 1)
        return false;
    const double next = first.value(first.size() - 1).real() + 1;
    return Edge::across(first, first_cell).counts() && !Edge::across(rows[1], first_cell).counts(next);
}

bool has_index(const Input& input, Rows headings, Rows rows) {
    if (rows.back().size() != width_for(input, rows.size()) + 1)
        return has_names_down(rows) && rows.back().size() > 1;
    const bool has_empty_corner = !headings.empty() && headings.back().indent > rows.back().indent;
    return has_empty_corner || has_names_down(rows) || (rows.size() > 1 && Edge::down(rows).counts());
}

/// Whether a table that is all numbers would make as much sense with its first row and column as names.
bool has_numbered_edges(Rows headings, Rows rows) {
    const TextRow& first = rows.front();
    if (rows.size() < 3 || first.size() != rows.size()) return false;
    const bool has_column_names = !headings.empty() && headings.back().size() == first.size() &&
                                  headings.back().separator == first.separator;
    if (has_column_names) return false;
    const Edge across = Edge::across(first, 1);
    return across.rises(first.kind(0)) && across.repeats(Edge::down(rows.subspan(1))) &&
           (first.value(0) == 0.0 || across.counts());
}

}  // namespace

bool is_heading(const TextRow& row) {
    return Edge::across(row, 0).is_names();
}

void note_headings(Input& input, Rows headings) {
    for (const TextRow& row : headings)
        input.note_skipped(fmt::format("line {} ({})", row.line, row.whole_text));
}

TableBody find_body(Input& input, Rows rows, Margins stated) {
    std::size_t top = 0;
    while (stated.header != false && top + 1 < rows.size() && is_heading(rows[top]) &&
           !resembles_body(rows.subspan(top)))
        ++top;
    const std::size_t stated_width = rows.back().size() - (stated.index == true ? 1 : 0);
    if (stated.header == true && top + 1 < rows.size() &&
        (top == 0 || width_for(input, rows.size() - top) == stated_width + 1)) {
        ++top;
    } else if (stated.header != false && stated.index != false &&
               has_numeric_header_and_index(input, rows.subspan(top), stated.index == true)) {
        ++top;
        stated.index = true;
    }
    const bool skips_column = stated.index.value_or(has_index(input, rows.first(top), rows.subspan(top)));
    const std::size_t first_cell = skips_column ? 1 : 0;
    if (!stated.header && has_counting_header(input, rows.subspan(top), first_cell)) ++top;
    note_headings(input, rows.first(top));
    if (skips_column)
        input.note_skipped(fmt::format("the first column, from {}, as row names", rows[top].first_text));
    if (!stated.header && !stated.index && !skips_column && !input.wishes().size &&
        has_numbered_edges(rows.first(top), rows.subspan(top)))
        input.note(
            "read the first row and column as data, though they could number the others; if they do, pass "
            "--header --index");
    return {rows.subspan(top), first_cell};
}

}  // namespace francis::io
