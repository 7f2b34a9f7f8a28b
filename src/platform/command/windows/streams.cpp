#include "platform/command/streams.hpp"

#include <fcntl.h>
#include <io.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>

#include "platform/command/windows/final_path.hpp"

namespace francis {
namespace {

std::string utf8_of(const wchar_t* text) {
    const int size = WideCharToMultiByte(CP_UTF8, 0, text, -1, nullptr, 0, nullptr, nullptr);
    std::string bytes(std::size_t(std::max(size, 1) - 1), '\0');
    WideCharToMultiByte(CP_UTF8, 0, text, -1, bytes.data(), size, nullptr, nullptr);
    return bytes;
}

}  // namespace

/// Those of `main` have lost every letter that the user's code page lacks.
std::vector<std::string> arguments_in_utf8(int count, char** arguments) {
    int wide_count = 0;
    wchar_t** wide = CommandLineToArgvW(GetCommandLineW(), &wide_count);
    if (wide == nullptr) return {arguments, arguments + count};
    std::vector<std::string> result(std::size_t(wide_count), "");
    std::transform(wide, wide + wide_count, result.begin(), utf8_of);
    LocalFree(static_cast<void*>(wide));
    return result;
}

void pass_bytes_unchanged() {
    for (std::FILE* stream : {stdin, stdout, stderr}) _setmode(_fileno(stream), _O_BINARY);
}

std::filesystem::path standard_input_path() {
    return final_path_of(GetStdHandle(STD_INPUT_HANDLE));
}

int open_for_reading(const std::string& path) {
    if (path == "-") return _dup(_fileno(stdin));
    const int descriptor = _wopen(std::filesystem::path(path).c_str(), _O_RDONLY | _O_BINARY | _O_NOINHERIT);
    // Windows says only that permission is denied.
    if (std::error_code error; descriptor < 0 && errno == EACCES)
        errno = std::filesystem::is_directory(path, error) ? EISDIR : EACCES;
    return descriptor;
}

void close_descriptor(int descriptor) {
    _close(descriptor);
}

bool has_terminal() {
    HANDLE console = GetStdHandle(STD_ERROR_HANDLE);
    DWORD mode = 0;
    return GetConsoleMode(console, &mode) != 0 &&
           SetConsoleMode(console, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING) != 0;
}

std::optional<std::size_t> terminal_columns() {
    CONSOLE_SCREEN_BUFFER_INFO info{};
    if (GetConsoleScreenBufferInfo(GetStdHandle(STD_ERROR_HANDLE), &info) == 0) return std::nullopt;
    return std::size_t(info.srWindow.Right - info.srWindow.Left) + 1;
}

}  // namespace francis
