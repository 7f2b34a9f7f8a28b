// Numbers in text. Each parser takes the whole of its text, or nothing.
#pragma once

#include <complex>
#include <optional>
#include <string>
#include <string_view>

#include "francis/view.hpp"

namespace francis::io {

/// Also takes a leading + and Fortran's D exponent. A number too large for a double becomes infinite.
std::optional<double> parse_real(std::string_view text);

/// A hundredth of a real number. It is rounded so that 12.3 gives the same double as 0.123.
std::optional<double> parse_hundredths(std::string_view text);

/// A real number or a fraction, or a complex number as 1+2i, 1 + 2 I, 2j, 2im, i, (1+2j) or (1,2).
std::optional<std::complex<double>> parse_complex(std::string_view text);

constexpr std::size_t nowhere = std::string_view::npos;

constexpr bool is_digit(char c) {
    return c >= '0' && c <= '9';
}
constexpr bool is_letter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

std::string_view trimmed(std::string_view text);
std::string lower_case(std::string_view text);

/// A whole number, 0 or more.
std::optional<Index> parse_count(std::string_view text);

}  // namespace francis::io
