#include "runtime/monitor.hpp"

#include <algorithm>
#include <array>
#include <string>

#include "francis/error.hpp"

namespace francis {
namespace {

/// Roughly where each phase begins, as a fraction of a solve's time.
constexpr std::array<double, 5> phase_starts{0, 0, 0.38, 0.5, 1};

constexpr std::array<double PhaseTimes::*, 4> phase_times{&PhaseTimes::balance, &PhaseTimes::hessenberg,
                                                          &PhaseTimes::form_q, &PhaseTimes::qr};

}  // namespace

Monitor::Monitor(const Options& options, Statistics& stats, Index n)
    : options_(options),
      stats_(stats),
      limit_(options.max_iterations > 0 ? options.max_iterations : default_iteration_limit(n)) {
    stats_ = {};
}

void Monitor::begin_block(double share) {
    block_start_ += block_share_;
    block_share_ = share;
}

void Monitor::enter(Phase phase) {
    const double seconds = stopwatch_.lap();
    stats_.seconds.*phase_times[std::size_t(phase_)] += seconds;
    stats_.seconds.total += seconds;
    phase_ = phase;
}

void Monitor::report(double done) {
    if (options_.progress) {
        const double begin = phase_starts[std::size_t(phase_)];
        const double end = phase_starts[std::size_t(phase_) + 1];
        tell(block_start_ + block_share_ * (begin + done * (end - begin)));
    }
    throw_if_stopped();
}

void Monitor::finish() {
    enter(phase_);
    if (options_.progress) tell(1);
}

void Monitor::tell(double fraction) {
    told_ = std::clamp(fraction, told_, 1.0);
    const FloatModes modes(callers_modes_);
    options_.progress({phase_, told_});
}

void Monitor::throw_if_stopped() const {
    if (stop_requested()) throw Cancelled("the computation was cancelled");
}

void Monitor::count_iteration() {
    if (iterations_left() <= 0) fail_to_converge();
    ++stats_.iterations;
}

void Monitor::count_sweep(Index bulges) {
    ++stats_.sweeps;
    stats_.shifts += 2 * bulges;
}

void Monitor::count_double_shifts(std::int64_t count) {
    stats_.iterations += count;
    stats_.sweeps += count;
    stats_.shifts += 2 * count;
}

void Monitor::fail_to_converge() const {
    throw NoConvergence("the QR iteration did not converge within its limit of " + std::to_string(limit_) +
                        " iterations");
}

}  // namespace francis
