#include "runtime/buffer.hpp"

#include <sys/mman.h>

#include <cstdlib>
#include <string>

#include "francis/error.hpp"

namespace francis {

void* allocate(Index rows, Index cols, std::size_t entry_bytes) {
    constexpr std::size_t huge_page = std::size_t{2} << 20;
    constexpr double most_bytes = 0x1p60;
    if (rows == 0 || cols == 0) return nullptr;
    void* memory = nullptr;
    if (double(rows) * double(cols) * double(entry_bytes) < most_bytes) {
        const std::size_t bytes = std::size_t(rows * cols) * entry_bytes;
        const bool huge = bytes >= huge_page;
        if (posix_memalign(&memory, huge ? huge_page : 64, bytes) == 0) {
            if (huge) madvise(memory, bytes, MADV_HUGEPAGE);
            return memory;
        }
    }
    throw OutOfMemory("cannot allocate " + std::to_string(rows) + " x " + std::to_string(cols) +
                      " entries of " + std::to_string(entry_bytes) + " bytes");
}

void release(void* memory) noexcept {
    std::free(memory);
}

}  // namespace francis
