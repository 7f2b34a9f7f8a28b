// Iterative refinement, with the solution kept in twice the precision (Demmel and others, 2006). Equations,
// roots and logarithms share it, and so one rule for when a solution has been verified.
#pragma once

#include "dense/norms.hpp"
#include "dense/precise_sum.hpp"

namespace francis {

/// A solution has hardly a digit if its error is more than this part of it.
constexpr double hopeless_error = 0.125;

struct RefinementGoal {
    /// The relative error to reach, in the Frobenius norm.
    double error = 0;
    /// Whether the corrections are known to shrink at a steady rate. That spares the step that would only
    /// confirm the one before.
    bool is_steady = false;
    /// Errors are relative to this if the solution is smaller.
    double least_norm = 0;
};

template <class T>
struct Correction {
    Dense<T> step;
    /// What the residual alone proves of the error's norm. A step can be shorter only because its solver has
    /// lost something, as to underflow in other units.
    double least_length = 0;
};

struct Refinement {
    bool has_converged = false;
    int steps = 0;
    /// The first correction beside the solution.
    double first_error = std::numeric_limits<double>::infinity();
    /// Where they stopped shrinking, the largest since. The residual's own rounding makes such a floor, but
    /// so does a solver that cannot see the error, and the caller must tell the two apart.
    double floor = std::numeric_limits<double>::infinity();
};

/// Adds `correction_of(x)` to x until the corrections have shrunk to nothing. It gives up when three in a row
/// fail to halve, or one is not finite.
template <class T, class Correct>
Refinement refine(PreciseSum<T>& x, RefinementGoal goal, const Correct& correction_of) {
    constexpr int most_steps = 48;
    Refinement result;
    double shortest = std::numeric_limits<double>::infinity();
    double last = shortest;
    double highest = 0;
    for (int misses = 0; result.steps < most_steps;) {
        const Correction<T> correction = correction_of(x);
        const double length = std::max(frobenius_norm(correction.step), correction.least_length);
        if (!std::isfinite(length)) break;
        if (length > 0) x.add(1, correction.step);
        const double error = fraction_of(length, std::max(goal.least_norm, frobenius_norm(x.rounded())));
        if (result.steps == 0) result.first_error = error;
        // The first solution was the correction of zero, so its error is also a guess at the rate.
        const double rate = result.steps == 0 ? 16 * error : length / last;
        result.steps += length > 0 ? 1 : 0;
        result.has_converged =
            error <= goal.error || (goal.is_steady && error < hopeless_error && error * rate <= goal.error);
        if (result.has_converged) break;
        misses = length <= shortest / 2 ? 0 : misses + 1;
        shortest = std::min(shortest, length);
        highest = misses == 0 ? error : std::max(highest, error);
        last = length;
        if (misses < 3) continue;
        result.floor = highest;
        break;
    }
    return result;
}

}  // namespace francis
