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

/// `work` is that of the Schur forms.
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
        in_workshop(engine_, order, meter, [&](const Workshop<T>& workshop) {
            const LinearSolution<T> found = solver(workshop, workshop.algebra.copy_of(c));
            result = {handed_over(workshop.algebra, found.x), found.residual, found.condition, {}};
            engine_.stats().refinements = found.refinements;
        });
    });
    result.stats = engine_.stats();
    return result;
}

template <class T>
Solution<T> SylvesterCall<T>::run(Input a, std::optional<Input> b, Input c) {
    const auto validate = [&] { require_linear_equation<T>(a, b ? &*b : nullptr, c); };
    return solve(c, schur_work(a.rows()) + schur_work(b ? b->rows() : 0), validate,
                 [&](const Workshop<T>& workshop, ColumnView<T> side) {
                     const Dense<T> own_a = workshop.algebra.copy_of(a);
                     const Dense<T> own_b = workshop.algebra.copy_of(b.value_or(Input()));
                     LinearTerms<T> terms{time_, own_a};
                     if (b) terms.own_b = own_b;
                     return solve_linear_equation(workshop, terms, side, measures_);
                 });
}

template <class T>
Solution<T> SylvesterCall<T>::run(const Schur<T>& a, const Schur<T>* b, Input c) {
    const auto validate = [&] { require_linear_equation<T>(a, b, c); };
    return solve(c, 0, validate, [&](const Workshop<T>& workshop, ColumnView<T> side) {
        const auto factors_of = [&](const Schur<T>& form) {
            return SchurFactors<T>{
                workshop.algebra.copy_of(view(form.t)), workshop.algebra.copy_of(view(form.q)), {}};
        };
        return solve_factored_equation(workshop, time_, factors_of(a),
                                       b != nullptr ? std::optional(factors_of(*b)) : std::nullopt, side,
                                       measures_);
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
