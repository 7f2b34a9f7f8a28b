// What the host program's own use of OpenMP and TBB means for a call.
#pragma once

#include <optional>

#include "platform/affinity.hpp"

namespace francis {

/// The processors that a call may use. They are the calling thread's, unless OpenMP has bound that thread to
/// one of its places: then they are all the places.
Affinity usable_processors();

/// The first count in a variable such as OMP_NUM_THREADS, or 0. It is not ours, so a bad value is no error.
int count_in_variable(const char* name);

/// In a parallel region of any OpenMP runtime in the process.
bool is_in_openmp_region();

bool is_in_tbb_task();

/// What the host has set with `tbb::global_control`.
std::optional<int> tbb_thread_limit();

}  // namespace francis
