#include "platform/loader.hpp"
#include "platform/posix/module_paths.hpp"

// Declared here, so that this file can be checked on a system that lacks <mach-o/dyld.h>.
// NOLINTBEGIN(readability-identifier-naming): the system's names
extern "C" {
struct mach_header;
std::uint32_t _dyld_image_count();
const char* _dyld_get_image_name(std::uint32_t index);
const mach_header* _dyld_get_image_header(std::uint32_t index);
}
// NOLINTEND(readability-identifier-naming)

namespace francis {

std::vector<std::string> module_paths() {
    std::vector<std::string> paths;
    for (std::uint32_t k = 0; k < _dyld_image_count(); ++k) {
        if (const char* path = _dyld_get_image_name(k)) paths.emplace_back(path);
    }
    return paths;
}

/// The count alone would miss a module that took the place of one that was unloaded.
std::uint64_t loading_stamp() {
    const std::uint32_t count = _dyld_image_count();
    return reinterpret_cast<std::uintptr_t>(_dyld_get_image_header(count - 1)) + count;
}

}  // namespace francis
