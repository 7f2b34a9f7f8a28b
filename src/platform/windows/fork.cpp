// Windows has no fork.
#include "platform/fork.hpp"

namespace francis {
namespace {

std::mutex lock_for_fork;

}  // namespace

bool is_forked_child() {
    return false;
}

bool call_in_forked_child(void (* /*handler*/)()) noexcept {
    return true;
}

std::mutex& fork_lock() {
    return lock_for_fork;
}

}  // namespace francis
