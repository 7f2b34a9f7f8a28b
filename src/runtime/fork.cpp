#include "runtime/fork.hpp"

#include <pthread.h>

namespace francis {
namespace {

bool forked = false;
[[maybe_unused]] const int registration = pthread_atfork(nullptr, nullptr, [] { forked = true; });

}  // namespace

bool is_forked_child() {
    return forked;
}

}  // namespace francis
