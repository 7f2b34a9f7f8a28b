// The runs of numbers that make up an array in a .mat file of version 5.
//
// A dense array has its real parts, and then any imaginary parts. A sparse one has its row numbers and the
// starts of its columns before those. Each run may be packed in a type of its own.
#pragma once

#include <span>
#include <vector>

#include "io/archive.hpp"

namespace francis::io {

/// The type of an element that holds an array.
constexpr std::uint64_t mat_array_type = 14;

struct MatPart {
    static constexpr std::uint64_t byte_type = 2;

    /// The format's code for the type of the numbers.
    std::uint64_t type;
    std::uint64_t byte_count;
    bool is_big_endian;
    /// Empty unless they were asked for.
    std::string bytes{};

    /// The count of its numbers, which is 0 if the type is not one of numbers.
    [[nodiscard]] std::size_t size() const;
    /// Whether it has this many numbers, with no more than padding after them.
    [[nodiscard]] bool has_exactly(std::size_t count) const;
    [[nodiscard]] double operator[](std::size_t k) const;
};

/// Where an array is in a file.
struct MatPlace {
    /// The place among the variables of the one that it is, or is inside of.
    std::size_t variable;
    /// Its place in each struct or cell array around it, from the outermost.
    std::vector<std::size_t> path{};
};

/// Reads one variable from its tag to its end, which checks the checksum of a compressed one.
class MatPartReader {
public:
    MatPartReader(Archive& archive, Extent variable, Packing packing, bool is_big_endian)
        : input_(archive.input()), unpacker_(archive, variable, packing), is_big_endian_(is_big_endian) {}

    /// The first `most` parts of the array at the end of the path, or as many as it has.
    std::vector<MatPart> read(std::span<const std::size_t> path, std::size_t most, bool keeps_bytes);

private:
    /// Returns whether there were that many. `kept` may be null.
    bool advance(std::uint64_t count, std::string* kept);
    std::optional<MatPart> next_tag();
    void enter_array(std::size_t place);

    const Input& input_;
    Unpacker unpacker_;
    bool is_big_endian_;
    std::string_view piece_;
    std::uint64_t offset_ = 0;
};

}  // namespace francis::io
