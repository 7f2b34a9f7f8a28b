#include "calls/riccati.hpp"

#include "equations/riccati.hpp"

namespace francis {
namespace {

template <class T>
bool is_absent(MatrixView<const T> m) {
    return m.rows() == 0 && m.cols() == 0;
}

template <class T>
void require_riccati(const RiccatiOperands<T>& given) {
    const Index n = require_coefficient("a", given.a);
    const Index m = given.b.cols();
    require_operand("b", given.b, n, m, "a");
    require_operand("q", given.q, n, n, "a");
    require_operand("r", given.r, m, m, "the columns of b");
    if (!is_absent(given.e)) require_operand("e", given.e, n, n, "a");
    if (!is_absent(given.s)) require_operand("s", given.s, n, m, "b");
    require_hermitian("q", given.q);
    require_hermitian("r", given.r);
}

template <class U, class T>
RiccatiProblem<U> riccati_problem(const Algebra<U>& algebra, TimeDomain time,
                                  const RiccatiOperands<T>& given) {
    RiccatiProblem<U> problem{
        time,
        taken_in(algebra, given.a),
        taken_in(algebra, given.b),
        taken_in(algebra, given.q),
        taken_in(algebra, given.r),
        taken_in(algebra, given.e),
        is_absent(given.s) ? algebra.zeros(given.b.rows(), given.b.cols()) : taken_in(algebra, given.s)};
    algebra.make_hermitian(problem.q);
    algebra.make_hermitian(problem.r);
    return problem;
}

}  // namespace

template <class T>
RiccatiSolution<T> run_riccati(Engine<T>& engine, TimeDomain time, const RiccatiOperands<T>& operands,
                               Measures measures) {
    RiccatiSolution<T> result{{}, {}, {}, if_wanted(measures.residual, 0), if_wanted(measures.condition, 1),
                              {}};
    const Index n = operands.a.rows();
    engine.run(2 * n, [&](Monitor& monitor) {
        validate_for_equation(engine.options());
        require_riccati(operands);
        // The Hamiltonian's form and its reordering, and two of Newton's steps.
        WorkMeter meter(monitor, 1.25 * schur_work(2 * n) + 2 * (schur_work(n) + 12 * product_work(n)));
        result.gain = Matrix<T>(operands.b.cols(), 0);
        if (n == 0) return;
        const auto work = [&]<class U>(const Workshop<U>& workshop) {
            const Algebra<U>& algebra = workshop.algebra;
            const Regulator<U> found =
                solve_riccati_equation(workshop, riccati_problem(algebra, time, operands), measures);
            result = {handed_over<T, U>(algebra, found.solution.x),
                      handed_over<T, U>(algebra, found.gain),
                      {found.poles.begin(), found.poles.end()},
                      found.solution.residual,
                      found.solution.condition,
                      {}};
            engine.stats().refinements = found.solution.refinements;
        };
        in_enough_precision(engine, [&](auto& own) {
            in_workshop(own, 2 * n + operands.b.cols(), meter, work, epsilon_of<T>);
        });
    });
    result.stats = engine.stats();
    return result;
}

template <class T>
RiccatiSolution<T> EquationSolver<T>::riccati(TimeDomain time, Input a, Input b, Input q, Input r, Input e,
                                              Input s) {
    const Options& options = implementation_->options();
    return reporting_memory([&] {
        return run_riccati<T>(*implementation_, time, {a, b, q, r, e, s},
                              {options.residual, options.condition});
    });
}

#define FRANCIS_INSTANTIATE(T)                                                                            \
    template RiccatiSolution<T> run_riccati(Engine<T>&, TimeDomain, const RiccatiOperands<T>&, Measures); \
    template FRANCIS_API RiccatiSolution<T> EquationSolver<T>::riccati(TimeDomain, Input, Input, Input,   \
                                                                       Input, Input, Input);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
