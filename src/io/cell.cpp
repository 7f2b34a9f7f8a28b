#include "io/cell.hpp"

#include <algorithm>
#include <array>
#include <string>

#include "io/numbers.hpp"

namespace francis::io {
namespace {

/// In lower case, and in ASCII where word processors and Mathematica have other signs.
std::string plain_spelling(std::string_view text) {
    static constexpr std::pair<std::string_view, std::string_view> respellings[]{
        {"\u2212", "-"},      {"\u00A0", " "},     {"*^", "e"},         {"\u03C0", " pi "},
        {"\u221A", " sqrt "}, {"\u221E", "inf"},   {"\u00BD", "(1/2)"}, {"\u00BC", "(1/4)"},
        {"\u00BE", "(3/4)"},  {"\u2153", "(1/3)"}, {"\u2154", "(2/3)"}, {"\u20AC", "$"},
        {"\u00A3", "$"},      {"\u2013", "~"},     {"\u202F", " "}};
    std::string plain;
    while (!text.empty()) {
        const auto* found =
            std::ranges::find_if(respellings, [&](const auto& r) { return text.starts_with(r.first); });
        plain += found != std::end(respellings) ? found->second : text.substr(0, 1);
        text.remove_prefix(found != std::end(respellings) ? found->first.size() : 1);
    }
    return lower_case(trimmed(plain));
}

bool could_group_thousands(std::string_view text) {
    if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
    const std::size_t comma = text.find(',');
    return comma >= 1 && comma <= 3 && text.size() == comma + 4 && text[0] != '0' &&
           std::ranges::count_if(text, is_digit) + 1 == std::ssize(text);
}

/// Such as 2024-01-31, 12:30, 10-19 or 80+.
bool is_date_or_range(std::string_view text) {
    if (!is_digit(text[0]) || text.find_first_not_of("0123456789-~+:/. ") != nowhere) return false;
    return text.find_first_of("/.") == nowhere || std::ranges::count(text, '/') == 2 ||
           std::ranges::count(text, '.') == 2;
}

/// Whether it is made of numbers, operators, and the names of constants and functions alone.
bool is_formula(std::string_view text) {
    constexpr std::array<std::string_view, 26> vocabulary{
        "e",    "i",    "j",   "im",  "pi",   "eps",     "inf",      "infinity", "nan",
        "sqrt", "cbrt", "exp", "log", "ln",   "sin",     "cos",      "tan",      "sinh",
        "cosh", "tanh", "abs", "np",  "math", "complex", "rational", "fraction"};
    const auto is_of_name = [](char c) { return is_letter(c) || (c & 0x80) != 0; };
    bool has_operand = false;
    while (!text.empty()) {
        const std::string_view name =
            text.substr(0, std::size_t(std::ranges::find_if_not(text, is_of_name) - text.begin()));
        if (!name.empty() && std::ranges::find(vocabulary, name) == vocabulary.end()) return false;
        has_operand = has_operand || !name.empty() || is_digit(text[0]);
        text.remove_prefix(std::max(name.size(), std::size_t{1}));
    }
    return has_operand;
}

CellKind kind_of_text(std::string_view text, std::string_view plain) {
    constexpr std::array<std::string_view, 6> missing{"na", "n/a", "null", "none", "missing", "?"};
    if (starts_with_spreadsheet_error(text) || std::ranges::find(missing, plain) != missing.end())
        return CellKind::formula;
    // R labels rows and columns as [1,] and [,1].
    if (plain.starts_with('[') && (plain.starts_with("[,") || plain.ends_with(",]"))) return CellKind::word;
    if (is_date_or_range(plain)) return CellKind::digit_word;
    if (is_formula(plain) || (plain.starts_with('=') && plain.size() > 1 && plain[1] != '='))
        return CellKind::formula;
    const std::size_t lead = plain.find_first_not_of("+-.(");
    return lead != nowhere && is_digit(plain[lead]) ? CellKind::digit_word : CellKind::word;
}

Cell read_unusual(std::string_view text) {
    const std::string spelling = plain_spelling(text);
    if (spelling.empty()) return {};
    const bool is_percent = spelling.ends_with('%');
    const std::string_view plain =
        trimmed(std::string_view(spelling).substr(0, spelling.size() - (is_percent ? 1 : 0)));
    if (spelling == "true" || spelling == "false")
        return {CellKind::number, mark::single, spelling == "true" ? 1 : 0};
    const bool has_comma = plain.find(',') != nowhere;
    const bool is_pair = has_comma && plain.starts_with('(');
    std::string with_points(plain);
    if (!is_pair && plain.find('/') == nowhere) std::ranges::replace(with_points, ',', '.');
    const std::optional<std::complex<double>> value =
        is_percent ? parse_hundredths(with_points) : parse_complex(with_points);
    if (!value) return {kind_of_text(text, spelling)};
    unsigned marks = is_pair ? mark::pair : mark::single;
    if (is_percent) marks |= mark::percent;
    if (plain.find('.') != nowhere) marks |= mark::point;
    if (is_pair || plain.find_first_of("ij") != nowhere) marks |= mark::complex;
    if (has_comma && !is_pair)
        marks |= could_group_thousands(plain) ? mark::comma : mark::comma | mark::certain_comma;
    const bool is_unit = plain == "i" || plain == "j" || plain == "im";
    return {is_unit ? CellKind::unit : CellKind::number, std::uint8_t(marks), *value};
}

}  // namespace

Cell read_cell(std::string_view text) {
    const auto value = parse_real(text);
    if (!value) return read_unusual(text);
    return {std::ranges::all_of(text, is_digit) ? CellKind::count : CellKind::number,
            std::uint8_t(text.find('.') != nowhere ? mark::single | mark::point : mark::single), *value};
}

bool starts_with_spreadsheet_error(std::string_view text) {
    constexpr std::array errors{"#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?", "#NULL!"};
    return std::ranges::any_of(errors, [text](const char* error) { return text.starts_with(error); });
}

}  // namespace francis::io
