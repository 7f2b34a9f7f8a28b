#include "io/npy.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>

#include "io/numbers.hpp"

namespace francis::io {
namespace {

static_assert(std::endian::native == std::endian::little);

constexpr std::string_view magic = "\x93NUMPY";
constexpr std::size_t longest_header = std::size_t{1} << 20;

struct NpyHeader {
    std::string type;  ///< Such as "f8". Empty for records.
    bool big_endian = false;
    bool fortran_order = false;
    std::vector<Index> shape;
};

std::string_view take_exactly(Input& input, std::size_t count) {
    const std::string_view bytes = input.take(count);
    if (bytes.size() < count) input.fail("the file ends inside its header");
    return bytes;
}

/// What follows "'key':" in the header, which is a Python dictionary.
std::string_view value_after(const Input& input, std::string_view dictionary, std::string_view key) {
    const std::size_t colon = dictionary.find(':', dictionary.find(key));
    if (colon == std::string_view::npos) input.fail(fmt::format("the header has no '{}'", key));
    return trimmed(dictionary.substr(colon + 1));
}

std::vector<Index> parse_shape(const Input& input, std::string_view text) {
    const std::size_t close = text.find(')');
    if (!text.starts_with('(') || close == std::string_view::npos)
        input.fail("the header's shape is not a tuple");
    std::vector<Index> shape;
    for (text = trimmed(text.substr(1, close - 1)); !text.empty();) {
        const std::size_t comma = std::min(text.find(','), text.size());
        std::string_view word = trimmed(text.substr(0, comma));
        if (word.ends_with('L')) word.remove_suffix(1);  // Python 2 wrote long integers so.
        const auto extent = parse_count(word);
        if (!extent) input.fail(fmt::format("the header's shape has {} for a size", excerpt(word)));
        shape.push_back(*extent);
        text = trimmed(text.substr(std::min(comma + 1, text.size())));
    }
    return shape;
}

std::string read_dictionary(Input& input) {
    const int version = static_cast<unsigned char>(take_exactly(input, magic.size() + 2)[magic.size()]);
    if (version < 1 || version > 3) input.fail(fmt::format("unknown .npy version {}", version));
    std::size_t length = 0;
    const std::string_view bytes = take_exactly(input, version == 1 ? 2 : 4);
    std::memcpy(&length, bytes.data(), bytes.size());
    if (length > longest_header) input.fail(fmt::format("the header claims to be {} bytes long", length));
    return std::string(take_exactly(input, length));
}

NpyHeader read_header(Input& input) {
    const std::string dictionary = read_dictionary(input);
    NpyHeader header;
    std::string_view type = value_after(input, dictionary, "descr");
    if (type.starts_with('\'') || type.starts_with('"')) {
        type = type.substr(1, type.find(type[0], 1) - 1);
        header.big_endian = type.starts_with('>');
        header.type = type.substr(type.find_first_of("<>|=") == 0 ? 1 : 0);
    }

    const std::string_view order = value_after(input, dictionary, "fortran_order");
    header.fortran_order = order.starts_with("True");
    if (!header.fortran_order && !order.starts_with("False")) {
        input.fail("the header's fortran_order is neither True nor False");
    }
    header.shape = parse_shape(input, value_after(input, dictionary, "shape"));
    return header;
}

/// NumPy's float16.
struct Half {
    std::uint16_t bits;

