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

/// A real number, or a complex one as 1+2i, 2j, (1+2j) or (1,2).
std::optional<std::complex<double>> parse_complex(std::string_view text);

std::string_view trimmed(std::string_view text);
std::string lower_case(std::string_view text);

/// A whole number, 0 or more.
std::optional<Index> parse_count(std::string_view text);

}  // namespace francis::io
