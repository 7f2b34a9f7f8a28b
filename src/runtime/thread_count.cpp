#include "runtime/thread_count.hpp"

#include <oneapi/tbb/global_control.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <string_view>

#include "francis/error.hpp"
#include "runtime/control_groups.hpp"
#include "runtime/fork.hpp"
#include "runtime/topology.hpp"

namespace francis {
namespace {

/// The limit of one group, in either version of the interface. "max" and -1 mean none.
std::optional<int> quota_of_group(const std::string& folder) {
    double quota = 0;
    double period = 0;
    if (std::ifstream unified{folder + "/cpu.max"}) {
        unified >> quota >> period;
    } else {
        std::ifstream{folder + "/cpu.cfs_quota_us"} >> quota;
        std::ifstream{folder + "/cpu.cfs_period_us"} >> period;
    }
    if (quota <= 0 || period <= 0) return std::nullopt;
    return int(std::min(std::ceil(quota / period), 1e6));
}

}  // namespace

std::optional<int> cpu_quota(const std::string& membership, const std::string& root) {
    std::optional<int> tightest;
    for (const std::string& folder : control_group_folders("cpu", membership, root)) {
        const auto quota = quota_of_group(folder);
        if (quota && (!tightest || *quota < *tightest)) tightest = quota;
    }
    return tightest;
}

int requested_threads(int option) {
    if (option != 0) return option;
    const char* value = std::getenv("FRANCIS_NUM_THREADS");
    if (value == nullptr || *value == '\0') return 0;
    const std::string_view text = value;
    int count = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), count);
    if (error != std::errc{} || end != text.data() + text.size() || count < 0) {
        throw InvalidInput("FRANCIS_NUM_THREADS is '" + std::string(text) +
                           "'; it must be a whole number, 0 or more");
    }
    return count;
}

int usable_threads(int requested) {
    if (requested == 0) requested = Affinity::of_this_thread().count();
    if (requested <= 1) return 1;
    static const std::optional<int> quota = cpu_quota("/proc/self/cgroup", "/sys/fs/cgroup");
    requested = std::min(requested, quota.value_or(requested));
    if (is_forked_child()) return std::min(requested, Affinity::of_this_thread().count());
    // Asking TBB for more than its limit would gain nothing and make it print a warning.
    const std::size_t limit = tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism);
    return int(std::min(limit, std::size_t(requested)));
}

}  // namespace francis
