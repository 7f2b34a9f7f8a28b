// A libFuzzer target for the reader that FRANCIS_READER names. Any input must give a square, finite matrix or
// `InvalidInput`.
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>

#include "io/matrix_market.hpp"
#include "io/npy.hpp"
#include "io/text_table.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
    using namespace francis;
    constexpr double memory = 1e6;
    static const int file = memfd_create("input", 0);
    if (ftruncate(file, 0) != 0 || pwrite(file, bytes, size, 0) != ssize_t(size)) std::abort();
    try {
        io::Input input("/proc/self/fd/" + std::to_string(file), memory);
        if (!io::starts_like_npy(input)) input.begin_text();
        const auto is_sound = []<class T>(const Matrix<T>& a) {
            return a.rows() > 0 && a.rows() == a.cols() &&
                   std::all_of(a.data(), a.data() + a.rows() * a.cols(), is_finite<T>);
        };
        if (!std::visit(is_sound, io::FRANCIS_READER(input))) std::abort();
    } catch (const InvalidInput&) {
    }
    return 0;
}
