// For systems that give huge pages only to privileged programs, or unasked.
#include "platform/memory.hpp"

#include <new>

namespace francis {

void* allocate_aligned(std::size_t bytes) noexcept {
    return operator new (bytes, std::align_val_t{64}, std::nothrow);
}

void release(void* memory) noexcept {
    operator delete (memory, std::align_val_t{64});
}

void keep_spare_memory() noexcept {}

}  // namespace francis
