#include "runtime/team.hpp"

#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>

#include <bit>
#include <system_error>
#include <tuple>

#include "runtime/fork.hpp"
#include "runtime/spin.hpp"

namespace francis {
namespace {

/// The items from `next` up to, or down to, `stop`, which is not one of them.
struct Items {
    std::int32_t next;
    std::int32_t stop;
};

bool has_items(const std::atomic<std::uint64_t>& share) {
    const auto items = std::bit_cast<Items>(share.load(std::memory_order_relaxed));
    return items.next != items.stop;
}

/// The owner takes from the front of its share, and the others from the back.
std::optional<Index> claim(std::atomic<std::uint64_t>& share, bool owner) {
    std::uint64_t seen = share.load(std::memory_order_relaxed);
    for (;;) {
        const auto [next, stop] = std::bit_cast<Items>(seen);
        if (next == stop) return std::nullopt;
        const std::int32_t step = next < stop ? 1 : -1;
        const Items rest = owner ? Items{next + step, stop} : Items{next, stop - step};
        if (share.compare_exchange_weak(seen, std::bit_cast<std::uint64_t>(rest), std::memory_order_acquire,
                                        std::memory_order_relaxed)) {
            return owner ? next : rest.stop;
        }
    }
}

}  // namespace

struct Team::Arena {
    explicit Arena(int size) : arena(size) {}

    tbb::task_arena arena;
    // Isolated, so that it outlives, and is not cancelled with, a TBB task that the caller may be in.
    tbb::task_group_context context{tbb::task_group_context::isolated};
    tbb::task_group helpers{context};
};

Team::Team(int size) : size_(size) {
    if (size == 1) return;
    shares_ = std::vector<Share>(std::size_t(size));
    if (!is_forked_child()) arena_ = std::make_unique<Arena>(size);
}

Team::~Team() {
    // An arena from before the fork is abandoned.
    if (is_forked_child()) std::ignore = arena_.release();
}

Team::Session::Session(Team& team, bool pin) : team_(team) {
    if (team.size_ == 1) return;
    if (pin) team.cores_.acquire(team.size_);
    team.dismissed_.store(false, std::memory_order_relaxed);
    try {
        team.summon();
    } catch (...) {
        team.dismiss();
        throw;
    }
    // Only now, because a thread that TBB creates for the arena inherits the affinity of this one.
    if (team.cores_.held()) pinned_.emplace(team.cores_.processor(0));
}

Team::Session::~Session() {
    pinned_.reset();
    if (team_.size_ > 1) team_.dismiss();
}

void Team::summon() {
    if (!is_forked_child()) {
        return arena_->arena.execute([this] {
            for (int member = 1; member < size_; ++member)
                arena_->helpers.run([this, member] { help(member); });
        });
    }
    try {
        for (int member = 1; member < size_; ++member)
            own_threads_.emplace_back([this, member] { help(member); });
    } catch (const std::system_error&) {
        // The members that there are do all the work.
    }
}

void Team::dismiss() {
    dismissed_.store(true, std::memory_order_relaxed);
    if (!is_forked_child()) arena_->arena.execute([this] { arena_->helpers.wait(); });
    own_threads_.clear();
    cores_.release();
}

void Team::start(Job job, Index count, Order order, int first_member) {
    const Index members = size_ - first_member;
    for (Index k = members - 1; k >= 0; --k) {
        const auto begin = std::int32_t(ceil_div(count * k, members));
        const auto end = std::int32_t(ceil_div(count * (k + 1), members));
        const Items items = order == Order::ascending ? Items{begin, end} : Items{end - 1, begin - 1};
        Share& share = shares_[std::size_t(first_member + k)];
        share.job = job;
        share.items.store(std::bit_cast<std::uint64_t>(items), std::memory_order_release);
    }
}

void Team::finish(Index count) {
    counted_ += count - work(0);
    for (Backoff backoff; finished_by_helpers_.load(std::memory_order_acquire) != counted_;) backoff.wait();
}

Index Team::work(int member) {
    Index finished = 0;
    for (int k = 0; k < size_; ++k) {
        Share& share = shares_[std::size_t((member + k) % size_)];
        // The job cannot be replaced while an item that was claimed from it is unreported.
        for (; const auto item = claim(share.items, k == 0); ++finished) {
            const FloatModes modes(share.job.modes);
            share.job.call(share.job.body, *item, member);
        }
    }
    return finished;
}

void Team::help(int member) {
    if (dismissed_.load(std::memory_order_relaxed)) return;
    std::optional<PinnedThread> pinned;
    if (cores_.held()) pinned.emplace(cores_.processor(member));
    for (Backoff backoff; !dismissed_.load(std::memory_order_relaxed);) {
        if (has_items(shares_[std::size_t(member)].items)) {
            finished_by_helpers_.fetch_add(work(member), std::memory_order_release);
            backoff.reset();
        } else {
            backoff.wait();
        }
    }
}

}  // namespace francis
