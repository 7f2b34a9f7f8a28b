// What a child of fork() may rely on. It has only the thread that forked, and any lock that another thread
// held stays held for ever.
#pragma once

#include <atomic>
#include <mutex>

namespace francis {

/// Whether this process was forked after the library was loaded. It must then leave TBB alone.
bool is_forked_child();

/// Returns whether the handler could be registered.
bool call_in_forked_child(void (*handler)()) noexcept;

/// A lock that fork() waits for.
std::mutex& fork_lock();

/// A value that is made at its first use and never destroyed, since other threads may outlive `main`.
/// A local static would do, but for its guard, on which a child hangs if it was forked during the first use.
template <class Value>
class MadeOnce {
public:
    /// `make` returns a new value, and must not use another `MadeOnce`.
    template <class Make>
    const Value& get(const Make& make) {
        if (const Value* value = value_.load(std::memory_order_acquire)) return *value;
        const std::lock_guard lock(fork_lock());
        if (value_.load(std::memory_order_relaxed) == nullptr)
            value_.store(make(), std::memory_order_release);
        return *value_.load(std::memory_order_relaxed);
    }

private:
    std::atomic<const Value*> value_{nullptr};
};

}  // namespace francis
