#include "io/text_table.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace francis::io {
namespace {

[[noreturn]] void refuse_cell(const Input& input, const TextRow& row, std::size_t k) {
    const std::size_t position = row.indent + k + 1;
    if (row.kind(k) == CellKind::empty) input.fail_at(row.line, fmt::format("cell {} is empty", position));
    input.fail_at(row.line, fmt::format("cell {} is {}, which is not a number", position,
                                        k == 0 ? row.first_text : row.fault_text));
}

void require_numbers(const Input& input, const TableBody& body) {
    const TextRow& first = body.rows.front();
    for (const TextRow& row : body.rows) {
        if (body.first_cell == 0 && row.has_label()) refuse_cell(input, row, 0);
        if (row.first_fault() < row.size()) refuse_cell(input, row, row.first_fault());
        if (row.indent != first.indent)
            input.fail_at((row.indent > first.indent ? row : first).line, "the first cell is empty");
        if (row.size() == first.size()) continue;
        input.fail_at(row.line,
                      fmt::format("expected {} numbers, as on line {}, but found {}",
                                  first.size() - body.first_cell, first.line, row.size() - body.first_cell));
    }
}

struct Place {
    const TextRow* row;
    std::size_t cell;
};

/// The first number that passes `test(row, cell)`.
template <class Test>
std::optional<Place> find_number(const TableBody& body, const Test& test) {
    for (const TextRow& row : body.rows) {
        for (std::size_t k = body.first_cell; k < row.size(); ++k) {
            if (test(row, k)) return Place{&row, k};
        }
    }
    return std::nullopt;
}

std::optional<Place> find_mark(const TableBody& body, std::uint8_t wanted) {
    return find_number(body, [&](const TextRow& row, std::size_t k) { return (row.marks(k) & wanted) != 0; });
}

/// The first line on which a number has this mark, or 0.
long line_with(const TableBody& body, std::uint8_t wanted) {
    const auto place = find_mark(body, wanted);
    return place ? place->row->line : 0;
}

/// A report often has the sign in its first row alone, where a spreadsheet means 1 by a plain 1. Only a zero
/// is the same to both.
void require_all_or_none_in_percent(Input& input, const TableBody& body) {
    const auto with_sign = find_mark(body, mark::percent);
    if (!with_sign) return;
    const auto without = find_number(body, [](const TextRow& row, std::size_t k) {
        return (row.marks(k) & mark::percent) == 0 && row.value(k) != 0.0;
    });
    if (without)
        input.fail_at(without->row->line,
                      fmt::format("cell {} has no % sign, though line {} has '{:g}%'; give the sign to every "
                                  "number, or to none",
                                  without->row->indent + without->cell + 1, with_sign->row->line,
                                  100 * with_sign->row->value(with_sign->cell).real()));
    input.note("read 100% as 1");
}

void require_clear_marks(Input& input, const TableBody& body) {
    if (const long line = line_with(body, mark::pair); line != 0 && line_with(body, mark::single) != 0)
        input.fail_at(line,
                      "only some numbers are in brackets, which could mean complex or negative; save them as "
                      "1+5i or -1.5");
    const long line = line_with(body, mark::comma);
    if (line == 0) return;
    if (line_with(body, mark::point) != 0)
        input.fail_at(line,
                      "a number has a comma, and others a point; save them without thousands separators");
    if (line_with(body, mark::certain_comma) == 0)
        input.fail_at(
            line,
            "the commas in the numbers could mark decimals or thousands; save them with decimal points");
    input.note("read commas as decimal marks");
}

template <class T>
Matrix<T> copy_numbers(const Input& input, const TableBody& body, double scale) {
    const auto cols = Index(body.rows.front().size() - body.first_cell);
    input.check_size(std::ssize(body.rows), cols, sizeof(T));
    Matrix<T> matrix(std::ssize(body.rows), cols);
    for (Index i = 0; i < matrix.rows(); ++i) {
        const TextRow& row = body.rows[std::size_t(i)];
        for (Index j = 0; j < cols; ++j) {
            const std::complex<double> value = row.value(body.first_cell + std::size_t(j)) * scale;
            if (!is_finite(value))
                input.fail_at(row.line, fmt::format("number {} on the line is not finite", j + 1));
            if constexpr (is_complex<T>) {
                matrix(i, j) = value;
            } else {
                matrix(i, j) = value.real();
            }
        }
    }
    return matrix;
}

}  // namespace

AnyMatrix matrix_from(Input& input, const TableBody& body, double scale) {
    require_numbers(input, body);
    require_clear_marks(input, body);
    require_all_or_none_in_percent(input, body);
    if (line_with(body, mark::complex) != 0) return copy_numbers<std::complex<double>>(input, body, scale);
    return copy_numbers<double>(input, body, scale);
}

}  // namespace francis::io
