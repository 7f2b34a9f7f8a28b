#include "calls/sylvester.hpp"

namespace francis {
namespace {

template <class T, class Coefficient>
void require_linear_equation(const Coefficient& a, const Coefficient* b, MatrixView<const T> c) {
    const Index rows = require_coefficient<T>("a", a);
    if (b == nullptr) return require_operand("q", c, rows, rows, "a");
    require_operand("c", c, rows, require_coefficient<T>("b", *b), "a and b");
}

}  // namespace

/// `work` is that of the Schur forms. `solver(order, meter, keep)` passes its algebra and its solution to
/// `keep`.
template <class T>
template <class Validate, class Solve>
Solution<T> SylvesterCall<T>::solve(Input c, double work, const Validate& validate, const Solve& solver) {
    Solution<T> result{{}, if_wanted(measures_.residual, 0), if_wanted(measures_.condition, 1), {}};
    const Index order = std::max(c.rows(), c.cols());
    engine_.run(order, [&](Monitor& monitor) {
        validate_for_equation(engine_.options());
        validate();
        WorkMeter meter(monitor,
                        work + 2.5 * double(c.rows()) * double(c.cols()) * double(c.rows() + c.cols()));
        if (c.rows() == 0 || c.cols() == 0) {
            result.x = Matrix<T>(c.rows(), c.cols());
            return;
        }
        solver(order, meter, [&]<class U>(const Algebra<U>& algebra, const LinearSolution<U>& found) {
            result = {handed_over<T, U>(algebra, found.x), found.residual, found.condition, {}};
            engine_.stats().refinements = found.refinements;
        });
    });
    result.stats = engine_.stats();
    return result;
}

template <class T>
Solution<T> SylvesterCall<T>::run(Input a, std::optional<Input> b, Input c) {
    const auto validate = [&] { require_linear_equation<T>(a, b ? &*b : nullptr, c); };
    const auto solver = [&](Index order, WorkMeter& meter, const auto& keep) {
        const auto work = [&]<class U>(const Workshop<U>& workshop) {
            const Algebra<U>& algebra = workshop.algebra;
            const Dense<U> own_a = taken_in(algebra, a);
            const Dense<U> own_b = taken_in(algebra, b.value_or(Input()));
            LinearTerms<U> terms{time_, own_a};
            if (b) terms.own_b = own_b;
            keep(algebra, solve_linear_equation<U>(workshop, terms, taken_in(algebra, c), measures_));
        };
        in_enough_precision(engine_,
                            [&](auto& engine) { in_workshop(engine, order, meter, work, epsilon_of<T>); });
    };
    return solve(c, schur_work(a.rows()) + schur_work(b ? b->rows() : 0), validate, solver);
}

template <class T>
Solution<T> SylvesterCall<T>::run(const Schur<T>& a, const Schur<T>* b, Input c) {
    const auto validate = [&] { require_linear_equation<T>(a, b, c); };
    return solve(c, 0, validate, [&](Index order, WorkMeter& meter, const auto& keep) {
        in_workshop(engine_, order, meter, [&](const Workshop<T>& workshop) {
            const Algebra<T>& algebra = workshop.algebra;
            const auto factors_of = [&](const Schur<T>& form) {
                return SchurFactors<T>{algebra.copy_of(view(form.t)), algebra.copy_of(view(form.q)), {}};
            };
            keep(algebra,
                 solve_factored_equation<T>(workshop, time_, factors_of(a),
                                            b != nullptr ? std::optional(factors_of(*b)) : std::nullopt,
                                            algebra.copy_of(c), measures_));
        });
    });
}

template <class T>
Solution<T> EquationSolver<T>::sylvester(TimeDomain time, Input a, Input b, Input c) {
    return reporting_memory([&] { return SylvesterCall<T>(*implementation_, time).run(a, b, c); });
}

template <class T>
Solution<T> EquationSolver<T>::lyapunov(TimeDomain time, Input a, Input q) {
    return reporting_memory([&] { return SylvesterCall<T>(*implementation_, time).run(a, std::nullopt, q); });
}

template <class T>
Solution<T> EquationSolver<T>::sylvester(TimeDomain time, const Schur<T>& a, const Schur<T>& b, Input c) {
    return reporting_memory([&] { return SylvesterCall<T>(*implementation_, time).run(a, &b, c); });
}

template <class T>
Solution<T> EquationSolver<T>::lyapunov(TimeDomain time, const Schur<T>& a, Input q) {
    return reporting_memory([&] { return SylvesterCall<T>(*implementation_, time).run(a, nullptr, q); });
}

#define FRANCIS_INSTANTIATE(T)                                                                      \
    template class SylvesterCall<T>;                                                                \
    template FRANCIS_API Solution<T> EquationSolver<T>::sylvester(TimeDomain, Input, Input, Input); \
    template FRANCIS_API Solution<T> EquationSolver<T>::lyapunov(TimeDomain, Input, Input);         \
    template FRANCIS_API Solution<T> EquationSolver<T>::sylvester(TimeDomain, const Schur<T>&,      \
                                                                  const Schur<T>&, Input);          \
    template FRANCIS_API Solution<T> EquationSolver<T>::lyapunov(TimeDomain, const Schur<T>&, Input);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
