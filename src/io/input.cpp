#include "io/input.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>
#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "francis/error.hpp"

namespace francis::io {
namespace {

constexpr std::size_t chunk = std::size_t{1} << 16;
constexpr std::size_t longest_line = std::size_t{1} << 24;

}  // namespace

Input::Input(const std::string& path) : name_(path == "-" ? "standard input" : path) {
    const int descriptor = path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) fail(fmt::format("cannot open: {}", std::strerror(errno)));
    file_ = gzdopen(descriptor, "rb");
    if (file_ == nullptr) {
        close(descriptor);
        throw OutOfMemory("out of memory");
    }
}

Input::~Input() {
    gzclose(file_);
}

bool Input::read_more() {
    if (begin_ > 0) std::memmove(buffer_.data(), buffer_.data() + begin_, end_ - begin_);
    end_ -= begin_;
    begin_ = 0;
    if (buffer_.size() < end_ + chunk) buffer_.resize(end_ + chunk);
    const int count = gzread(file_, buffer_.data() + end_, chunk);
    const int system_error = errno;
    int status = Z_OK;
    gzerror(file_, &status);
    if (status == Z_ERRNO) fail(fmt::format("cannot read: {}", std::strerror(system_error)));
    if (status == Z_BUF_ERROR) fail("the compressed data is truncated");
    if (count < 0) fail("the compressed data is damaged");
    end_ += std::size_t(count);
    return count > 0;
}

std::string_view Input::peek(std::size_t count) {
    while (end_ - begin_ < count && read_more()) {
    }
    return {buffer_.data() + begin_, std::min(count, end_ - begin_)};
}

std::string_view Input::take(std::size_t count) {
    const std::string_view bytes = peek(count);
    begin_ += bytes.size();
    return bytes;
}

std::optional<std::string_view> Input::next_line() {
    if (peek(1).empty()) return std::nullopt;
    ++line_;
    std::size_t length = 0;
    do {
        const char* start = buffer_.data() + begin_;
        const char* ending = std::find_if(start + length, start + (end_ - begin_),
                                          [](char c) { return c == '\n' || c == '\r'; });
        length = std::size_t(ending - start);
        if (length > longest_line) fail("the line is too long to be part of a matrix");
    } while (length == end_ - begin_ && read_more());
    const bool is_crlf = peek(length + 2).substr(length) == "\r\n";
    return take(length + (is_crlf ? 2 : 1)).substr(0, length);
}

void Input::fail(std::string_view cause) const {
    throw InvalidInput(line_ > 0 ? fmt::format("{}, line {}: {}", name_, line_, cause)
                                 : fmt::format("{}: {}", name_, cause));
}

void Input::check_size(Index rows, Index cols, std::size_t entry_bytes) const {
    if (rows == 0 || cols == 0) fail(fmt::format("the matrix is empty ({} x {})", rows, cols));
    if (rows != cols) fail(fmt::format("the matrix is {} x {}; it must be square", rows, cols));
    if (const auto shortfall = memory_shortfall(rows, entry_bytes)) fail(*shortfall);
}

std::optional<std::string> memory_shortfall(Index n, std::size_t entry_bytes) {
    const double needed = 3 * double(n) * double(n) * double(entry_bytes);
    const double installed = double(sysconf(_SC_PHYS_PAGES)) * double(sysconf(_SC_PAGE_SIZE));
    if (needed <= installed) return std::nullopt;
    return fmt::format(
        "a {0} x {0} matrix needs {1:.3g} GB with its T and Q, and this machine has {2:.3g} GB", n,
        needed / 1e9, installed / 1e9);
}

std::string excerpt(std::string_view text) {
    constexpr std::size_t longest = 40;
    std::string shown(text.substr(0, longest));
    std::replace_if(
        shown.begin(), shown.end(), [](char c) { return c < ' ' || c > '~'; }, '?');
    return fmt::format("'{}{}'", shown, text.size() > longest ? "..." : "");
}

}  // namespace francis::io
