// The threads that calls borrow as helpers.
//
// They are the library's own because TBB ends the process if one of its workers cannot start another, as
// under a limit on threads. Here a thread that cannot be started is merely one helper less.
#pragma once

#include <atomic>
#include <mutex>

#include "platform/affinity.hpp"
#include "threads/spin.hpp"

namespace francis {

class HelperPool {
public:
    struct Thread;

    struct Errand {
        void (*run)(void* team, int member, Thread* self) = nullptr;
        void* team = nullptr;
        int member = 0;
    };

    /// A forked child gets a new one. None is ever destroyed.
    static HelperPool& of_this_process();

    /// Sets a thread to the errand, on the given processors. Returns null if the system grants none.
    Thread* lend(Errand errand, const Affinity& processors) noexcept;

    /// Withdraws the errand if it has not begun or has stepped aside, and otherwise waits for its end.
    void recall(Thread* thread) noexcept;

    /// For a thread that is idle in its errand. On a busy processor one wait can last milliseconds, which
    /// `recall` does not sit out. Returns false if the errand was withdrawn, and its team may be gone.
    static bool step_aside(Thread& self, Backoff& backoff);

    /// The threads at work in threaded calls, their callers included.
    std::atomic<int> busy{0};

private:
    Thread* start_thread() noexcept;
    void serve(Thread& thread);

    std::mutex mutex_;
    /// A list, with the last to return first: its cache is the warmest, and the others can then expire.
    Thread* idle_ = nullptr;
};

}  // namespace francis
