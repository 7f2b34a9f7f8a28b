#include "threads/blas_threads.hpp"

#include <algorithm>
#include <array>

#include "platform/host_function.hpp"
#include "threads/host_threads.hpp"

namespace francis {
namespace {

/// OpenBLAS's functions, under one of the namings that it is built with.
struct OpenBlasNames {
    HostSymbol threads;
    const char* processors;
    const char* threading;
};

#define FRANCIS_OPENBLAS_NAMES(prefix, suffix)                                                        \
    OpenBlasNames {                                                                                   \
        HostSymbol(prefix "openblas_get_num_threads" suffix), prefix "openblas_get_num_procs" suffix, \
            prefix "openblas_get_parallel" suffix                                                     \
    }
constinit std::array openblas_namings{FRANCIS_OPENBLAS_NAMES("", ""), FRANCIS_OPENBLAS_NAMES("", "64_"),
                                      FRANCIS_OPENBLAS_NAMES("scipy_", ""),
                                      FRANCIS_OPENBLAS_NAMES("scipy_", "64_")};
#undef FRANCIS_OPENBLAS_NAMES

constinit HostSymbol mkl_threads("MKL_Get_Max_Threads");

/// Returns 0 if there is no such function.
int ask_beside(Definition definition, const char* name) {
    auto* const function = function_beside<int()>(definition, name);
    return function != nullptr ? function() : 0;
}

/// Returns 0 for none. OpenBLAS starts with a thread for each processor that it saw when it was loaded, or
/// with one if it was built without threads. Only a lower count is a limit that the program has set.
int limit_in_openblas(Definition threads, const OpenBlasNames& names) {
    constexpr int built_on_openmp = 2;
    const int count = ask_beside(threads, names.threading) == built_on_openmp
                          ? ask_beside(threads, "omp_get_max_threads")
                          : ask(threads);
    return count < ask_beside(threads, names.processors) ? count : 0;
}

}  // namespace

std::optional<int> blas_thread_limit() {
    std::optional<int> least;
    const auto obey = [&](int limit) {
        if (limit > 0) least = std::min(limit, least.value_or(limit));
    };
    obey(count_in_variable("OPENBLAS_NUM_THREADS"));
    obey(count_in_variable("MKL_NUM_THREADS"));
    for (OpenBlasNames& names : openblas_namings) {
        for (const Definition threads : names.threads.definitions()) obey(limit_in_openblas(threads, names));
    }
    for (const Definition threads : mkl_threads.definitions()) obey(ask(threads));
    return least;
}

}  // namespace francis
