// One line of a table of numbers.
#pragma once

#include <complex>
#include <string>
#include <string_view>
#include <vector>

namespace francis::io {

/// What stands between cells. `blanks` is any run of spaces and tabs.
enum class Separator : char { semicolon = ';', tab = '\t', comma = ',', blanks = ' ' };

/// How the numbers in a row mark their decimals.
struct DecimalMarks {
    bool point = false;
    bool comma = false;
    /// A comma that cannot be a thousands separator, as it could be in 1,234.
    bool certain_comma = false;
    /// Cells such as (1,5), which is 1 + 5i to Fortran and -1.5 in an account, and cells of any other form.
    bool pair = false;
    bool single = false;
};

/// Such as #DIV/0!, which would otherwise pass for a comment.
bool starts_with_spreadsheet_error(std::string_view text);

class TextRow {
public:
    /// Replaces the contents. The cells point into `line`. Quotes and parentheses hold a cell together.
    void parse(std::string_view line, Separator separator);

    /// Tries each separator that the line has, and keeps the one that makes the most sense of it.
    Separator parse_any(std::string_view line);

    [[nodiscard]] bool is_empty() const { return cells.empty(); }
    /// Whether it is numbers alone, after at most a label.
    [[nodiscard]] bool is_numbers() const { return !values.empty() && faults == 0; }
    /// Whether it is a title or a row of names, as against a row of numbers with a mistake in it.
    [[nodiscard]] bool is_heading() const;

    std::vector<std::string_view> cells;  ///< Without the empty ones at either end.
    std::size_t indent = 0;               ///< Empty cells before the first.
    bool has_label = false;               ///< The first cell is not a number.
    std::vector<std::complex<double>> values;
    std::size_t faults = 0;  ///< Later cells that are not numbers.
    std::size_t first_fault = 0;
    bool is_complex = false;
    DecimalMarks marks;

private:
    void split(std::string_view line, Separator separator);
    bool add_value(std::string_view cell);
};

}  // namespace francis::io
