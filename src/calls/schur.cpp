#include "calls/schur.hpp"

#include "calls/decomposition.hpp"
#include "calls/reorder.hpp"
#include "dense/norms.hpp"
#include "paths/order_two.hpp"
#include "storage/matrix_storage.hpp"
#include "validation/arguments.hpp"

namespace francis {

template <class T>
Schur<T> SchurCall<T>::run(MatrixView<const T> a) {
    Schur<T> result;
    engine_.run(a.rows(), [&](Monitor& monitor) {
        require_square("a", a);
        PaddedResult<T> t(a.rows());
        PaddedResult<T> q(a.rows());
        const Real<T> largest = require_finite("a", a);
        validate_selection(engine_.options(), a.rows());
        Decomposition<T>(engine_).prepare(a.rows());
        require_reordered(solve_and_select({Task::schur, t.columns(), q.columns(), a, largest}, monitor));
        result.t = t.hand_over();
        result.q = q.hand_over();
    });
    result.eigenvalues = engine_.eigenvalues();
    result.stats = engine_.stats();
    return result;
}

template <class T>
std::span<const Eigenvalue<T>> SchurCall<T>::in_place(Task task, MatrixView<T> a, MatrixView<T> q) {
    engine_.run(a.rows(), [&](Monitor& monitor) {
        if (task != Task::schur || !try_one_rotation(a, q, monitor)) solve_in_place(task, a, q, monitor);
    });
    return engine_.eigenvalues();
}

template <class T>
inline bool SchurCall<T>::try_one_rotation(MatrixView<T> a, MatrixView<T> q, const Monitor& monitor) {
    bool is_solved = false;
    if constexpr (!is_complex<T>) {
        const Options& options = engine_.options();
        is_solved = a.rows() == 2 && options.method == Method::tuned && !has_selection(options) &&
                    !monitor.stop_requested() && solve_order_two(a, q, engine_.eigenvalues());
    }
    if (is_solved) engine_.stats().instruction_set = engine_.instruction_set();
    return is_solved;
}

template <class T>
void SchurCall<T>::solve_in_place(Task task, MatrixView<T> a, MatrixView<T> q, Monitor& monitor) {
    using Contents = typename ColumnMajorLoan<T>::Contents;
    const bool continues = task == Task::hessenberg_to_schur;
    require_square(continues ? "h" : "a", a);
    require_order("q", q, a.rows());
    require_separate_storage(a, q);
    const Real<T> largest = require_finite<T>(continues ? "h" : "a", a);
    if (continues) {
        require_hessenberg<T>(a);
        require_finite<T>("q", q);
    }
    validate_selection(engine_.options(), a.rows());
    Decomposition<T>(engine_).prepare(a.rows());
    monitor.throw_if_stopped();
    const ColumnView<T> own_q =
        engine_.q_loan().borrow(q, continues ? Contents::needed : Contents::discarded);
    const ColumnView<T> own_a = engine_.a_loan().borrow(a, Contents::needed);
    const auto refused = solve_and_select({task, own_a, own_q, {}, largest}, monitor);
    engine_.a_loan().give_back();
    engine_.q_loan().give_back();
    require_reordered(refused);
}

/// Leaves the selected eigenvalues at the top. Returns the row at which a swap was refused.
template <class T>
std::optional<Index> SchurCall<T>::solve_and_select(const Problem<T>& problem, Monitor& monitor) {
    constexpr double share_before_reordering = 0.85;
    const bool selects = has_selection(engine_.options());
    if (selects) monitor.begin_stage(0, share_before_reordering);
    Decomposition<T>(engine_).run(problem, monitor);
    if (!selects) return std::nullopt;
    monitor.begin_stage(share_before_reordering, 1);
    ReorderCall<T> reorder(engine_);
    engine_.stats().selected = reorder.plan(problem.a.view(), engine_.options().select);
    return reorder.carry_out(problem.a, problem.q, largest_in(problem.a), monitor);
}

template <class T>
Schur<T> Solver<T>::schur(MatrixView<const T> a) {
    return reporting_memory([&] { return SchurCall<T>(*implementation_).run(a); });
}

template <class T>
std::span<const Eigenvalue<T>> Solver<T>::schur_in_place(MatrixView<T> a, MatrixView<T> q) {
    return reporting_memory([&] { return SchurCall<T>(*implementation_).in_place(Task::schur, a, q); });
}

template <class T>
std::span<const Eigenvalue<T>> Solver<T>::hessenberg_to_schur(MatrixView<T> h, MatrixView<T> q) {
    return reporting_memory(
        [&] { return SchurCall<T>(*implementation_).in_place(Task::hessenberg_to_schur, h, q); });
}

#define FRANCIS_INSTANTIATE(T)                                                                        \
    template class SchurCall<T>;                                                                      \
    template FRANCIS_API Schur<T> Solver<T>::schur(MatrixView<const T>);                              \
    template FRANCIS_API std::span<const Eigenvalue<T>> Solver<T>::schur_in_place(MatrixView<T>,      \
                                                                                  MatrixView<T>);     \
    template FRANCIS_API std::span<const Eigenvalue<T>> Solver<T>::hessenberg_to_schur(MatrixView<T>, \
                                                                                       MatrixView<T>);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
