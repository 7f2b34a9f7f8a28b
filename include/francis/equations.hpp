// What a Schur form is for: Sylvester, Lyapunov and Riccati equations, square roots and logarithms.
//
// Each call throws `NoSolution` or `Overflow` in place of a result that would mean nothing.
#pragma once

#include <memory>

#include "francis/equation_results.hpp"
#include "francis/error.hpp"
#include "francis/export.h"
#include "francis/operands.hpp"

namespace francis {

/// It keeps its threads and the workspace of its Schur forms between calls, and serves one call at a time.
/// The functions below say what each call solves.
template <class T>
class FRANCIS_API EquationSolver {
    static_assert(detail::require_scalar<T>);

public:
    using Input = MatrixView<const T>;

    explicit EquationSolver(Options options = {});
    EquationSolver(EquationSolver&& other) noexcept;
    EquationSolver& operator=(EquationSolver&& other) noexcept;
    ~EquationSolver();

    Solution<T> sylvester(TimeDomain time, Input a, Input b, Input c);
    Solution<T> lyapunov(TimeDomain time, Input a, Input q);
    /// With Schur forms at hand, in a fraction of the time. The solution is then not refined.
    Solution<T> sylvester(TimeDomain time, const Schur<T>& a, const Schur<T>& b, Input c);
    Solution<T> lyapunov(TimeDomain time, const Schur<T>& a, Input q);

    /// A 0 × 0 e is the identity, and a 0 × 0 s is zero.
    RiccatiSolution<T> riccati(TimeDomain time, Input a, Input b, Input q, Input r, Input e = {},
                               Input s = {});

