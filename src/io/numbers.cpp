#include "io/numbers.hpp"

#include <algorithm>
#include <cctype>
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

/// Also as Julia writes it, 1//2.
std::optional<double> parse_fraction(std::string_view text) {
    const std::size_t slash = text.find('/');
    if (slash == std::string_view::npos) return parse_real(text);
    const auto above = parse_real(trimmed(text.substr(0, slash)));
    const auto below =
        parse_real(trimmed(text.substr(slash + (text.substr(slash).starts_with("//") ? 2 : 1))));
    return above && below && *below != 0 ? std::optional(*above / *below) : std::nullopt;
}

/// Where the sign between the two parts of a complex number is, or 0 if there is only one part.
std::size_t start_of_imaginary_part(std::string_view text) {
    for (std::size_t at = 1; at < text.size(); ++at) {
        const bool in_exponent = std::string_view("eEdD").find(text[at - 1]) != std::string_view::npos;
        if ((text[at] == '+' || text[at] == '-') && !in_exponent) return at;
    }
    return 0;
}

std::optional<std::complex<double>> from_parts(std::optional<double> real, std::optional<double> imag) {
    if (!real || !imag) return std::nullopt;
    return std::complex(*real, *imag);
}

}  // namespace

std::string_view trimmed(std::string_view text) {
    const auto is_blank = [](char c) { return c == ' ' || c == '\t' || c == '\n'; };
    while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
    while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
    return text;
}

std::string lower_case(std::string_view text) {
    std::string lower(text);
    for (char& c : lower) c = char(std::tolower(static_cast<unsigned char>(c)));
    return lower;
}

std::optional<std::complex<double>> parse_complex(std::string_view text) {
    if (text.starts_with('(') && text.ends_with(')')) {
        text = trimmed(text.substr(1, text.size() - 2));
        if (const std::size_t comma = text.find(','); comma != std::string_view::npos) {
            return from_parts(parse_real(trimmed(text.substr(0, comma))),
                              parse_real(trimmed(text.substr(comma + 1))));
        }
        // An account writes -3 as (3).
        if (parse_fraction(text)) return std::nullopt;
    }
    if (text.ends_with("im")) text.remove_suffix(1);
    if (text.empty() || std::string_view("ijIJ").find(text.back()) == std::string_view::npos) {
        return from_parts(parse_fraction(text), 0);
    }
    text = trimmed(text.substr(0, text.size() - 1));
    if (text.size() > 1 && text.ends_with('*') &&
        text.find_first_of("+-", text.size() - 2) == std::string_view::npos)
        text = trimmed(text.substr(0, text.size() - 1));
    const std::size_t sign = start_of_imaginary_part(text);
    const bool has_sign = sign > 0 || text.starts_with('+') || text.starts_with('-');
    // Spreadsheets write 1+i, and NumPy once wrote 1+-2j. A fraction is not read here: 1/2i is -0.5i to some.
    const std::string_view size = trimmed(text.substr(has_sign ? sign + 1 : 0));
    const auto imag = size.empty() ? 1 : parse_real(size);
    return from_parts(sign == 0 ? 0 : parse_fraction(trimmed(text.substr(0, sign))),
                      imag && has_sign && text[sign] == '-' ? -*imag : imag);
}

std::optional<double> parse_real(std::string_view text) {
    text = without_plus(text);
    if (const auto value = parse_plain(text)) return value;
    std::string respelled(text);
    std::replace_if(
        respelled.begin(), respelled.end(), [](char c) { return c == 'd' || c == 'D'; }, 'e');
    return parse_plain(respelled);
}

std::optional<double> parse_hundredths(std::string_view text) {
    if (const auto value = parse_real(std::string(text) + "e-2")) return value;
    // It has an exponent already.
    const auto value = parse_real(text);
    return value ? std::optional(*value / 100) : std::nullopt;
}

std::optional<Index> parse_count(std::string_view text) {
    text = without_plus(text);
    Index value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc{} || end != text.data() + text.size() || value < 0) return std::nullopt;
    return value;
}

}  // namespace francis::io