    explicit operator float() const {
        const int exponent = bits >> 10 & 31;
        const auto fraction = float(bits & 1023);
        const float size = exponent == 31  ? std::numeric_limits<float>::infinity()
                           : exponent == 0 ? std::ldexp(fraction, -24)
                                           : std::ldexp(1024 + fraction, exponent - 25);
        return bits >> 15 == 0 ? size : -size;
    }
};

template <class Stored>
Stored decode(const char* bytes, bool big_endian) {
    if constexpr (std::is_same_v<Stored, bool>) {
        return *bytes != 0;
    } else if constexpr (std::is_arithmetic_v<Stored> || std::is_same_v<Stored, Half>) {
        std::array<char, sizeof(Stored)> ordered{};
        std::copy_n(bytes, sizeof(Stored), ordered.begin());
        if (big_endian) std::reverse(ordered.begin(), ordered.end());
        return std::bit_cast<Stored>(ordered);
    } else {
        using Part = Real<Stored>;
        return {decode<Part>(bytes, big_endian), decode<Part>(bytes + sizeof(Part), big_endian)};
    }
}

template <class Stored, class T = std::conditional_t<std::is_integral_v<Stored>, double, Stored>>
AnyMatrix read_entries(Input& input, const NpyHeader& header) {
    input.check_size(header.shape[0], header.shape[1], sizeof(T));
    Matrix<T> matrix(header.shape[0], header.shape[1]);
    const Index count = matrix.rows() * matrix.cols();
    const Index length = header.fortran_order ? matrix.rows() : matrix.cols();
    for (Index outer = 0; outer < count / length; ++outer) {
        const std::string_view bytes = input.take(std::size_t(length) * sizeof(Stored));
        if (const auto found = Index(bytes.size() / sizeof(Stored)); found < length) {
            input.fail(
                fmt::format("the file ends after {} of its {} entries", outer * length + found, count));
        }
        for (Index inner = 0; inner < length; ++inner) {
            const auto [i, j] = header.fortran_order ? std::pair{inner, outer} : std::pair{outer, inner};
            matrix(i, j) = T(decode<Stored>(&bytes[std::size_t(inner) * sizeof(Stored)], header.big_endian));
            if (!is_finite(matrix(i, j)))
                input.fail(fmt::format("the entry at [{}, {}] is not finite", i, j));
        }
    }
    if (!input.peek(1).empty()) input.fail(fmt::format("the file goes on after its {} entries", count));
    return matrix;
}

std::string npy_header(bool is_complex, std::size_t entry_bytes, Index rows, Index cols) {
    std::string header = fmt::format("{{'descr': '<{}{}', 'fortran_order': True, 'shape': ({}, {}), }}",
                                     is_complex ? 'c' : 'f', entry_bytes, rows, cols);
    // The format pads the header so that the entries start at a multiple of 64 bytes.
    const std::size_t preamble = magic.size() + 4;
    header.append(63 - (preamble + header.size()) % 64, ' ').push_back('\n');
    return std::string(magic) + '\1' + '\0' + char(header.size() % 256) + char(header.size() / 256) + header;
}

template <class T>
void write_entries(OutputFile& file, MatrixView<const T> m) {
    file.write(npy_header(is_complex<T>, sizeof(T), m.rows(), m.cols()));
    std::vector<T> column(std::size_t(m.rows()));
    for (Index j = 0; j < m.cols(); ++j) {
        for (Index i = 0; i < m.rows(); ++i) column[std::size_t(i)] = m(i, j);
        file.write({reinterpret_cast<const char*>(column.data()), column.size() * sizeof(T)});
    }
}

}  // namespace

bool starts_like_npy(Input& input) {
    return input.peek(magic.size()) == magic;
}

AnyMatrix read_npy(Input& input) {
    using Reader = AnyMatrix (*)(Input&, const NpyHeader&);
    static constexpr std::array<std::pair<std::string_view, Reader>, 14> readers{{
        {"f2", read_entries<Half, float>},
        {"f4", read_entries<float>},
        {"f8", read_entries<double>},
        {"c8", read_entries<std::complex<float>>},
        {"c16", read_entries<std::complex<double>>},
        {"b1", read_entries<bool>},
        {"i1", read_entries<std::int8_t>},
        {"i2", read_entries<std::int16_t>},
        {"i4", read_entries<std::int32_t>},
        {"i8", read_entries<std::int64_t>},
        {"u1", read_entries<std::uint8_t>},
        {"u2", read_entries<std::uint16_t>},
        {"u4", read_entries<std::uint32_t>},
        {"u8", read_entries<std::uint64_t>},
    }};
    const NpyHeader header = read_header(input);
    if (header.type.empty()) input.fail("the array holds records, not numbers");
    if (header.shape.size() != 2) {
        input.fail(fmt::format("the array has shape ({}); a matrix has 2 dimensions",
                               fmt::join(header.shape, ", ")));
    }
    for (const auto& [type, reader] : readers) {
        if (header.type == type) return reader(input, header);
    }
    input.fail(fmt::format("the entries have type {}; save them as float64", excerpt(header.type)));
}

Variable describe_npy(Input& input, std::string name) {
    NpyHeader header = read_header(input);
    // The letters stand for real, complex, boolean, signed and unsigned.
    return {std::move(name), header.type.find_first_of("fcbiu") == 0, std::move(header.shape)};
}

void write_npy(OutputFile& file, const AnyView& matrix) {
    std::visit([&](auto m) { write_entries(file, m); }, matrix);
}

}  // namespace francis::io