    FunctionValue<T> sqrtm(Input a);
    FunctionValue<T> logm(Input a);
    FunctionValue<Eigenvalue<T>> complex_sqrtm(Input a);
    FunctionValue<Eigenvalue<T>> complex_logm(Input a);

private:
    class Implementation;
    std::unique_ptr<Implementation> implementation_;
};

namespace detail {

template <class T>
const Schur<T>& evaluated_coefficient(const Schur<T>& form) {
    return form;
}

template <MatrixOrExpression M>
decltype(auto) evaluated_coefficient(const M& m) {
    return evaluated(m);
}

/// A matrix, an expression or a `Schur`.
template <class A>
concept Coefficient = requires(const A& a) {
    evaluated_coefficient(a);
};

template <class T>
const Schur<T>& operand(const Schur<T>& form) {
    return form;
}

template <MatrixLike M>
MatrixView<const ScalarOf<M>> operand(const M& m) {
    return view(m);
}

template <class T>
T entry_of(const Schur<T>& form);

template <MatrixOrExpression M>
auto entry_of(const M& m) -> ScalarOf<decltype(evaluated(m))>;

template <class First, class... Others>
auto equation_solver(const Options& options, const First& first, const Others&... others) {
    using T = decltype(entry_of(first));
    static_assert((std::is_same_v<T, decltype(entry_of(others))> && ...),
                  "the matrices of an equation need the same type of entries; convert them first");
    return EquationSolver<T>(options);
}

template <class... Operands>
auto sylvester(TimeDomain time, const Options& options, const Operands&... all) {
    return equation_solver(options, all...).sylvester(time, operand(evaluated_coefficient(all))...);
}

template <class... Operands>
auto lyapunov(TimeDomain time, const Options& options, const Operands&... all) {
    return equation_solver(options, all...).lyapunov(time, operand(evaluated_coefficient(all))...);
}

template <class... Operands>
auto riccati(TimeDomain time, const Options& options, const Operands&... all) {
    return equation_solver(options, all...).riccati(time, operand(evaluated(all))...);
}

}  // namespace detail

/// a x + x b = c. Here and in the next three, a and b may both be `Schur` forms.
template <detail::Coefficient A, detail::Coefficient B, detail::MatrixOrExpression C>
auto solve_sylvester(const A& a, const B& b, const C& c, const Options& options = {}) {
    return detail::sylvester(TimeDomain::continuous, options, a, b, c);
}

/// a x b − x + c = 0.
template <detail::Coefficient A, detail::Coefficient B, detail::MatrixOrExpression C>
auto solve_discrete_sylvester(const A& a, const B& b, const C& c, const Options& options = {}) {
    return detail::sylvester(TimeDomain::discrete, options, a, b, c);
}

/// a x + x aᴴ = q. If q is Hermitian, to within rounding, then x is exactly so.
template <detail::Coefficient A, detail::MatrixOrExpression Q>
auto solve_lyapunov(const A& a, const Q& q, const Options& options = {}) {
    return detail::lyapunov(TimeDomain::continuous, options, a, q);
}

/// a x aᴴ − x + q = 0.
template <detail::Coefficient A, detail::MatrixOrExpression Q>
auto solve_discrete_lyapunov(const A& a, const Q& q, const Options& options = {}) {
    return detail::lyapunov(TimeDomain::discrete, options, a, q);
}

/// aᴴ x + x a − x b r⁻¹ bᴴ x + q = 0, for Hermitian q and r.
template <detail::MatrixOrExpression A, detail::MatrixOrExpression B, detail::MatrixOrExpression Q,
          detail::MatrixOrExpression R>
auto solve_riccati(const A& a, const B& b, const Q& q, const R& r, const Options& options = {}) {
    return detail::riccati(TimeDomain::continuous, options, a, b, q, r);
}

/// aᴴ x e + eᴴ x a − (eᴴ x b + s) r⁻¹ (bᴴ x e + sᴴ) + q = 0. Either of e and s may be 0 × 0.
template <detail::MatrixOrExpression A, detail::MatrixOrExpression B, detail::MatrixOrExpression Q,
          detail::MatrixOrExpression R, detail::MatrixOrExpression E, detail::MatrixOrExpression S>
auto solve_riccati(const A& a, const B& b, const Q& q, const R& r, const E& e, const S& s,
                   const Options& options = {}) {
    return detail::riccati(TimeDomain::continuous, options, a, b, q, r, e, s);
}

/// aᴴ x a − x − aᴴ x b (r + bᴴ x b)⁻¹ bᴴ x a + q = 0.
template <detail::MatrixOrExpression A, detail::MatrixOrExpression B, detail::MatrixOrExpression Q,
          detail::MatrixOrExpression R>
auto solve_discrete_riccati(const A& a, const B& b, const Q& q, const R& r, const Options& options = {}) {
    return detail::riccati(TimeDomain::discrete, options, a, b, q, r);
}

/// aᴴ x a − eᴴ x e − (aᴴ x b + s) (r + bᴴ x b)⁻¹ (bᴴ x a + sᴴ) + q = 0.
template <detail::MatrixOrExpression A, detail::MatrixOrExpression B, detail::MatrixOrExpression Q,
          detail::MatrixOrExpression R, detail::MatrixOrExpression E, detail::MatrixOrExpression S>
auto solve_discrete_riccati(const A& a, const B& b, const Q& q, const R& r, const E& e, const S& s,
                            const Options& options = {}) {
    return detail::riccati(TimeDomain::discrete, options, a, b, q, r, e, s);
}

/// The principal square root. That of a real matrix with a negative eigenvalue is not real, and this throws
/// `NoSolution` for it.
template <detail::MatrixOrExpression A>
auto sqrtm(const A& a, const Options& options = {}) {
    return detail::equation_solver(options, a).sqrtm(view(detail::evaluated(a)));
}

/// The principal logarithm, under the same rule.
template <detail::MatrixOrExpression A>
auto logm(const A& a, const Options& options = {}) {
    return detail::equation_solver(options, a).logm(view(detail::evaluated(a)));
}

/// These return a complex matrix for a real one too. A negative eigenvalue has the argument π.
template <detail::MatrixOrExpression A>
auto complex_sqrtm(const A& a, const Options& options = {}) {
    return detail::equation_solver(options, a).complex_sqrtm(view(detail::evaluated(a)));
}

template <detail::MatrixOrExpression A>
auto complex_logm(const A& a, const Options& options = {}) {
    return detail::equation_solver(options, a).complex_logm(view(detail::evaluated(a)));
}

}  // namespace francis
