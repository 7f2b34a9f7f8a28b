#include "platform/fork.hpp"

#include <pthread.h>

namespace francis {
namespace {

bool forked = false;
constinit std::mutex lock_for_fork;

// NOLINTNEXTLINE(bugprone-throwing-static-initialization): a C function
[[maybe_unused]] const int fork_registration =
    pthread_atfork([] { lock_for_fork.lock(); }, [] { lock_for_fork.unlock(); },
                   [] {
                       forked = true;
                       lock_for_fork.unlock();
                   });

}  // namespace

bool is_forked_child() {
    return forked;
}

bool call_in_forked_child(void (*handler)()) noexcept {
    return pthread_atfork(nullptr, nullptr, handler) == 0;
}

std::mutex& fork_lock() {
    return lock_for_fork;
}

}  // namespace francis
