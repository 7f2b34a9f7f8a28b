// Newton's method for a Riccati equation (Kleinman, 1968; Hewer, 1971). Each step is a Lyapunov equation of
// the closed loop, whose Schur form also shows whether x stabilises the plant. It is the one way out for a
// solution: the steps must shrink to nothing, and each is verified as a linear equation's solution is.
#pragma once

#include <variant>

#include "dense/lu_factors.hpp"
#include "equations/linear_solver.hpp"
#include "equations/newton_history.hpp"
#include "equations/riccati_residual.hpp"

namespace francis {

/// All that is known of a stabilising x.
template <class T>
struct RiccatiIterate {
    Dense<T> gain;
    /// The coefficient of the step's equation: the adjoint of the closed loop times e⁻¹.
    PreciseSum<T> coefficient;
    std::unique_ptr<LinearSolver<T>> solver{};
    std::vector<Complex<T>> poles{};
    bool has_poles_of_pair = false;
    Dense<T> correction{};
    /// Beside it, to first order.
    Dense<T> gain_correction{};
    NewtonStep step{};
    /// The last iterate has x, and the count of the steps that led to it.
    Dense<T> x{};
    int steps = 0;
};

template <class T>
class RiccatiNewton {
public:
    using Outcome = std::variant<RiccatiIterate<T>, Obstacle>;

    /// Throws `NoSolution` if e is singular.
    RiccatiNewton(const Workshop<T>& workshop, const RiccatiProblem<T>& problem);

    /// Returns the solution, or why this start does not lead to it.
    [[nodiscard]] Outcome refine(Dense<T> start) const;

    [[nodiscard]] std::vector<Complex<T>> poles_of(const RiccatiIterate<T>& solution) const;
    [[nodiscard]] double estimate_condition(const RiccatiIterate<T>& solution,
                                            const RiccatiResidual<T>& residual) const;

private:
    /// The precision in which e is divided out.
    enum class Division { plain, precise };

    [[nodiscard]] Outcome evaluate(const PreciseSum<T>& x, Division division) const;
    [[nodiscard]] std::optional<Obstacle> instability(double margin) const;
    void find_poles(RiccatiIterate<T>& iterate, ColumnView<T> closed_loop) const;
    [[nodiscard]] bool has_clear_margin(const RiccatiIterate<T>& iterate) const;
    void advance(PreciseSum<T>& x, ColumnView<T> correction) const;
    [[nodiscard]] bool is_near_boundary(const RiccatiIterate<T>& iterate) const;
    [[nodiscard]] bool needs_one_last_step(const RiccatiIterate<T>& iterate) const;
    [[nodiscard]] bool has_converged(const RiccatiIterate<T>& iterate, ColumnView<T> x,
                                     const NewtonHistory& history) const;
    [[nodiscard]] bool is_firmly_stable(const RiccatiIterate<T>& iterate) const;
    [[nodiscard]] PreciseSum<T> without_e(PreciseSum<T> m, Division division) const;
    [[nodiscard]] PreciseSum<T> side_for(const PreciseSum<T>& residual, Division division) const;

    const Workshop<T>& workshop_;
    const Algebra<T>& algebra_;
    const RiccatiProblem<T>& problem_;
    LuFactors<T> of_e_adjoint_;
    /// The largest magnitude in a e⁻¹.
    double size_of_plant_ = 0;
};

}  // namespace francis
