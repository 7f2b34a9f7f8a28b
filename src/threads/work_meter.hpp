// The progress of a call that is a sequence of products and Schur forms.
#pragma once

#include "threads/monitor.hpp"

namespace francis {

/// Work is counted in the multiplications of a matrix product that takes as long.
class WorkMeter {
public:
    WorkMeter(Monitor& monitor, double expected) : monitor_(monitor), expected_(expected + 1) {
        monitor.enter(Phase::solution);
    }

    [[nodiscard]] Monitor& monitor() const { return monitor_; }

    /// Throws `Cancelled` if a stop was requested.
    void add(double work) {
        done_ += work;
        monitor_.report_overall(fraction(done_));
        monitor_.throw_if_stopped();
    }

    /// For a step that makes its own reports.
    template <class Step>
    void as_stage(double work, const Step& step) {
        monitor_.begin_stage(fraction(done_), fraction(done_ + work));
        step();
        monitor_.enter(Phase::solution);
        add(work);
    }

private:
    /// How much refinement a call needs is not known beforehand, so the last part is never used up.
    [[nodiscard]] double fraction(double work) const {
        constexpr double planned = 0.9;
        return work <= expected_ ? planned * work / expected_ : 1 - (1 - planned) * expected_ / work;
    }

    Monitor& monitor_;
    double expected_;
    double done_ = 0;
};

/// Roughly, for order n.
constexpr double product_work(Index n) {
    return double(n) * double(n) * double(n);
}

constexpr double schur_work(Index n) {
    return 10 * product_work(n);
}

}  // namespace francis
