#pragma once

#include <new>

#include "francis/error.hpp"

namespace francis {

/// The large buffers throw `OutOfMemory` themselves. This covers the standard containers.
template <class Call>
auto reporting_memory(const Call& call) {
    try {
        return call();
    } catch (const std::bad_alloc&) {
        throw OutOfMemory("out of memory");
    }
}

}  // namespace francis
