// The course of Newton's method on a Riccati equation: whether it still gains, and whether it drifts.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

namespace francis {

struct NewtonStep {
    /// The Frobenius norm of the correction, and the same beside x.
    double length = 0;
    double error = 0;
    /// How far the poles keep from the imaginary axis, or from the unit circle, before it.
    double margin = 0;
};

/// What the steps so far say of where they lead.
class NewtonHistory {
public:
    explicit NewtonHistory(double epsilon) : epsilon_(epsilon) {}

    void record(const NewtonStep& step) {
        // Towards a solution with a pole on the boundary, each step only halves the error, and the margin
        // with it. Steps that are rounding errors say nothing either way.
        if (count_ == 1 || (count_ > 1 && last_.error > 16 * epsilon_))
            drifts_ =
                step.length > last_.length / 4 && std::abs(step.margin - last_.margin) > step.margin / 4;
        // Far from the solution a step may only halve the error, or for a while not shrink at all.
        misses_ = count_ == 0 || step.error > near || step.length < 0.9 * shortest_ ? 0 : misses_ + 1;
        shortest_ = misses_ == 0 ? step.length : std::min(shortest_, step.length);
        floor_ = misses_ == 0 ? step.error : std::max(floor_, step.error);
        last_ = step;
        ++count_;
    }

    [[nodiscard]] int count() const { return count_; }
    [[nodiscard]] bool drifts() const { return drifts_; }
    /// Whether a solution is in sight.
    [[nodiscard]] bool is_near() const { return last_.error <= near; }
    [[nodiscard]] bool still_shrinks() const { return misses_ == 0; }
    /// As for a `Refinement`, once the steps have stopped shrinking.
    [[nodiscard]] std::optional<double> floor() const {
        return misses_ >= 3 ? std::optional(floor_) : std::nullopt;
    }

private:
    static constexpr double near = 0x1p-10;

    double epsilon_;
    NewtonStep last_;
    double shortest_ = 0;
    double floor_ = 0;
    int count_ = 0;
    int misses_ = 0;
    bool drifts_ = false;
};

}  // namespace francis
