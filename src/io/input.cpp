#include "io/input.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "francis/error.hpp"
#include "platform/command/streams.hpp"

namespace francis::io {
namespace {

constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";

/// Text may have this many bytes, and so many more for each number. That bounds the time which blank lines,
/// comments and padding can take, however well they compress.
constexpr double spare_text_bytes = 16e6;
constexpr double bytes_per_number = 1000;

/// An archive must be expanded to its end before the shape of anything in it is known.
constexpr double largest_gzipped_archive = 1e9;

}  // namespace

Input::Input(const std::string& path, Wishes wishes, double memory)
    : name_(path == "-" ? "standard input" : path),
      path_(path == "-" ? "" : path),
      source_([this] { return next_piece_of_file(); }),
      memory_(memory),
      piece_(piece_size),
      wishes_(std::move(wishes)) {
    const int descriptor = open_for_reading(path);
    if (descriptor < 0) fail(fmt::format("cannot open: {}", std::strerror(errno)));
    file_ = gzdopen(descriptor, "rb");
    if (file_ == nullptr) {
        close_descriptor(descriptor);
        throw OutOfMemory("out of memory");
    }
}

Input::Input(const Input& whole, std::string_view name, Source source)
    : name_(fmt::format("{}, {}", whole.name_, excerpt(name))),
      source_(std::move(source)),
      memory_(whole.memory_),
      wishes_{.size = whole.wishes_.size} {}

Input::~Input() {
    if (file_ != nullptr) gzclose(file_);
}

bool Input::read_more() {
    if (!source_) return false;
    if (begin_ > 0) std::memmove(buffer_.data(), buffer_.data() + begin_, end_ - begin_);
    end_ -= begin_;
    begin_ = 0;
    const std::string_view piece = source_();
    if (piece.empty() && odd_byte_) fail("the UTF-16 text ends inside a character");
    append(piece);
    return !piece.empty();
}

std::string_view Input::next_piece_of_file() {
    const int count = gzread(file_, piece_.data(), piece_size);
    const int system_error = errno;
    int status = Z_OK;
    gzerror(file_, &status);
    if (status == Z_ERRNO) fail(fmt::format("cannot read: {}", std::strerror(system_error)));
    if (status == Z_BUF_ERROR) fail("the compressed data is truncated");
    if (count < 0) fail("the compressed data is damaged");
    expanded_ += count;
    if (gzdirect(file_) == 0) check_expansion(expanded_);
    return {piece_.data(), std::size_t(count)};
}

std::optional<std::filesystem::path> Input::plain_file() const {
    if (path_.empty() || gzdirect(file_) == 0) return std::nullopt;
    // A link such as /dev/stdin can lead to a file that no longer has a name.
    std::error_code error;
    std::filesystem::path target = std::filesystem::canonical(path_, error);
    if (!std::filesystem::is_regular_file(target, error)) return std::nullopt;
    return target;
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
    while (peek(byte_order_mark.size()) == byte_order_mark) {
        text_bytes_ += double(take(byte_order_mark.size()).size());
        check_proportion();
    }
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

std::string_view Input::take_all() {
    while (read_more()) {
        check_expansion(double(end_));
        if (double(end_) > largest_gzipped_archive && gzdirect(file_) == 0)
            fail(fmt::format("a gzipped .npz or .mat file may expand to {:g} GB; unpack this one with gunzip",
                             largest_gzipped_archive / 1e9));
    }
    return take(end_ - begin_);
}

std::optional<std::string_view> Input::next_line() {
    if (peek(1).empty()) return std::nullopt;
    check_proportion();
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
    text_bytes_ += double(length + 1);
    return take(length + (is_crlf ? 2 : 1)).substr(0, length);
}

void Input::check_proportion() const {
    if (text_bytes_ <= spare_text_bytes + bytes_per_number * numbers_) return;
    fail(fmt::format(
        "the text has only {:.0f} numbers in {:.0f} MB; the limit is {:g} MB, and {:g} bytes for each number",
        numbers_, text_bytes_ / 1e6, spare_text_bytes / 1e6, bytes_per_number));
}

void Input::refuse_margins() const {
    if (wishes_.margins.header == true || wishes_.margins.index == true)
        fail_at(0, "--header and --index are for a table of text, and this is not one");
}

void Input::refuse_name() const {
    if (wishes_.name) fail_at(0, "--name picks one of a file's variables, and this format has none");
}

void Input::fail_at(long line, std::string_view cause) const {
    throw InvalidInput(line > 0 ? fmt::format("{}, line {}: {}", name_, line, cause)
                                : fmt::format("{}: {}", name_, cause));
}

void Input::check_memory(Index n, std::size_t entry_bytes) const {
    if (const auto shortfall = memory_shortfall(n, entry_bytes, memory_)) fail(*shortfall);
}

void Input::check_expansion(double bytes) const {
    if (bytes > memory_)
        fail(fmt::format("the data expands past the {:.3g} GB of memory that there is", memory_ / 1e9));
}

void Input::check_size(Index rows, Index cols, std::size_t entry_bytes) const {
    if (rows == 0 || cols == 0) fail(fmt::format("the matrix is empty ({} x {})", rows, cols));
    if (!wants_shape({rows, cols}))
        fail(fmt::format("the matrix is {} x {}; it must be {}", rows, cols, wanted_shape()));
    check_memory(std::max(rows, cols), entry_bytes);
}

bool Input::wants_shape(Size size) const {
    const Size wanted = wishes_.size.value_or(Size{size.rows, size.rows});
    return size.rows == wanted.rows && size.cols == wanted.cols;
}

std::string Input::wanted_shape() const {
    return wishes_.size
               ? fmt::format("{} x {}, to go with the others", wishes_.size->rows, wishes_.size->cols)
               : "square";
}

std::string excerpt(std::string_view text) {
    constexpr std::size_t longest = 40;
    std::string shown(text.substr(0, longest));
    std::replace_if(
        shown.begin(), shown.end(), [](char c) { return c < ' ' || c > '~'; }, '?');
    return fmt::format("'{}{}'", shown, text.size() > longest ? "..." : "");
}

}  // namespace francis::io
