// francis_?sylvester, francis_?lyapunov, francis_?riccati, francis_?sqrtm and francis_?logm.
#include "c/arguments.hpp"

namespace francis::c {
namespace {

/// A pointer and its leading dimension.
template <class T>
struct Array {
    T* data;
    Index leading;
};

/// Where the caller wants what is measured.
struct Wanted {
    double* residual;
    double* condition = nullptr;

    template <class T>
    [[nodiscard]] EquationSolver<T> solver(Options options) const {
        options.residual = residual != nullptr;
        options.condition = condition != nullptr;
        return EquationSolver<T>(std::move(options));
    }

    template <class Result, class T>
    [[nodiscard]] francis_status deliver(const Result& result, MatrixView<T> x) const {
        copy_entries(result.x, x);
        if (residual != nullptr) *residual = *result.residual;
        if constexpr (requires { result.condition; }) {
            if (condition != nullptr) *condition = *result.condition;
        }
        return FRANCIS_OK;
    }
};

TimeDomain domain_of(francis_time_domain time) {
    if (time != FRANCIS_CONTINUOUS && time != FRANCIS_DISCRETE)
        throw InvalidInput("time must be FRANCIS_CONTINUOUS or FRANCIS_DISCRETE");
    return time == FRANCIS_DISCRETE ? TimeDomain::discrete : TimeDomain::continuous;
}

template <class T>
MatrixView<T> view_of(const char* name, Array<T> array, const Shape& rows, const Shape& cols) {
    return rows.rectangle(name, array.data, array.leading, cols);
}

template <class T>
MatrixView<T> view_if_any(const char* name, Array<T> array, const Shape& rows, const Shape& cols) {
    return array.data != nullptr ? view_of(name, array, rows, cols) : MatrixView<T>{};
}

template <class T>
Schur<T> form_of(const Shape& shape, const char* t_name, Array<const T> t, const char* q_name,
                 Array<const T> q) {
    return {Matrix<T>(view_of(t_name, t, shape, shape)), Matrix<T>(view_of(q_name, q, shape, shape)), {}, {}};
}

template <class T>
francis_status sylvester(Shape cols, francis_time_domain time, Index m, Array<const T> a, Array<const T> b,
                         Array<const T> c, Array<T> x, Wanted wanted, const Options& options) {
    const Shape rows = cols.of_order("m", m);
    const MatrixView<T> result = view_of("x", x, rows, cols);
    return wanted.deliver(
        wanted.solver<T>(options).sylvester(domain_of(time), view_of("a", a, rows, rows),
                                            view_of("b", b, cols, cols), view_of("c", c, rows, cols)),
        result);
}

template <class T>
francis_status lyapunov(Shape shape, francis_time_domain time, Array<const T> a, Array<const T> q, Array<T> x,
                        Wanted wanted, const Options& options) {
    const MatrixView<T> result = view_of("x", x, shape, shape);
    return wanted.deliver(wanted.solver<T>(options).lyapunov(domain_of(time), view_of("a", a, shape, shape),
                                                             view_of("q", q, shape, shape)),
                          result);
}

template <class T>
francis_status sylvester_schur(Shape cols, francis_time_domain time, Index m, Array<const T> t,
                               Array<const T> u, Array<const T> s, Array<const T> v, Array<const T> c,
                               Array<T> x, Wanted wanted, const Options& options) {
    const Shape rows = cols.of_order("m", m);
    const MatrixView<T> result = view_of("x", x, rows, cols);
    return wanted.deliver(
        wanted.solver<T>(options).sylvester(domain_of(time), form_of(rows, "t", t, "u", u),
                                            form_of(cols, "s", s, "v", v), view_of("c", c, rows, cols)),
        result);
}

template <class T>
francis_status lyapunov_schur(Shape shape, francis_time_domain time, Array<const T> t, Array<const T> u,
                              Array<const T> q, Array<T> x, Wanted wanted, const Options& options) {
    const MatrixView<T> result = view_of("x", x, shape, shape);
    return wanted.deliver(wanted.solver<T>(options).lyapunov(domain_of(time), form_of(shape, "t", t, "u", u),
                                                             view_of("q", q, shape, shape)),
                          result);
}

template <class T>
francis_status riccati(Shape states, francis_time_domain time, Index m, Array<const T> a, Array<const T> b,
                       Array<const T> q, Array<const T> r, Array<const T> e, Array<const T> s, Array<T> x,
                       Array<T> gain, Eigenvalue<T>* poles, Wanted wanted, const Options& options) {
    const Shape inputs = states.of_order("m", m);
    const MatrixView<T> x_view = view_of("x", x, states, states);
    const MatrixView<T> gain_view = view_if_any("gain", gain, inputs, states);
    const RiccatiSolution<T> found = wanted.solver<T>(options).riccati(
        domain_of(time), view_of("a", a, states, states), view_of("b", b, states, inputs),
        view_of("q", q, states, states), view_of("r", r, inputs, inputs), view_if_any("e", e, states, states),
        view_if_any("s", s, states, inputs));
    if (gain.data != nullptr) copy_entries(found.gain, gain_view);
    copy_unless_null(found.poles, poles);
    return wanted.deliver(found, x_view);
}

template <class T>
francis_status function(FunctionValue<T> (EquationSolver<T>::*call)(MatrixView<const T>), Shape shape,
                        Array<const T> a, Array<T> x, Wanted wanted, const Options& options) {
    const MatrixView<T> result = view_of("x", x, shape, shape);
    return wanted.deliver((wanted.solver<T>(options).*call)(view_of("a", a, shape, shape)), result);
}

}  // namespace
}  // namespace francis::c

