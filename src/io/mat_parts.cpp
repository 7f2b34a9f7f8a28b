// The codes and the tags are those of MathWorks' "MAT-File Format", chapter 1.
#include "io/mat_parts.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace francis::io {
namespace {

constexpr std::uint64_t single_type = 7;
constexpr std::uint64_t double_type = 9;
constexpr std::uint64_t alignment = 8;

struct NumberType {
    std::size_t width = 0;
    bool is_signed = false;
};

NumberType number_type(std::uint64_t code) {
    constexpr std::array<NumberType, 14> types{
        {{}, {1, true}, {1}, {2, true}, {2}, {4, true}, {4}, {4}, {}, {8}, {}, {}, {8, true}, {8}}};
    return code < types.size() ? types[code] : NumberType{};
}

}  // namespace

std::size_t MatPart::size() const {
    const std::size_t width = number_type(type).width;
    return width == 0 ? 0 : byte_count / width;
}

bool MatPart::has_exactly(std::size_t count) const {
    return size() >= count && byte_count - count * number_type(type).width < alignment;
}

double MatPart::operator[](std::size_t k) const {
    const auto [width, is_signed] = number_type(type);
    const std::uint64_t bits = number_from(std::string_view(bytes).substr(k * width, width), is_big_endian);
    if (type == double_type) return std::bit_cast<double>(bits);
    if (type == single_type) return std::bit_cast<float>(std::uint32_t(bits));
    if (!is_signed) return double(bits);
    const std::size_t unused_bits = 64 - 8 * width;
    return double(std::int64_t(bits << unused_bits) >> unused_bits);
}

std::vector<MatPart> MatPartReader::read(std::span<const std::size_t> path, std::size_t most,
                                         bool keeps_bytes) {
    // Those are the flags, the shape and the name.
    constexpr std::size_t leading_elements = 3;
    enter_array(0);
    for (const std::size_t place : path) enter_array(place);
    std::vector<MatPart> parts;
    for (std::size_t k = 0; k < leading_elements + most; ++k) {
        std::optional<MatPart> part = next_tag();
        if (!part || part->type == mat_array_type) break;
        if (!advance(part->byte_count, keeps_bytes ? &part->bytes : nullptr))
            input_.fail("the file is damaged or truncated");
        if (k >= leading_elements) parts.push_back(std::move(*part));
    }
    while (!unpacker_.next_piece().empty()) {
    }
    return parts;
}

bool MatPartReader::advance(std::uint64_t count, std::string* kept) {
    while (count > 0) {
        if (piece_.empty()) piece_ = unpacker_.next_piece();
        if (piece_.empty()) return false;
        const std::string_view taken = piece_.substr(0, count);
        if (kept != nullptr) kept->append(taken);
        piece_.remove_prefix(taken.size());
        offset_ += taken.size();
        count -= taken.size();
    }
    return true;
}

std::optional<MatPart> MatPartReader::next_tag() {
    std::string first;
    if (!advance((alignment - offset_ % alignment) % alignment, nullptr) || !advance(4, &first))
        return std::nullopt;
    // An element of up to four bytes has its size in the upper half of its type, and fits in its tag.
    const std::uint64_t type = number_from(first, is_big_endian_);
    if (type > 0xFFFF) return MatPart{type & 0xFFFF, type >> 16, is_big_endian_};
    std::string second;
    if (!advance(4, &second)) return std::nullopt;
    return MatPart{type, number_from(second, is_big_endian_), is_big_endian_};
}

void MatPartReader::enter_array(std::size_t place) {
    std::size_t passed = 0;
    while (const std::optional<MatPart> element = next_tag()) {
        if (element->type == mat_array_type && passed++ == place) return;
        advance(element->byte_count, nullptr);
    }
    input_.fail("the file is damaged");
}

}  // namespace francis::io
