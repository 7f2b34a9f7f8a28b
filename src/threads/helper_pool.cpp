#include "threads/helper_pool.hpp"

#include <chrono>
#include <condition_variable>
#include <memory>
#include <thread>
#include <utility>

#include "platform/fork.hpp"
#include "platform/loader.hpp"
#include "platform/quiet_thread.hpp"

namespace francis {
namespace {

/// A thread that has been idle this long ends, and so gives its place under any limit back to the host.
constexpr std::chrono::seconds idle_life{1};

std::atomic<HelperPool*> current_pool{nullptr};
[[maybe_unused]] const bool pool_registration = call_in_forked_child([] { current_pool = nullptr; });

}  // namespace

struct HelperPool::Thread {
    enum class State { idle, called, running, aside, done };

    /// Changes under the pool's mutex, but for what the thread does during an errand.
    std::atomic<State> state{State::idle};
    Errand errand;
    std::condition_variable call;
    std::thread::native_handle_type handle{};
    Affinity processors;
    Thread* next_idle = nullptr;
};

HelperPool& HelperPool::of_this_process() {
    HelperPool* pool = current_pool.load();
    if (pool != nullptr) return *pool;
    auto fresh = std::make_unique<HelperPool>();
    return current_pool.compare_exchange_strong(pool, fresh.get()) ? *fresh.release() : *pool;
}

HelperPool::Thread* HelperPool::lend(Errand errand, const Affinity& processors) noexcept {
    keep_module_loaded();
    const std::lock_guard lock(mutex_);
    Thread* thread = idle_ != nullptr ? idle_ : start_thread();
    if (thread == nullptr) return nullptr;
    idle_ = thread->next_idle;
    // From here, since a thread that inherited a single busy processor would not get to move itself.
    if (thread->processors != processors) (thread->processors = processors).pass_on_to(thread->handle);
    thread->errand = errand;
    thread->state = Thread::State::called;
    thread->call.notify_one();
    return thread;
}

void HelperPool::recall(Thread* thread) noexcept {
    // After a fork inside a callback, the thread is the parent's.
    if (this != current_pool.load()) return;
    for (Backoff backoff;; backoff.wait()) {
        Thread::State seen = thread->state;
        if (seen == Thread::State::running) continue;
        const std::lock_guard lock(mutex_);
        if (!thread->state.compare_exchange_strong(seen, Thread::State::idle)) continue;
        thread->next_idle = std::exchange(idle_, thread);
        return;
    }
}

bool HelperPool::step_aside(Thread& self, Backoff& backoff) {
    Thread::State aside = Thread::State::aside;
    self.state = aside;
    backoff.wait();
    return self.state.compare_exchange_strong(aside, Thread::State::running);
}

HelperPool::Thread* HelperPool::start_thread() noexcept {
    try {
        auto owned = std::make_unique<Thread>();
        Thread* thread = owned.get();
        [[maybe_unused]] const BlockedSignals blocked;
        std::thread started([this, own = std::move(owned)] { serve(*own); });
        thread->handle = started.native_handle();
        started.detach();
        return thread;
    } catch (const std::exception&) {
        return nullptr;
    }
}

void HelperPool::serve(Thread& thread) {
    name_this_thread("francis");
    std::unique_lock lock(mutex_);
    for (;;) {
        if (thread.call.wait_for(lock, idle_life, [&] { return thread.state == Thread::State::called; })) {
            thread.state = Thread::State::running;
            lock.unlock();
            thread.errand.run(thread.errand.team, thread.errand.member, &thread);
            // If it was withdrawn, the thread is idle or has been called again.
            Thread::State running = Thread::State::running;
            thread.state.compare_exchange_strong(running, Thread::State::done);
            lock.lock();
        } else if (thread.state == Thread::State::idle) {
            break;
        }
    }
    Thread** link = &idle_;
    while (*link != &thread) link = &(*link)->next_idle;
    *link = thread.next_idle;
}

}  // namespace francis
