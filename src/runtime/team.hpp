// The threads of one solve.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <optional>
#include <thread>
#include <vector>

#include "kernels/panel.hpp"
#include "runtime/critical_path.hpp"
#include "runtime/float_modes.hpp"
#include "runtime/pinning.hpp"

namespace francis {

/// The calling thread, as member 0, and helpers that are tasks in a TBB arena.
///
/// The reduction forks and joins once for each column, which is too often for a TBB algorithm. So a helper
/// stays in its task for the whole solve and polls for work. TBB may supply a helper late or never: work is
/// claimed item by item, and nobody waits for a member that has claimed nothing.
class Team {
public:
    explicit Team(int size);
    Team(const Team&) = delete;
    Team& operator=(const Team&) = delete;
    ~Team();

    [[nodiscard]] int size() const { return size_; }

    /// Benchmarks set this, on a team of one.
    CriticalPath* meter = nullptr;

    /// How many threads to cut work for. A critical path is measured on the tasks that eight would get.
    [[nodiscard]] int planned_size() const { return meter != nullptr ? 8 : size_; }

    /// Keeps the helpers at hand, and the members pinned, for a scope.
    class Session {
    public:
        Session(Team& team, bool pin);
        Session(const Session&) = delete;
        Session& operator=(const Session&) = delete;
        ~Session();

        [[nodiscard]] bool pinned() const { return pinned_ && pinned_->succeeded(); }

    private:
        Team& team_;
        std::optional<PinnedThread> pinned_;
    };

    enum class Order { ascending, descending };

    /// Calls `body(item, member)` for each item below `count`, in the caller's floating-point modes.
    /// Each member starts on the same share of the items every time, so its data stays in its cache, and
    /// goes through it in `order`. `body` must not throw.
    template <class Body>
    void for_each(Index count, const Body& body, Order order = Order::ascending) {
        if (size_ == 1 || count <= 1) {
            const auto run = [&](Index k) { body(order == Order::ascending ? k : count - 1 - k, 0); };
            if (meter != nullptr) return meter->fork_and_join(count, run);
            for (Index k = 0; k < count; ++k) run(k);
            return;
        }
        start(job_for(body), count, order, 0);
        finish(count);
    }

    /// Cuts `range` into parts of `length` indices, and calls `body(part, member)` for each.
    template <class Body>
    void for_parts(Range range, Index length, const Body& body) {
        for_each(ceil_div(range.size(), length), [&](Index k, int member) {
            body(range.within({range.begin + k * length, range.begin + (k + 1) * length}), member);
        });
    }

    /// Runs `lead()` on the caller while the helpers run `assist(member)`, which must return once `lead` has.
    template <class Lead, class Assist>
    void lead_and_assist(const Lead& lead, const Assist& assist) {
        if (size_ == 1) return lead();
        const auto body = [&](Index /*item*/, int member) { assist(member); };
        start(job_for(body), size_ - 1, Order::ascending, 1);
        try {
            lead();
        } catch (...) {
            finish(size_ - 1);
            throw;
        }
        finish(size_ - 1);
    }

private:
    struct Job {
        void (*call)(const void* body, Index item, int member) = nullptr;
        const void* body = nullptr;
        FloatModes::Bits modes = FloatModes::standard;
    };

    /// One member's unclaimed items. The job is on the same cache line, to arrive in the same transfer.
    struct alignas(128) Share {
        std::atomic<std::uint64_t> items{0};
        Job job;
    };

    struct Arena;

    template <class Body>
    static Job job_for(const Body& body) {
        const auto call = [](const void* erased, Index item, int member) {
            (*static_cast<const Body*>(erased))(item, member);
        };
        return {call, &body, FloatModes::current()};
    }

    void start(Job job, Index count, Order order, int first_member);
    void finish(Index count);
    Index work(int member);
    void help(int member);
    void summon();
    void dismiss();

    int size_;
    std::vector<Share> shares_;
    std::unique_ptr<Arena> arena_;
    std::vector<std::jthread> own_threads_;  ///< In place of the arena, in a forked child.
    CoreClaims cores_;
    alignas(128) Index counted_ = 0;
    alignas(128) std::atomic<Index> finished_by_helpers_{0};
    alignas(128) std::atomic<bool> dismissed_{false};
};

}  // namespace francis
