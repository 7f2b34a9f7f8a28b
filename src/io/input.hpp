// A file or standard input, read once from start to end.
#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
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
    /// How many bytes are fetched or expanded at a time.
    static constexpr std::size_t piece_size = std::size_t{1} << 16;

    /// Gives the next piece of some content, and an empty one at its end.
    using Source = std::function<std::string_view()>;

    /// "-" is standard input.
    explicit Input(const std::string& path, Wishes wishes = {}, double memory = usable_memory());
    /// A variable of another input. Without a source, it serves only to check sizes and to name failures.
    Input(const Input& whole, std::string_view name, Source source = {});
    Input(const Input&) = delete;
    Input& operator=(const Input&) = delete;
    ~Input();

    /// The next `count` bytes, or as many as are left. They last until the next call.
    std::string_view peek(std::size_t count);
    std::string_view take(std::size_t count);
    std::string_view take_all();
    /// The next line without its ending, which may be LF, CRLF or CR. Fails if the text so far is out of all
    /// proportion to the numbers that were counted in it.
    std::optional<std::string_view> next_line();
    void count_numbers(std::size_t count) { numbers_ += double(count); }

    /// Where the same bytes can be opened again: nowhere, if they come through gzip or a pipe.
    [[nodiscard]] std::optional<std::filesystem::path> plain_file() const;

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
    /// For a format that has no names of rows and columns, or of matrices: fails if the user spoke of them.
    void refuse_margins() const;
    void refuse_name() const;

    /// Fails unless a matrix of this declared size has the shape that is wanted, is not empty, and is small
    /// enough to solve.
    void check_size(Index rows, Index cols, std::size_t entry_bytes) const;
    [[nodiscard]] bool wants_shape(Size size) const;
    /// In words.
    [[nodiscard]] std::string wanted_shape() const;
    void check_memory(Index n, std::size_t entry_bytes) const;

private:
    enum class Encoding { bytes, utf16_little, utf16_big };

    bool read_more();
    std::string_view next_piece_of_file();
    void check_expansion(double bytes) const;
    void check_proportion() const;
    void append(std::string_view bytes);
    void append_utf16(std::string_view bytes);

    std::string name_;
    /// Empty for standard input, and for a variable.
    std::filesystem::path path_;
    gzFile_s* file_ = nullptr;
    Source source_;
    std::vector<char> buffer_;
    std::size_t begin_ = 0;
    std::size_t end_ = 0;
    long line_ = 0;
    double memory_;
    double expanded_ = 0;
    double text_bytes_ = 0;
    double numbers_ = 0;
    Encoding encoding_ = Encoding::bytes;
    std::optional<unsigned char> odd_byte_;
    std::vector<char> piece_;
    Wishes wishes_;
    Notes notes_;
};

/// Text from a file, made short and printable for a message.
std::string excerpt(std::string_view text);

}  // namespace francis::io
