// The inverse of a matrix whose condition may be as large as 1 / eps².
//
// An inverse r that was computed in the working precision may have no correct digit, and still r a, formed
// in twice the precision, has a condition that is smaller by the factor eps (Rump, 2009).
#pragma once

#include <optional>

#include "dense/lu_factors.hpp"
#include "dense/precise_sum.hpp"

namespace francis {

template <class T>
class PreciseInverse {
public:
    PreciseInverse(const Algebra<T>& algebra, PreciseSum<T> a);

    /// About a⁻¹ b, for a refinement to go on from. It is not finite if a is singular.
    [[nodiscard]] Dense<T> times(PreciseFactor<T> b) const;
    /// a⁻¹ b, if refinement settles. Its error is then about eps, or the condition times eps².
    [[nodiscard]] std::optional<PreciseSum<T>> solve(const PreciseSum<T>& b) const;

private:
    const Algebra<T>& algebra_;
    PreciseSum<T> a_;
    /// r, or nothing if a is well enough conditioned for its own factors.
    Dense<T> rough_inverse_;
    /// Those of r a.
    std::optional<LuFactors<T>> factors_;
};

}  // namespace francis
