#include "lapack/call.hpp"

#include <cstdio>
#include <cstdlib>
#include <cstring>

// Weak, because a program that has LAPACK only in a plug-in has no XERBLA where we can see it.
// NOLINTNEXTLINE(readability-identifier-naming): Fortran's name
extern "C" __attribute__((weak, visibility("default"))) void xerbla_(const char* routine, const int* position,
                                                                     std::size_t length);

namespace francis::lapack {

void trace(const char* routine, const char* event) {
    static const bool is_wanted = std::getenv("FRANCIS_LAPACK_TRACE") != nullptr;
    if (is_wanted) std::fprintf(stderr, "francis: %s: %s\n", routine, event);
}

void report_bad_argument(const char* routine, int position) {
    if (xerbla_ != nullptr) return xerbla_(routine, &position, std::strlen(routine));
    std::fprintf(stderr, "francis: argument %d of %s has an illegal value\n", position, routine);
}

}  // namespace francis::lapack
