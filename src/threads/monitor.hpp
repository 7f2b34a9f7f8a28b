// Progress, cancellation, the iteration limit and the statistics of one call.
#pragma once

#include <atomic>
#include <exception>
#include <optional>
#include <thread>

#include "francis/options.hpp"
#include "francis/view.hpp"
#include "platform/float_modes.hpp"
#include "platform/stopwatch.hpp"

namespace francis {

/// The sweeps after which LAPACK gives up on a matrix of order n. Random matrices need about 2n.
constexpr std::int64_t strict_sweep_budget(Index n) {
    return 30 * (n < 10 ? 10 : n);
}

/// As many again, for the relaxed deflation test.
constexpr std::int64_t default_iteration_limit(Index n) {
    return 2 * strict_sweep_budget(n);
}

/// Below this order a call is not timed: reading the clock would be a good part of its work.
constexpr Index least_timed_order = 9;

/// A check for a stop repeats the last report of progress if that is this old. Python and C can stop a call
/// only from the progress function, so it must hear of the checks, but some come every microsecond.
constexpr double usual_quiet_seconds = 0.01;

/// Only the calling thread may use a monitor, but for `stop_requested`.
class Monitor {
public:
    /// For a call on a matrix of order n.
    Monitor(const Options& options, Statistics& stats, Index n, double quiet_seconds = usual_quiet_seconds)
        : options_(options),
          stats_(stats),
          strict_budget_(strict_sweep_budget(n)),
          limit_(options.max_iterations > 0 ? options.max_iterations : default_iteration_limit(n)) {
        clear(stats);
        if (n >= least_timed_order) start_clock();
        if (options.progress) listener_.emplace(quiet_seconds);
    }

    void start_clock() { stopwatch_.emplace(); }

    /// The reports that follow cover this part of the call. At first that is all of it.
    void begin_stage(double begin, double end);
    /// The reports that follow are about a block that takes this share of the stage.
    void begin_block(double share) {
        block_start_ += block_share_;
        block_share_ = share;
    }
    /// Charges the time since the last change to the phase that ends.
    void enter(Phase phase) {
        if (stopwatch_) charge_time();
        phase_ = phase;
    }
    /// `done` is the finished fraction of the current phase. Throws `Cancelled` if a stop was requested.
    void report(double done);
    /// For a fraction of the whole call.
    void report_overall(double fraction);
    /// Throws if any work was skipped because of a stop.
    void finish() {
        if (is_stopping_.load(std::memory_order_relaxed)) cancel();
        enter(phase_);
        if (listener_) tell(1);
    }

    /// For work that must not throw. An exception from the progress function counts as a request, and waits
    /// for the next `throw_if_stopped`.
    [[nodiscard]] bool stop_requested() const {
        if (listener_) repeat_report();
        if (options_.stop.stop_requested()) is_stopping_.store(true, std::memory_order_relaxed);
        return is_stopping_.load(std::memory_order_relaxed);
    }
    void throw_if_stopped() const {
        if (stop_requested()) cancel();
    }

    /// For a call that takes several Schur forms: the next, of order n, has its own budget. A limit that the
    /// caller set is for them all.
    void renew_budget(Index n) {
        strict_budget_ = stats_.iterations + strict_sweep_budget(n);
        if (options_.max_iterations == 0) limit_ = stats_.iterations + default_iteration_limit(n);
    }
    /// Throws `NoConvergence` if none is left.
    void count_iteration() {
        if (stats_.iterations >= limit_) fail_to_converge();
        ++stats_.iterations;
    }
    void count_sweep(Index bulges) {
        ++stats_.sweeps;
        stats_.shifts += 2 * bulges;
    }
    /// Whether the strict deflation test has had its chance, on a block of this order that `bulges` have
    /// crossed since the last deflation. Graded blocks take hundreds, and then split everywhere at once, so
    /// slow progress alone is no stall: the block or the whole call must have used up LAPACK's budget.
    [[nodiscard]] bool has_stalled(Index order, std::int64_t bulges) const {
        // Even a call that is over its budget lets each block try an exceptional shift, and five sweeps more.
        constexpr std::int64_t slow = 15;
        return bulges >= slow &&
               (bulges >= strict_sweep_budget(order) || stats_.iterations >= strict_budget_);
    }
    void count_relaxed_deflations(std::int64_t count) { stats_.relaxed_deflations += count; }

private:
    /// What a call with a progress function keeps.
    struct Listener {
        explicit Listener(double seconds) : quiet_seconds(seconds) {}

        double quiet_seconds;
        std::thread::id caller = std::this_thread::get_id();
        Stopwatch since_report;
        double told = 0;
        std::exception_ptr interruption;
    };

    /// Field by field: a store to the whole struct, with its reserved space, is slow to start.
    static void clear(Statistics& stats) {
        PhaseTimes& t = stats.seconds;
        t.balance = t.hessenberg = t.form_q = t.qr = t.reorder = t.eigenvectors = t.solution = t.total = 0;
        stats.iterations = stats.sweeps = stats.shifts = stats.relaxed_deflations = 0;
        stats.repaired_vectors = stats.selected = stats.refinements = 0;
        stats.threads = 1;
        stats.pinned = stats.balanced = stats.singular = false;
        stats.instruction_set = InstructionSet::scalar;
    }

    [[noreturn]] void cancel() const;
    [[noreturn]] void fail_to_converge() const;
    void charge_time();
    void tell(double fraction) const;
    void repeat_report() const;

    const Options& options_;
    Statistics& stats_;
    std::int64_t strict_budget_;
    std::int64_t limit_;
    FloatModes::Bits callers_modes_ = FloatModes::current();
    std::optional<Stopwatch> stopwatch_;
    Phase phase_ = Phase::balance;
    double stage_start_ = 0;
    double stage_share_ = 1;
    double block_start_ = 0;
    double block_share_ = 0;
    mutable std::optional<Listener> listener_;
    mutable std::atomic<bool> is_stopping_{false};
};

}  // namespace francis
