#include "threads/team.hpp"

#include <oneapi/tbb/info.h>
#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>

#include <algorithm>
#include <bit>
#include <limits>
#include <tuple>

#include "platform/fork.hpp"
#include "platform/loader.hpp"
#include "threads/host_threads.hpp"
#include "threads/spin.hpp"
#include "threads/thread_count.hpp"

namespace francis {
namespace {

/// The items from `next` up to, or down to, `stop`, which is not one of them.
struct Items {
    std::int32_t next;
    std::int32_t stop;
};

/// If every helper looked into every share, a join would cost the square of their number. The caller does
/// look into all, so nothing is left over.
constexpr int helpers_patience = 3;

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

Team::Team(int size, Watcher* watcher) : size_(size), watcher_(watcher) {
    if (size == 1) return;
    alone_ = std::make_unique<Team>(1);
    shares_ = std::vector<Share>(std::size_t(size));
    borrowed_.reserve(std::size_t(size));
}

Team::~Team() {
    // An arena from before the fork is abandoned.
    if (is_forked_child()) std::ignore = arena_.release();
}

Team::Session::Session(Team& team, Manners manners) : team_(team) {
    if (team.size_ == 1) return;
    team.is_in_session_ = true;
    members_ += team.summon(manners);
    // Only now, because a thread that TBB creates for the arena inherits the affinity of this one.
    if (team.cores_.held()) pinned_.emplace(team.cores_.processor(0));
}

Team::Session::~Session() {
    pinned_.reset();
    team_.is_in_session_ = false;
    if (team_.size_ > 1) team_.dismiss();
}

/// Returns how many helpers it called for. Whatever fails, the members that there are do all the work.
int Team::summon(Manners manners) noexcept {
    dismissed_.store(false, std::memory_order_relaxed);
    summoned_ = 0;
    present_ = 0;
    if (watcher_ != nullptr && !watcher_->admits_helpers()) return 0;
    try {
        pool_ = &HelperPool::of_this_process();
        ++pool_->busy;
        ++present_;
        if (manners.shares && is_in_openmp_region()) return 0;
        const Affinity processors = usable_processors();
        // TBB itself keeps the sum of all calls within its limit.
        const bool uses_tbb = is_in_tbb_task();
        room_ = manners.shares && !uses_tbb ? std::max(size_, threads_within(0, processors))
                                            : std::numeric_limits<int>::max();
        const int members = std::min(size_, manners.most_members);
        if (manners.pins) cores_.acquire(members, processors);
        if (uses_tbb) {
            spawn_tasks(members);
        } else {
            borrow_threads(members, processors);
        }
    } catch (const std::exception&) {
        return summoned_;
    }
    return summoned_;
}

void Team::borrow_threads(int members, const Affinity& processors) {
    const auto run = [](void* team, int member, HelperPool::Thread* self) {
        static_cast<Team*>(team)->help(member, self);
    };
    for (int member = 1; member < members; ++member) {
        HelperPool::Thread* thread =
            ++pool_->busy <= room_ ? pool_->lend({run, this, member}, processors) : nullptr;
        if (thread == nullptr) {
            --pool_->busy;
            break;
        }
        ++present_;
        ++summoned_;
        borrowed_.push_back(thread);
    }
}

void Team::spawn_tasks(int members) {
    keep_module_loaded();
    // Asking TBB for more than its limit would gain nothing, and make it print a warning.
    const int size = std::min(size_, tbb_thread_limit().value_or(tbb::info::default_concurrency()));
    if (!arena_) arena_ = std::make_unique<Arena>(size);
    arena_->arena.execute([&] {
        for (; summoned_ + 1 < std::min(size, members); ++summoned_)
            arena_->helpers.run([this, member = summoned_ + 1] { help(member, nullptr); });
    });
}

void Team::dismiss() {
    dismissed_.store(true, std::memory_order_relaxed);
    for (HelperPool::Thread* thread : borrowed_) pool_->recall(thread);
    borrowed_.clear();
    if (arena_ && arena_->arena.is_active() && !is_forked_child())
        arena_->arena.execute([this] { arena_->helpers.wait(); });
    if (present_ > 0) pool_->busy -= present_;
    cores_.release();
}

void Team::start(Job job, Index count, Order order, int first_member) {
    // A small job disturbs no more members than it has items.
    const Index members = std::min(count, Index{1} + summoned_ - first_member);
    sharers_ = first_member + int(members);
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
    counted_ += count - work(0, sharers_, sharers_);
    for (Backoff backoff; finished_by_helpers_.load(std::memory_order_acquire) != counted_;) backoff.wait();
    if (watcher_ != nullptr) watcher_->joined();
}

/// Goes round the first `shares` from the member's own, until `patience` of them in a row have had nothing.
Index Team::work(int member, int shares, int patience) {
    Index finished = 0;
    for (int k = 0, last_found = 0; k < shares && k - last_found <= patience; ++k) {
        const int owner = (member + k) % shares;
        if (watcher_ != nullptr && !watcher_->may_take(member, owner)) continue;
        Share& share = shares_[std::size_t(owner)];
        // The job cannot be replaced while an item that was claimed from it is unreported.
        for (; const auto item = claim(share.items, k == 0); ++finished) {
            last_found = k;
            const FloatModes modes(share.job.modes);
            const auto run = [&] { share.job.call(share.job.body, *item, member); };
            if (watcher_ == nullptr) {
                run();
            } else {
                watcher_->run_item(member, std::cref(run));
            }
        }
    }
    return finished;
}

/// Whether this helper is to leave its processor to a call that came later. It is then no longer counted.
bool Team::gives_way() {
    int busy = pool_->busy.load(std::memory_order_relaxed);
    if (busy <= room_ || !pool_->busy.compare_exchange_strong(busy, busy - 1)) return false;
    --present_;
    return true;
}

/// `self` is null in a TBB task.
void Team::help(int member, HelperPool::Thread* self) {
    if (dismissed_.load(std::memory_order_relaxed)) return;
    // A pinned thread is always waited for, since it must be unpinned before it is lent again.
    std::optional<PinnedThread> pinned;
    if (cores_.held()) pinned.emplace(cores_.processor(member));
    for (Backoff backoff; !dismissed_.load(std::memory_order_relaxed);) {
        if (has_items(shares_[std::size_t(member)].items)) {
            finished_by_helpers_.fetch_add(work(member, size_, helpers_patience), std::memory_order_release);
            backoff.reset();
        } else if (gives_way()) {
            return;
        } else if (self != nullptr && !pinned && !backoff.is_spinning()) {
            if (!HelperPool::step_aside(*self, backoff)) return;
        } else {
            backoff.wait();
        }
    }
}

}  // namespace francis
