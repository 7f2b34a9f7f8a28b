// Progress, cancellation, the iteration limit and the statistics of one call.
#pragma once

#include "francis/options.hpp"
#include "francis/view.hpp"
#include "runtime/float_modes.hpp"
#include "runtime/stopwatch.hpp"

namespace francis {

/// Only the calling thread may use a monitor, but for `stop_requested`.
class Monitor {
public:
    /// For a call on a matrix of order n.
    Monitor(const Options& options, Statistics& stats, Index n);

    /// The reports that follow cover this part of the call. At first that is all of it.
    void begin_stage(double begin, double end);
    /// The reports that follow are about a block that takes this share of the stage.
    void begin_block(double share);
    /// Charges the time since the last change to the phase that ends.
    void enter(Phase phase);
    /// `done` is the finished fraction of the current phase. Throws `Cancelled` if a stop was requested.
    void report(double done);
    void finish();

    [[nodiscard]] bool stop_requested() const { return options_.stop.stop_requested(); }
    void throw_if_stopped() const;

    [[nodiscard]] std::int64_t iterations_left() const { return limit_ - stats_.iterations; }
    /// Throws `NoConvergence` if none is left.
    void count_iteration();
    void count_sweep(Index bulges);
    /// Iterations that were one double-shift sweep each.
    void count_double_shifts(std::int64_t count);
    [[noreturn]] void fail_to_converge() const;

private:
    void tell(double fraction);

    const Options& options_;
    Statistics& stats_;
    std::int64_t limit_;
    FloatModes::Bits callers_modes_ = FloatModes::current();
    Stopwatch stopwatch_;
    Phase phase_ = Phase::balance;
    double stage_start_ = 0;
    double stage_share_ = 1;
    double block_start_ = 0;
    double block_share_ = 0;
    double told_ = 0;
};

/// The default limit on the QR iterations for a matrix of order n. Random matrices need about 2n.
constexpr std::int64_t default_iteration_limit(Index n) {
    return 30 * (n < 10 ? 10 : n);
}

}  // namespace francis
