#include "io/memory_limit.hpp"

#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>

#include "runtime/control_groups.hpp"

namespace francis::io {

double usable_memory() {
    double bytes = double(sysconf(_SC_PHYS_PAGES)) * double(sysconf(_SC_PAGE_SIZE));
    for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
        if (rlimit limit{}; getrlimit(resource, &limit) == 0) bytes = std::min(bytes, double(limit.rlim_cur));
    }
    for (const std::string& folder : control_group_folders("memory", "/proc/self/cgroup", "/sys/fs/cgroup")) {
        for (const char* file : {"/memory.max", "/memory.limit_in_bytes"}) {
            if (double limit = 0; std::ifstream{folder + file} >> limit) bytes = std::min(bytes, limit);
        }
    }
    return bytes;
}

std::optional<std::string> memory_shortfall(Index n, std::size_t entry_bytes, double memory) {
    const double needed = 3 * double(n) * double(n) * double(entry_bytes);
    if (needed <= memory) return std::nullopt;
    return fmt::format(
        "a {0} x {0} matrix needs {1:.3g} GB with its T and Q, and this process can have {2:.3g} GB", n,
        needed / 1e9, memory / 1e9);
}

}  // namespace francis::io
