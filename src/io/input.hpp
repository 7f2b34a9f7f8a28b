// A file or standard input, read once from start to end.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/memory_limit.hpp"

struct gzFile_s;  // NOLINT(readability-identifier-naming): zlib's name

namespace francis::io {

/// Whether a table has a row of column names, and a column of row names. What is not stated is inferred.
struct Margins {
    std::optional<bool> header{};
    std::optional<bool> index{};
};

struct Size {
    Index rows;
    Index cols;
};

/// What the user has said about a file.
struct Wishes {
    Margins margins{};
    /// Which of its matrices to read.
    std::optional<std::string> name{};
    /// What the other matrices of the call require of this one. Without it, the matrix is square.
    std::optional<Size> size{};
};

/// What a reader did that the user should see.
struct Notes {
    std::vector<std::string> skipped;
    std::vector<std::string> assumed;
};

/// Expands gzip on the way, if the content is compressed. Every failure is an `InvalidInput` that names the
/// file, and the line if there is one.
class Input {
public:
    static constexpr std::size_t longest_line = std::size_t{1} << 24;

    /// "-" is standard input.
    explicit Input(const std::string& path, Wishes wishes = {}, double memory = usable_memory());
    /// A part of another input, which is in memory.
    Input(const Input& whole, std::string_view name, std::string_view bytes);
    Input(const Input&) = delete;
    Input& operator=(const Input&) = delete;
    ~Input();

    /// The next `count` bytes, or as many as are left. They last until the next call.
    std::string_view peek(std::size_t count);
    std::string_view take(std::size_t count);
    std::string_view take_all();
    /// The next line without its ending, which may be LF, CRLF or CR.
    std::optional<std::string_view> next_line();

    /// From here on the content is text: a byte-order mark is dropped, and UTF-16 comes out as UTF-8.
    void begin_text();

    [[nodiscard]] long line() const { return line_; }
    [[noreturn]] void fail(std::string_view cause) const { fail_at(line_, cause); }
    /// Line 0 is the file as a whole.
    [[noreturn]] void fail_at(long line, std::string_view cause) const;

    void note(std::string text) { notes_.assumed.push_back(std::move(text)); }
    void note_skipped(std::string text) { notes_.skipped.push_back(std::move(text)); }
    [[nodiscard]] const Notes& notes() const { return notes_; }
    [[nodiscard]] const std::string& name() const { return name_; }

    [[nodiscard]] const Wishes& wishes() const { return wishes_; }
    /// The place of the matrix that was asked for, or of the only one. Fails, naming them, if there is none.
    [[nodiscard]] std::size_t choose(const std::vector<std::string>& names) const;
    /// For a format that has no names of rows and columns, or of matrices: fails if the user spoke of them.
    void refuse_margins() const;
    void refuse_name() const;

    /// Fails unless a matrix of this declared size has the shape that is wanted, is not empty, and is small
    /// enough to solve.
    void check_size(Index rows, Index cols, std::size_t entry_bytes) const;
    /// In words.
    [[nodiscard]] std::string wanted_shape() const;
    void check_memory(Index n, std::size_t entry_bytes) const;
    void check_expansion(double bytes) const;

private:
    enum class Encoding { bytes, utf16_little, utf16_big };

    bool read_more();
    void append(std::string_view bytes);
    void append_utf16(std::string_view bytes);

    std::string name_;
    gzFile_s* file_ = nullptr;
    std::vector<char> buffer_;
    std::size_t begin_ = 0;
    std::size_t end_ = 0;
    long line_ = 0;
    double memory_;
    double expanded_ = 0;
    Encoding encoding_ = Encoding::bytes;
    std::optional<unsigned char> odd_byte_;
    std::vector<char> chunk_;
    Wishes wishes_;
    Notes notes_;
};

/// Text from a file, made short and printable for a message.
std::string excerpt(std::string_view text);

}  // namespace francis::io
