#include "lapack/call.hpp"

#include <cstdio>
#include <cstdlib>

#include "platform/variables.hpp"
#include "threads/thread_count.hpp"

namespace francis::lapack {
namespace {

const bool is_traced =
    std::getenv("FRANCIS_TRACE") != nullptr || std::getenv("FRANCIS_LAPACK_TRACE") != nullptr;

/// These settings reach only the drop-in's own copy of the library.
bool behave_as_lapack() noexcept {
    // INFO could only report a malformed variable as a failure to converge.
    print_bad_variables();
    obey_limits_on_blas();
    return true;
}

[[maybe_unused]] const bool behaves_as_lapack = behave_as_lapack();

}  // namespace

void trace(const char* routine, const char* event) {
    if (is_traced) std::fprintf(stderr, "francis: %s: %s\n", routine, event);
}

void print_bad_argument(const char* routine, int position) {
    std::fprintf(stderr, "francis: argument %d of %s has an illegal value\n", position, routine);
}

}  // namespace francis::lapack
