#include "io/text_row.hpp"

#include <algorithm>
#include <array>
#include <cctype>

#include "io/numbers.hpp"

namespace francis::io {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

/// The length of the cell that `rest` starts with.
std::size_t cell_length(std::string_view rest, Separator separator) {
    const char other = separator == Separator::blanks ? '\t' : char(separator);
    char closer = 0;
    std::size_t at = 0;
    for (; at < rest.size(); ++at) {
        const char c = rest[at];
        if (closer != 0) {
            if (c == closer) closer = 0;
        } else if (c == char(separator) || c == other) {
            break;
        } else if (c == '"' || c == '(') {
            closer = c == '(' ? ')' : '"';
        }
    }
    return at;
}

std::string_view unquoted(std::string_view cell) {
    cell = trimmed(cell);
    const bool is_quoted =
        cell.size() >= 2 && cell.front() == cell.back() && (cell.front() == '"' || cell.front() == '\'');
    return is_quoted ? trimmed(cell.substr(1, cell.size() - 2)) : cell;
}

/// With the typographic minus and the no-break space of word processors replaced.
std::string in_ascii(std::string_view cell) {
    std::string plain;
    while (!cell.empty()) {
        const std::size_t length = cell.starts_with("\xE2\x88\x92") ? 3
                                   : cell.starts_with("\xC2\xA0")   ? 2
                                                                    : 1;
        plain += length == 3 ? '-' : length == 2 ? ' ' : cell[0];
        cell.remove_prefix(length);
    }
    return std::string(trimmed(plain));
}

bool could_group_thousands(std::string_view cell) {
    if (cell.starts_with('-') || cell.starts_with('+')) cell.remove_prefix(1);
    const std::size_t comma = cell.find(',');
    return comma >= 1 && comma <= 3 && cell.size() == comma + 4 && cell[0] != '0' &&
           std::count_if(cell.begin(), cell.end(), is_digit) + 1 == std::ssize(cell);
}

bool is_damaged_number(std::string_view cell) {
    constexpr std::array missing{"na", "n/a", "null", "none"};
    const std::size_t lead = cell.find_first_not_of("+-.(");
    return (lead != nowhere && is_digit(cell[lead])) || starts_with_spreadsheet_error(cell) ||
           std::find(missing.begin(), missing.end(), lower_case(cell)) != missing.end();
}

}  // namespace

bool starts_with_spreadsheet_error(std::string_view text) {
    constexpr std::array errors{"#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?", "#NULL!"};
    return std::any_of(errors.begin(), errors.end(),
                       [text](const char* error) { return text.starts_with(error); });
}

void TextRow::split(std::string_view line, Separator separator) {
    cells.clear();
    indent = 0;
    for (bool more = true; more;) {
        if (separator == Separator::blanks) line = trimmed(line);
        const std::size_t length = cell_length(line, separator);
        const std::string_view cell = unquoted(line.substr(0, length));
        if (cell.empty() && cells.empty()) {
            ++indent;
        } else {
            cells.push_back(cell);
        }
        more = length < line.size();
        line.remove_prefix(more ? length + 1 : length);
    }
    while (!cells.empty() && cells.back().empty()) cells.pop_back();
}

bool TextRow::add_value(std::string_view cell) {
    std::optional<std::complex<double>> value = parse_real(cell);
    bool has_comma = false;
    if (!value) {
        std::string plain = lower_case(in_ascii(cell));
        has_comma = !plain.starts_with('(') && plain.find(',') != nowhere;
        if (has_comma) std::replace(plain.begin(), plain.end(), ',', '.');
        value = plain == "true" ? 1 : plain == "false" ? 0 : parse_complex(plain);
        if (!value) return false;
        is_complex |= plain.find_first_of("ij,") != nowhere;
    }
    marks.point = marks.point || cell.find('.') != nowhere;
    (cell.starts_with('(') && cell.find(',') != nowhere ? marks.pair : marks.single) = true;
    marks.comma |= has_comma;
    marks.certain_comma |= has_comma && !could_group_thousands(in_ascii(cell));
    values.push_back(*value);
    return true;
}

void TextRow::parse(std::string_view line, Separator separator) {
    split(line, separator);
    values.clear();
    has_label = is_complex = false;
    faults = first_fault = 0;
    marks = {};
    for (std::size_t k = 0; k < cells.size(); ++k) {
        if (add_value(cells[k])) continue;
        if (k == 0) {
            has_label = true;
        } else if (faults++ == 0) {
            first_fault = k;
        }
    }
    // Only where the comma marks decimals do programs separate with semicolons.
    marks.certain_comma |= marks.comma && separator == Separator::semicolon;
}

Separator TextRow::parse_any(std::string_view line) {
    Separator best = Separator::blanks;
    long best_score = std::numeric_limits<long>::min();
    for (const auto separator : {Separator::semicolon, Separator::tab, Separator::comma, Separator::blanks}) {
        if (separator != Separator::blanks && cell_length(line, separator) == line.size()) continue;
        parse(line, separator);
        if (is_empty() || (is_numbers() && !has_label)) return separator;
        const long score = (is_numbers() ? 1L << 30 : 0) + (separator == Separator::blanks ? 0 : 1L << 28) +
                           std::ssize(values);
        if (score > best_score) best = separator;
        best_score = std::max(score, best_score);
    }
    parse(line, best);
    return best;
}

bool TextRow::is_heading() const {
    const std::size_t words = faults + (has_label ? 1 : 0);
    if (values.empty() || words > values.size()) return true;
    return words == values.size() && !is_damaged_number(cells[faults > 0 ? first_fault : 0]);
}

}  // namespace francis::io
