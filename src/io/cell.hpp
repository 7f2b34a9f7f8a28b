// What one cell of text is: a number, a name, or something that might have been meant as a number.
#pragma once

#include <complex>
#include <cstdint>
#include <string_view>

namespace francis::io {

enum class CellKind : std::uint8_t {
    count,       ///< Digits alone, as programs number rows and columns.
    unit,        ///< i or j alone.
    number,      ///< Any other that can be read.
    formula,     ///< Such as sqrt(2) or NA: it stands for a number, but cannot be read.
    digit_word,  ///< Such as 2nd or 1x: a name, or a number with a slip in it.
    word,        ///< It cannot be data.
    empty,
};

constexpr bool is_number(CellKind kind) {
    return kind <= CellKind::number;
}

/// How a number is written, as bits. Some ways are safe to read only if the whole table agrees.
namespace mark {
constexpr std::uint8_t point = 1;
constexpr std::uint8_t comma = 2;
/// A comma that cannot be a thousands separator, as it could be in 1,234.
constexpr std::uint8_t certain_comma = 4;
/// (1,5), which is 1 + 5i to Fortran and -1.5 in an account.
constexpr std::uint8_t pair = 8;
constexpr std::uint8_t single = 16;
constexpr std::uint8_t complex = 32;
constexpr std::uint8_t percent = 64;
}  // namespace mark

struct Cell {
    CellKind kind = CellKind::empty;
    std::uint8_t marks = 0;
    std::complex<double> value{};
};

Cell read_cell(std::string_view text);

/// Such as #DIV/0!, which would otherwise pass for a comment.
bool starts_with_spreadsheet_error(std::string_view text);

}  // namespace francis::io
