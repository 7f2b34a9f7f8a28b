// The limits that a program sets on the threads of its BLAS and LAPACK.
#pragma once

#include <optional>

namespace francis {

/// The least of OPENBLAS_NUM_THREADS, MKL_NUM_THREADS and the limits that are now set in any OpenBLAS or MKL
/// of the process. That is where threadpoolctl, Julia and R's packages set theirs.
std::optional<int> blas_thread_limit();

}  // namespace francis
