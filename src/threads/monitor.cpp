#include "threads/monitor.hpp"

#include <algorithm>
#include <array>
#include <string>

#include "francis/error.hpp"

namespace francis {
namespace {

struct PhaseFacts {
    double PhaseTimes::*seconds;
    /// Roughly where it begins and ends, as fractions of a block's time.
    double begin;
    double end;
};

constexpr std::array<PhaseFacts, 7> phases{{{&PhaseTimes::balance, 0, 0},
                                            {&PhaseTimes::hessenberg, 0, 0.38},
                                            {&PhaseTimes::form_q, 0.38, 0.5},
                                            {&PhaseTimes::qr, 0.5, 1},
                                            {&PhaseTimes::reorder, 0, 1},
                                            {&PhaseTimes::eigenvectors, 0, 1},
                                            {&PhaseTimes::solution, 0, 1}}};

}  // namespace

void Monitor::begin_stage(double begin, double end) {
    stage_start_ = begin;
    stage_share_ = end - begin;
    block_start_ = block_share_ = 0;
}

void Monitor::charge_time() {
    const double seconds = stopwatch_->lap();
    stats_.seconds.*phases[std::size_t(phase_)].seconds += seconds;
    stats_.seconds.total += seconds;
}

void Monitor::report(double done) {
    if (options_.progress) {
        const PhaseFacts& phase = phases[std::size_t(phase_)];
        const double of_block = phase.begin + done * (phase.end - phase.begin);
        tell(stage_start_ + stage_share_ * (block_start_ + block_share_ * of_block));
    }
    throw_if_stopped();
}

void Monitor::report_overall(double fraction) {
    if (options_.progress) tell(fraction);
}

void Monitor::tell(double fraction) {
    told_ = std::clamp(fraction, told_, 1.0);
    const FloatModes modes(callers_modes_);
    options_.progress({phase_, told_});
}

void Monitor::cancel() {
    throw Cancelled("the computation was cancelled");
}

void Monitor::fail_to_converge() const {
    throw NoConvergence("the QR iteration did not converge within its limit of " + std::to_string(limit_) +
                        " iterations");
}

}  // namespace francis
