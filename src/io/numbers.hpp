// Numbers in text. Each parser takes the whole of its text, or nothing.
#pragma once

#include <optional>
#include <string_view>

#include "francis/view.hpp"

namespace francis::io {

/// Also takes a leading + and Fortran's D exponent. A number too large for a double becomes infinite.
std::optional<double> parse_real(std::string_view text);

/// A whole number, 0 or more.
std::optional<Index> parse_count(std::string_view text);

}  // namespace francis::io
