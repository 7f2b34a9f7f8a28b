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
    if (listener_) {
        const PhaseFacts& phase = phases[std::size_t(phase_)];
        const double of_block = phase.begin + done * (phase.end - phase.begin);
        tell(stage_start_ + stage_share_ * (block_start_ + block_share_ * of_block));
    }
    throw_if_stopped();
}

void Monitor::report_overall(double fraction) {
    if (listener_) tell(fraction);
}

void Monitor::tell(double fraction) const {
    if (listener_->interruption) cancel();
    listener_->told = std::clamp(fraction, listener_->told, 1.0);
    const FloatModes modes(callers_modes_);
    options_.progress({phase_, listener_->told});
    listener_->since_report.lap();
}

void Monitor::repeat_report() const {
    if (std::this_thread::get_id() != listener_->caller || is_stopping_.load(std::memory_order_relaxed) ||
        listener_->since_report.seconds() < listener_->quiet_seconds)
        return;
    try {
        tell(0);
    } catch (...) {
        listener_->interruption = std::current_exception();
        is_stopping_.store(true, std::memory_order_relaxed);
    }
}

void Monitor::cancel() const {
    if (listener_ && listener_->interruption) std::rethrow_exception(listener_->interruption);
    throw Cancelled("the computation was cancelled");
}

void Monitor::fail_to_converge() const {
    throw NoConvergence("the QR iteration did not converge within its limit of " + std::to_string(limit_) +
                        " iterations");
}

}  // namespace francis
