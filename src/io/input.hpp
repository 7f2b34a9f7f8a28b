// A file or standard input, read once from start to end.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/memory_limit.hpp"

struct gzFile_s;

namespace francis::io {

/// Expands gzip on the way, if the content is compressed. Every failure is an `InvalidInput` that names the
/// file, and the line if there is one.
class Input {
public:
    /// "-" is standard input.
    explicit Input(const std::string& path, double memory = usable_memory());
    Input(const Input&) = delete;
    Input& operator=(const Input&) = delete;
    ~Input();

    /// The next `count` bytes, or as many as are left. They last until the next call.
    std::string_view peek(std::size_t count);
    std::string_view take(std::size_t count);
    /// The next line without its ending, which may be LF, CRLF or CR.
    std::optional<std::string_view> next_line();

    /// From here on the content is text: a byte-order mark is dropped, and UTF-16 comes out as UTF-8.
    void begin_text();

    [[nodiscard]] long line() const { return line_; }
    [[noreturn]] void fail(std::string_view cause) const { fail_at(line_, cause); }
    /// Line 0 is the file as a whole.
    [[noreturn]] void fail_at(long line, std::string_view cause) const;

    /// Records something that the reader skipped or assumed, for the user to see.
    void note(std::string_view text);
    [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }

    /// Fails unless a matrix of this declared size is square, not empty, and small enough to solve.
    void check_size(Index rows, Index cols, std::size_t entry_bytes) const;
    void check_memory(Index n, std::size_t entry_bytes) const;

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
    std::vector<std::string> notes_;
};

/// Text from a file, made short and printable for a message.
std::string excerpt(std::string_view text);

}  // namespace francis::io
