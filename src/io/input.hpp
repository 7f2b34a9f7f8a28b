// A file or standard input, read once from start to end.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "francis/view.hpp"

struct gzFile_s;

namespace francis::io {

/// Expands gzip on the way, if the content is compressed. Every failure is an `InvalidInput` that names the
/// file, and the line if there is one.
class Input {
public:
    /// "-" is standard input.
    explicit Input(const std::string& path);
    Input(const Input&) = delete;
    Input& operator=(const Input&) = delete;
    ~Input();

    /// The next `count` bytes, or as many as are left. They last until the next call.
    std::string_view peek(std::size_t count);
    std::string_view take(std::size_t count);
    /// The next line without its ending, which may be LF, CRLF or CR.
    std::optional<std::string_view> next_line();

    [[noreturn]] void fail(std::string_view cause) const;

    /// Fails unless a matrix of this declared size is square, not empty, and small enough to solve.
    void check_size(Index rows, Index cols, std::size_t entry_bytes) const;

private:
    bool read_more();

    std::string name_;
    gzFile_s* file_ = nullptr;
    std::vector<char> buffer_;
    std::size_t begin_ = 0;
    std::size_t end_ = 0;
    long line_ = 0;
};

/// Why a solve of order n cannot fit in this machine's memory, if it cannot.
std::optional<std::string> memory_shortfall(Index n, std::size_t entry_bytes);

/// Text from a file, made short and printable for a message.
std::string excerpt(std::string_view text);

}  // namespace francis::io
