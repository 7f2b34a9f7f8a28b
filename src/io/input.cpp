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
constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
constexpr std::size_t longest_line = std::size_t{1} << 24;

}  // namespace

Input::Input(const std::string& path, double memory)
    : name_(path == "-" ? "standard input" : path), memory_(memory), chunk_(chunk) {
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
    const int count = gzread(file_, chunk_.data(), chunk);
    const int system_error = errno;
    int status = Z_OK;
    gzerror(file_, &status);
    if (status == Z_ERRNO) fail(fmt::format("cannot read: {}", std::strerror(system_error)));
    if (status == Z_BUF_ERROR) fail("the compressed data is truncated");
    if (count < 0) fail("the compressed data is damaged");
    expanded_ += count;
    if (expanded_ > memory_ && gzdirect(file_) == 0) {
        fail(fmt::format("the compressed data expands past the {:.3g} GB of memory that there is",
                         memory_ / 1e9));
    }
    if (count == 0 && odd_byte_) fail("the UTF-16 text ends inside a character");
    append({chunk_.data(), std::size_t(count)});
    return count > 0;
}

void Input::append(std::string_view bytes) {
    if (buffer_.size() < end_ + 2 * bytes.size() + 1) buffer_.resize(end_ + 2 * bytes.size() + 1);
    if (encoding_ != Encoding::bytes) return append_utf16(bytes);
    end_ += bytes.copy(buffer_.data() + end_, bytes.size());
}

/// Each unit on its own: a surrogate pair can only be part of a label.
void Input::append_utf16(std::string_view bytes) {
    for (const char c : bytes) {
        const auto byte = static_cast<unsigned char>(c);
        if (!odd_byte_) {
            odd_byte_ = byte;
            continue;
        }
        const unsigned unit =
            encoding_ == Encoding::utf16_big ? *odd_byte_ * 256U + byte : byte * 256U + *odd_byte_;
        odd_byte_.reset();
        if (unit >= 0x800) buffer_[end_++] = char(0xE0 | unit >> 12);
        if (unit >= 0x80)
            buffer_[end_++] = char(unit >= 0x800 ? 0x80 | (unit >> 6 & 0x3F) : 0xC0 | unit >> 6);
        buffer_[end_++] = char(unit >= 0x80 ? 0x80 | (unit & 0x3F) : unit);
    }
}

void Input::begin_text() {
    const std::string_view start = peek(4);
    if (start == std::string_view("\xFF\xFE\0\0", 4) || start == std::string_view("\0\0\xFE\xFF", 4)) {
        fail("the text is UTF-32; save it as UTF-8");
    }
    // Without a mark, an ASCII character shows which of its bytes is zero.
    if (start.size() >= 2 && (start.starts_with("\xFF\xFE") || (start[0] != 0 && start[1] == 0)))
        encoding_ = Encoding::utf16_little;
    if (start.size() >= 2 && (start.starts_with("\xFE\xFF") || (start[0] == 0 && start[1] != 0)))
        encoding_ = Encoding::utf16_big;
    if (encoding_ != Encoding::bytes) {
        const std::string raw(buffer_.data() + begin_, end_ - begin_);
        begin_ = end_ = 0;
        append(raw);
    }
    while (peek(byte_order_mark.size()) == byte_order_mark) take(byte_order_mark.size());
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

void Input::note(std::string_view text) {
    notes_.push_back(fmt::format("{}: {}", name_, text));
}

void Input::fail_at(long line, std::string_view cause) const {
    throw InvalidInput(line > 0 ? fmt::format("{}, line {}: {}", name_, line, cause)
                                : fmt::format("{}: {}", name_, cause));
}

void Input::check_memory(Index n, std::size_t entry_bytes) const {
    if (const auto shortfall = memory_shortfall(n, entry_bytes, memory_)) fail(*shortfall);
}

void Input::check_size(Index rows, Index cols, std::size_t entry_bytes) const {
    if (rows == 0 || cols == 0) fail(fmt::format("the matrix is empty ({} x {})", rows, cols));
    if (rows != cols) fail(fmt::format("the matrix is {} x {}; it must be square", rows, cols));
    check_memory(rows, entry_bytes);
}

std::string excerpt(std::string_view text) {
    constexpr std::size_t longest = 40;
    std::string shown(text.substr(0, longest));
    std::replace_if(
        shown.begin(), shown.end(), [](char c) { return c < ' ' || c > '~'; }, '?');
    return fmt::format("'{}{}'", shown, text.size() > longest ? "..." : "");
}

}  // namespace francis::io
