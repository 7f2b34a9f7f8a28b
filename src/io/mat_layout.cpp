// The layouts are those of MathWorks' "MAT-File Format", chapters 1 and 2.
#include "io/mat_layout.hpp"

#include <algorithm>
#include <array>

#include "io/variables.hpp"

namespace francis::io {
namespace {

constexpr std::size_t header_size = 128;
constexpr std::size_t version_4_header_size = 20;

/// The last bytes of the header give the version and the byte order. MATLAB 5 to 7.2 write version 5.
constexpr std::string_view version_5_little{"\0\1IM", 4};
constexpr std::string_view version_5_big{"\1\0MI", 4};
constexpr std::string_view version_7_3{"\0\2IM", 4};

/// The type of an element that holds a compressed array in version 5.
constexpr std::uint64_t compressed = 15;

std::string_view signature_of(std::string_view start) {
    return start.size() < header_size ? "" : start.substr(header_size - 4, 4);
}

bool has_header(std::string_view start) {
    const std::string_view signature = signature_of(start);
    return signature == version_5_little || signature == version_5_big || signature == version_7_3 ||
           start.starts_with("MATLAB 7.3 MAT-file") || start.starts_with("MATLAB 5.0 MAT-file");
}

/// The bytes of the name and the entries that follow, if these are the five numbers that start a variable of
/// version 4. That version has no signature, but no text has such numbers.
std::optional<double> version_4_size(std::string_view header) {
    constexpr std::array<double, 6> entry_bytes{8, 4, 4, 2, 2, 1};
    constexpr std::uint64_t longest_name = 4096;
    if (header.size() < version_4_header_size) return std::nullopt;
    for (const bool is_big_endian : {false, true}) {
        const auto word = [&](std::size_t k) { return number_from(header.substr(4 * k, 4), is_big_endian); };
        // The decimal digits of the first number give the byte order, the precision and the kind of matrix.
        const std::uint64_t precision = word(0) / 10 % 10;
        if (word(0) / 100 != (is_big_endian ? 10 : 0) || precision >= entry_bytes.size() || word(0) % 10 > 2)
            continue;
        const std::uint64_t parts = word(3) + 1;
        const std::uint64_t name_size = word(4);
        if (parts > 2 || name_size == 0 || name_size > longest_name) continue;
        return double(name_size) + double(word(1) * word(2)) * double(parts) * entry_bytes[precision];
    }
    return std::nullopt;
}

}  // namespace

bool starts_like_mat(Input& input) {
    const std::string_view start = input.peek(header_size);
    return has_header(start) || version_4_size(start);
}

MatLayout::MatLayout(Archive& archive) : archive_(archive) {
    const std::string start = archive.bytes({0, std::min<std::uint64_t>(header_size, archive.size())});
    const std::string_view signature = signature_of(start);
    if (version_4_size(start)) {
        version_ = Version::four;
        walk_version_4();
    } else if (signature == version_5_little || signature == version_5_big) {
        version_ = Version::five;
        is_big_endian_ = signature == version_5_big;
        walk_version_5();
    } else if (signature != version_7_3) {
        archive.input().fail("the file is damaged or truncated");
    }
}

void MatLayout::walk_version_4() {
    std::uint64_t at = 0;
    while (at < archive_.size()) {
        const std::uint64_t left = archive_.size() - at;
        const auto size =
            version_4_size(archive_.bytes({at, std::min<std::uint64_t>(left, version_4_header_size)}));
        // Only the start of the next variable shows that the last one ended where it claimed to.
        if (!size && !elements_.empty()) elements_.pop_back();
        if (!size || *size > double(left - version_4_header_size)) break;
        const Extent extent{at + version_4_header_size, std::uint64_t(*size)};
        add({extent, false});
        at = extent.offset + extent.size;
    }
    is_cut_short_ = at < archive_.size();
    if (elements_.empty()) archive_.input().fail("the file is damaged or truncated");
}

void MatLayout::walk_version_5() {
    for (std::uint64_t at = header_size; at < archive_.size();) {
        const std::uint64_t type = word_at(at);
        if (type != mat_array_type && type != compressed) archive_.input().fail("the file is damaged");
        const Extent extent{at + 8, word_at(at + 4)};
        add({extent, type == compressed});
        if (type == mat_array_type) check_container(extent);
        at = extent.offset + extent.size;
    }
}

/// matio allocates all that a cell array or a struct claims to hold, which a damaged size makes billions.
void MatLayout::check_container(Extent array) {
    constexpr std::uint64_t cell_class = 1;
    constexpr std::uint64_t struct_class = 2;
    constexpr std::uint64_t start_of_sizes = 24;
    if (array.size < start_of_sizes) return;
    const std::uint64_t array_class = word_at(array.offset + 8) % 256;
    if (array_class != cell_class && array_class != struct_class) return;
    const std::uint64_t end = array.offset + array.size;
    const Extent sizes{array.offset + start_of_sizes, word_at(array.offset + start_of_sizes - 4)};
    archive_.require(sizes);
    double count = 1;
    for (std::uint64_t k = 0; k < sizes.size; k += 4) count *= double(word_at(sizes.offset + k));
    for (std::uint64_t at = array.offset; at + 8 <= end;) {
        const std::uint64_t type = word_at(at);
        // An element of up to four bytes has its size in the upper half of its type, and fits in its tag.
        const std::uint64_t size = type > 0xFFFF ? 0 : word_at(at + 4);
        if (type == mat_array_type) {
            if (count > double(array.size)) archive_.input().fail("the file is damaged");
            check_container({at + 8, std::min(size, end - at - 8)});
        }
        at += 8 + (size + 7) / 8 * 8;
    }
}

void MatLayout::add(Element element) {
    archive_.require(element.extent);
    check_variable_count(archive_.input(), elements_.size() + 1);
    // The first piece has the name and the shape. The rest is expanded only if the variable is wanted.
    if (element.is_compressed) Unpacker(archive_, element.extent, Packing::zlib).next_piece();
    elements_.push_back(element);
}

std::vector<MatPart> MatLayout::parts_of(const MatPlace& array, std::size_t most, bool keeps_bytes) const {
    if (array.variable >= elements_.size()) archive_.input().fail("the file is damaged");
    const auto [extent, is_compressed] = elements_[array.variable];
    // A compressed variable has a tag of its own inside.
    const Extent with_tag = is_compressed ? extent : Extent{extent.offset - 8, extent.size + 8};
    return MatPartReader(archive_, with_tag, is_compressed ? Packing::zlib : Packing::stored, is_big_endian_)
        .read(array.path, most, keeps_bytes);
}

}  // namespace francis::io
