#include "platform/memory.hpp"

#include <malloc.h>
#include <sys/mman.h>

#include <atomic>
#include <cstdlib>

#include "platform/spare_blocks.hpp"

namespace francis {
namespace {

constexpr std::size_t page = 4096;
constexpr std::size_t huge_page = std::size_t{2} << 20;

constinit std::atomic<bool> keeps_spares{false};
constinit SpareBlocks spares(8 * huge_page);

/// A smaller block shares its page with others, and a larger one takes few faults for its size.
bool is_worth_keeping(std::size_t bytes) {
    return bytes >= page && bytes < huge_page;
}

}  // namespace

void* allocate_aligned(std::size_t bytes) noexcept {
    const bool may_be_kept = keeps_spares.load(std::memory_order_relaxed) && is_worth_keeping(bytes);
    void* memory = may_be_kept ? spares.take(bytes) : nullptr;
    if (memory != nullptr) return memory;
    const bool huge = bytes >= huge_page;
    if (posix_memalign(&memory, huge ? huge_page : 64, bytes) != 0) return nullptr;
    if (huge) madvise(memory, bytes, MADV_HUGEPAGE);
    return memory;
}

void release(void* memory) noexcept {
    const std::size_t bytes = keeps_spares.load(std::memory_order_relaxed) ? malloc_usable_size(memory) : 0;
    if (is_worth_keeping(bytes)) return spares.give(memory, bytes);
    std::free(memory);
}

void keep_spare_memory() noexcept {
    keeps_spares.store(true, std::memory_order_relaxed);
}

}  // namespace francis