#define FRANCIS_DEFINE(p, T, C, R)                                                                           \
    francis_status francis_##p##sylvester(francis_layout layout, francis_time_domain time, ptrdiff_t m,      \
                                          ptrdiff_t n, const T* a, ptrdiff_t lda, const T* b, ptrdiff_t ldb, \
                                          const T* c, ptrdiff_t ldc, T* x, ptrdiff_t ldx, double* residual,  \
                                          double* condition, const francis_options* options) {               \
        return FRANCIS_CALL(T, sylvester, {layout, n}, time, m, {a, lda}, {b, ldb}, {c, ldc}, {x, ldx},      \
                            {residual, condition});                                                          \
    }                                                                                                        \
    francis_status francis_##p##lyapunov(francis_layout layout, francis_time_domain time, ptrdiff_t n,       \
                                         const T* a, ptrdiff_t lda, const T* q, ptrdiff_t ldq, T* x,         \
                                         ptrdiff_t ldx, double* residual, double* condition,                 \
                                         const francis_options* options) {                                   \
        return FRANCIS_CALL(T, lyapunov, {layout, n}, time, {a, lda}, {q, ldq}, {x, ldx},                    \
                            {residual, condition});                                                          \
    }                                                                                                        \
    francis_status francis_##p##sylvester_schur(                                                             \
        francis_layout layout, francis_time_domain time, ptrdiff_t m, ptrdiff_t n, const T* t,               \
        ptrdiff_t ldt, const T* u, ptrdiff_t ldu, const T* s, ptrdiff_t lds, const T* v, ptrdiff_t ldv,      \
        const T* c, ptrdiff_t ldc, T* x, ptrdiff_t ldx, double* residual, double* condition,                 \
        const francis_options* options) {                                                                    \
        return FRANCIS_CALL(T, sylvester_schur, {layout, n}, time, m, {t, ldt}, {u, ldu}, {s, lds},          \
                            {v, ldv}, {c, ldc}, {x, ldx}, {residual, condition});                            \
    }                                                                                                        \
    francis_status francis_##p##lyapunov_schur(                                                              \
        francis_layout layout, francis_time_domain time, ptrdiff_t n, const T* t, ptrdiff_t ldt, const T* u, \
        ptrdiff_t ldu, const T* q, ptrdiff_t ldq, T* x, ptrdiff_t ldx, double* residual, double* condition,  \
        const francis_options* options) {                                                                    \
        return FRANCIS_CALL(T, lyapunov_schur, {layout, n}, time, {t, ldt}, {u, ldu}, {q, ldq}, {x, ldx},    \
                            {residual, condition});                                                          \
    }                                                                                                        \
    francis_status francis_##p##riccati(                                                                     \
        francis_layout layout, francis_time_domain time, ptrdiff_t n, ptrdiff_t m, const T* a,               \
        ptrdiff_t lda, const T* b, ptrdiff_t ldb, const T* q, ptrdiff_t ldq, const T* r, ptrdiff_t ldr,      \
        const T* e, ptrdiff_t lde, const T* s, ptrdiff_t lds, T* x, ptrdiff_t ldx, T* gain,                  \
        ptrdiff_t ldgain, C* poles, double* residual, double* condition, const francis_options* options) {   \
        return FRANCIS_CALL(T, riccati, {layout, n}, time, m, {a, lda}, {b, ldb}, {q, ldq}, {r, ldr},        \
                            {e, lde}, {s, lds}, {x, ldx}, {gain, ldgain}, poles, {residual, condition});     \
    }                                                                                                        \
    francis_status francis_##p##sqrtm(francis_layout layout, ptrdiff_t n, const T* a, ptrdiff_t lda, T* x,   \
                                      ptrdiff_t ldx, double* residual, const francis_options* options) {     \
        return FRANCIS_CALL(T, function, &francis::EquationSolver<T>::sqrtm, {layout, n}, {a, lda},          \
                            {x, ldx}, {residual});                                                           \
    }                                                                                                        \
    francis_status francis_##p##logm(francis_layout layout, ptrdiff_t n, const T* a, ptrdiff_t lda, T* x,    \
                                     ptrdiff_t ldx, double* residual, const francis_options* options) {      \
        return FRANCIS_CALL(T, function, &francis::EquationSolver<T>::logm, {layout, n}, {a, lda}, {x, ldx}, \
                            {residual});                                                                     \
    }
FRANCIS_FOR_EACH_PREFIX(FRANCIS_DEFINE)
#undef FRANCIS_DEFINE
