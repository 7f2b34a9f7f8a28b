#include "io/numbers.hpp"

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <string>

namespace francis::io {
namespace {

std::string_view without_plus(std::string_view text) {
    return text.starts_with('+') && !text.starts_with("+-") ? text.substr(1) : text;
}

std::optional<double> parse_plain(std::string_view text) {
    double value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error == std::errc::invalid_argument || end != text.data() + text.size()) return std::nullopt;
    // from_chars does not say whether the number was too large or too small.
    if (error == std::errc::result_out_of_range) return std::strtod(std::string(text).c_str(), nullptr);
    return value;
}

}  // namespace

std::optional<double> parse_real(std::string_view text) {
    text = without_plus(text);
    if (const auto value = parse_plain(text)) return value;
    std::string respelled(text);
    std::replace_if(
        respelled.begin(), respelled.end(), [](char c) { return c == 'd' || c == 'D'; }, 'e');
    return parse_plain(respelled);
}

std::optional<Index> parse_count(std::string_view text) {
    text = without_plus(text);
    Index value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc{} || end != text.data() + text.size() || value < 0) return std::nullopt;
    return value;
}

}  // namespace francis::io
