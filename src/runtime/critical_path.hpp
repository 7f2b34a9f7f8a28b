// Measures how long a solve would take with a core for every task, for the benchmarks.
#pragma once

#include <algorithm>
#include <vector>

#include "kernels/panel.hpp"
#include "runtime/stopwatch.hpp"

namespace francis {

/// One thread runs every task and times it. The time that other cores would have taken over is taken off the
/// clock. What is left is the longest chain of dependent work, without the cost of any synchronisation.
class CriticalPath {
public:
    [[nodiscard]] double work() const { return stopwatch_.seconds(); }
    [[nodiscard]] double length() const { return stopwatch_.seconds() - off_the_path_; }

    /// Independent tasks, all of which the caller waits for.
    template <class Task>
    void fork_and_join(Index count, const Task& task) {
        double longest = 0;
        for (Index k = 0; k < count; ++k) longest = std::max(longest, run_aside(task, k));
        off_the_path_ -= longest;
    }

    /// One more task for each lane, to start when the lane is free. The caller goes on.
    template <class Task>
    void append_to_lanes(Index count, const Task& task) {
        const double now = length();
        lane_ends_.resize(std::size_t(count));
        for (Index k = 0; k < count; ++k) {
            double& end = lane_ends_[std::size_t(k)];
            end = std::max(end, now) + run_aside(task, k);
        }
    }

    void wait_for_lanes(Range lanes) {
        for (Index k = lanes.begin; k < std::min(lanes.end, std::ssize(lane_ends_)); ++k) {
            off_the_path_ -= std::max(0.0, lane_ends_[std::size_t(k)] - length());
        }
    }

private:
    template <class Task>
    double run_aside(const Task& task, Index k) {
        const Stopwatch stopwatch;
        task(k);
        const double seconds = stopwatch.seconds();
        off_the_path_ += seconds;
        return seconds;
    }

    Stopwatch stopwatch_;
    double off_the_path_ = 0;
    std::vector<double> lane_ends_;
};

}  // namespace francis
