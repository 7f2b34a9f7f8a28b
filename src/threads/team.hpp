// The threads of one solve.
#pragma once

#include <atomic>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <vector>

#include "base/range.hpp"
#include "francis/options.hpp"
#include "platform/float_modes.hpp"
#include "platform/pinning.hpp"
#include "threads/helper_pool.hpp"
#include "threads/watcher.hpp"

namespace francis {

/// How a call treats the rest of the machine.
struct Manners {
    bool pins = false;
    /// Whether it takes only the processors that other calls leave free.
    bool shares = false;
    /// A team that was made for a larger matrix leaves the others asleep.
    int most_members = std::numeric_limits<int>::max();
};

/// Pinning is off by default: it measures no faster, and it stops the system from moving a thread off a busy
/// core. A count that the caller gave is taken at its word.
inline Manners manners_of(const Options& options) {
    return {.pins = options.pinning == Pinning::on, .shares = options.threads == 0};
}

/// The calling thread, as member 0, and its helpers. Inside a TBB task those are tasks too, and so share the
/// host's workers. Anywhere else they come from the `HelperPool`.
///
/// The reduction forks and joins once for each column, which is too often to wake a thread for. So a helper
/// stays for the whole solve and polls for work. It may come late or never, or leave early: work is claimed
/// item by item, and nobody waits for a member that has claimed nothing.
class Team {
public:
    explicit Team(int size, Watcher* watcher = nullptr);
    Team(const Team&) = delete;
    Team& operator=(const Team&) = delete;
    ~Team();

    [[nodiscard]] int size() const { return size_; }
    [[nodiscard]] bool is_in_session() const { return is_in_session_; }
    [[nodiscard]] Watcher* watcher() const { return watcher_; }

    /// A team of one, for work that a member does by itself. Any thread may use it.
    [[nodiscard]] Team& alone() { return alone_ ? *alone_ : *this; }

    /// Keeps the helpers at hand, and the members pinned, for a scope.
    class Session {
    public:
        Session(Team& team, Manners manners);
        Session(const Session&) = delete;
        Session& operator=(const Session&) = delete;
        ~Session();

        [[nodiscard]] bool pinned() const { return pinned_ && pinned_->succeeded(); }
        /// The caller and the helpers that were summoned.
        [[nodiscard]] int members() const { return members_; }

    private:
        Team& team_;
        std::optional<PinnedThread> pinned_;
        int members_ = 1;
    };

    enum class Order { ascending, descending };

    /// Calls `body(item, member)` for each item below `count`, in the caller's floating-point modes.
    /// Each member starts on the same share of the items every time, so its data stays in its cache, and
    /// goes through it in `order`. `body` must not throw.
    template <class Body>
    void for_each(Index count, const Body& body, Order order = Order::ascending) {
        if (size_ == 1 || count <= 1) {
            for (Index k = 0; k < count; ++k) body(order == Order::ascending ? k : count - 1 - k, 0);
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

    /// Says that the next `for_each` is bound by reading this much memory.
    void expect_reading(Index bytes) const {
        if (watcher_ != nullptr) watcher_->will_read(bytes);
    }

    /// Runs `lead()` on the caller while the helpers run `assist(member)`, which must return once `lead` has.
    template <class Lead, class Assist>
    void lead_and_assist(const Lead& lead, const Assist& assist) {
        if (size_ == 1) return lead();
        const auto body = [&](Index /*item*/, int member) { assist(member); };
        start(job_for(body), summoned_, Order::ascending, 1);
        try {
            lead();
        } catch (...) {
            finish(summoned_);
            throw;
        }
        finish(summoned_);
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
    Index work(int member, int shares, int patience);
    void help(int member, HelperPool::Thread* self);
    int summon(Manners manners) noexcept;
    void borrow_threads(int members, const Affinity& processors);
    void spawn_tasks(int members);
    bool gives_way();
    void dismiss();

    int size_;
    Watcher* watcher_;
    std::unique_ptr<Team> alone_;
    std::vector<Share> shares_;
    HelperPool* pool_ = nullptr;
    std::vector<HelperPool::Thread*> borrowed_;
    std::unique_ptr<Arena> arena_;
    bool is_in_session_ = false;
    int summoned_ = 0;
    /// Helpers leave while more threads than this are busy in the process.
    int room_ = 0;
    /// The members that the pool counts as busy.
    std::atomic<int> present_{0};
    CoreClaims cores_;
    alignas(128) Index counted_ = 0;
    /// The members from this one on have no share in the current job.
    int sharers_ = 0;
    alignas(128) std::atomic<Index> finished_by_helpers_{0};
    alignas(128) std::atomic<bool> dismissed_{false};
};

}  // namespace francis
