// Checked reads from any place in a binary file of variables, as .npz and .mat files are.
#pragma once

#include <cstdint>
#include <fstream>
#include <memory>
#include <string>

#include "io/input.hpp"

struct z_stream_s;  // NOLINT(readability-identifier-naming): zlib's name

namespace francis::io {

/// Some bytes of an archive.
struct Extent {
    std::uint64_t offset;
    std::uint64_t size;
};

/// A plain file stays on its disk, so that a variable which is not wanted costs nothing. What comes through
/// gzip or a pipe can be read only once, and is held in memory.
class Archive {
public:
    /// Nothing must have been taken from the input.
    explicit Archive(Input& input);

    [[nodiscard]] const Input& input() const { return input_; }
    [[nodiscard]] std::uint64_t size() const { return size_; }
    /// The whole content, if the input is not a plain file.
    [[nodiscard]] std::string_view held() const { return held_; }

    // These fail if the archive ends too soon.

    void require(Extent extent) const;
    std::string bytes(Extent extent);
    /// An unsigned number of up to 8 bytes.
    std::uint64_t number(Extent extent, bool is_big_endian = false);

private:
    const Input& input_;
    std::ifstream file_;
    std::string_view held_;
    std::uint64_t size_ = 0;
};

/// The bytes as an unsigned number.
std::uint64_t number_from(std::string_view bytes, bool is_big_endian);

enum class Packing { stored, deflate, zlib };

/// Gives a part of an archive piece by piece, so that no more is expanded than its reader asks for.
class Unpacker {
public:
    Unpacker(Archive& archive, Extent extent, Packing packing);

    /// Empty at the end. It lasts until the next call. Fails if compressed data is damaged or truncated.
    std::string_view next_piece();

private:
    struct EndStream {
        void operator()(z_stream_s* stream) const;
    };

    void fetch();

    Archive& archive_;
    Extent rest_;
    std::string packed_;
    std::string piece_;
    /// Null if the part is stored as it is.
    std::unique_ptr<z_stream_s, EndStream> stream_;
};

}  // namespace francis::io
