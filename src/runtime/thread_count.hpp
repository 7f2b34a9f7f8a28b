// How many threads a call may use.
#pragma once

#include <optional>
#include <string>

namespace francis {

/// The processors' worth of time that Linux control groups grant, rounded up, if they set a limit.
/// `membership` is the path of /proc/self/cgroup and `root` that of /sys/fs/cgroup.
std::optional<int> cpu_quota(const std::string& membership, const std::string& root);

/// `option` or, if that is 0, FRANCIS_NUM_THREADS. Throws `InvalidInput` if that is not a count.
int requested_threads(int option);

/// `requested`, or for 0 the whole affinity mask, cut to the CPU quota and to what TBB will supply.
int usable_threads(int requested);

}  // namespace francis
