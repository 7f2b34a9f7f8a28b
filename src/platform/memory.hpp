// Memory from the system.
#pragma once

#include <cstddef>

namespace francis {

/// Uninitialised, aligned to a cache line, and on huge pages if large. Null if there is none.
void* allocate_aligned(std::size_t bytes) noexcept;
void release(void* memory) noexcept;

/// For a front end whose callers cannot keep a solver. glibc returns a call's memory to the system, and to
/// fault it in again takes up to a quarter of the next call at orders 100 to 400. So from now on up to 16 MB
/// of it are kept. Other systems are left to their own allocators.
void keep_spare_memory() noexcept;

}  // namespace francis
