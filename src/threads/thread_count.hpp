// How many threads a call may use.
#pragma once

#include "platform/affinity.hpp"

namespace francis {

/// `option` or, if that is 0, the first there is of: the count from `set_default_threads`,
/// FRANCIS_NUM_THREADS, OMP_NUM_THREADS, and 0. Throws `InvalidInput` if FRANCIS_NUM_THREADS is not a count.
int requested_threads(int option);

/// `requested`, or for 0 every usable processor, cut to the CPU quota and to TBB's limit.
int threads_within(int requested, const Affinity& processors);
/// The same for the processors that the calling thread may use now.
int usable_threads(int requested);

/// For a copy of the library that stands in for LAPACK. From now on `usable_threads` is cut to
/// `blas_thread_limit` too, unless FRANCIS_NUM_THREADS is set.
void obey_limits_on_blas() noexcept;

/// For threadpoolctl. 0 leaves the count to the environment again.
void set_default_threads(int count);

}  // namespace francis
