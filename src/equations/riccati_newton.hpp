// Newton's method for a Riccati equation (Kleinman, 1968; Hewer, 1971). Each step is a Lyapunov equation of
// the closed loop, whose Schur form also shows whether x stabilises the plant.
#pragma once

#include <variant>

#include "dense/lu_factors.hpp"
#include "equations/linear_terms.hpp"
#include "equations/riccati_residual.hpp"

namespace francis {

struct NewtonStep {
    /// The Frobenius norm of the correction, and the same beside x.
    double length = 0;
    double error = 0;
    /// How far the poles keep from the imaginary axis, or from the unit circle, before it.
    double margin = 0;
};

/// A stabilising x, and all that is known of it.
template <class T>
struct RiccatiIterate {
    Dense<T> x;
    Dense<T> gain;
    /// The coefficient of the step's equation: the adjoint of the closed loop times e⁻¹.
    Dense<T> coefficient;
    std::unique_ptr<SchurInverse<T>> inverse;
    Dense<T> correction{};
    /// Beside it, to first order.
    Dense<T> gain_correction{};
    double size_of_terms = 0;
    /// Beside those.
    double residual = 0;
    NewtonStep step{};
    int steps = 0;
};

template <class T>
class RiccatiNewton {
public:
    using Outcome = std::variant<RiccatiIterate<T>, Obstacle>;

    /// Throws `NoSolution` if e is singular.
    RiccatiNewton(const Workshop<T>& workshop, const RiccatiProblem<T>& problem);

    /// Steps for as long as that helps, and returns the best iterate that can be vouched for.
    [[nodiscard]] Outcome refine(Dense<T> x) const;

    [[nodiscard]] double estimate_condition(RiccatiIterate<T>& iterate) const;

private:
    [[nodiscard]] Outcome evaluate(Dense<T> x) const;
    [[nodiscard]] Dense<T> next_after(const RiccatiIterate<T>& iterate) const;
    [[nodiscard]] bool is_near_boundary(const RiccatiIterate<T>& iterate) const;
    [[nodiscard]] bool needs_one_last_step(const RiccatiIterate<T>& iterate) const;
    [[nodiscard]] Outcome vouch_for(RiccatiIterate<T> iterate, bool drifts) const;
    [[nodiscard]] Dense<T> without_e(Factor<T> m) const;

    const Workshop<T>& workshop_;
    const Algebra<T>& algebra_;
    const RiccatiProblem<T>& problem_;
    LuFactors<T> of_e_adjoint_;
    /// The largest magnitude in a e⁻¹.
    double size_of_plant_ = 0;
};

}  // namespace francis
