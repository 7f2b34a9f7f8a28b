#include "drivers/driver.hpp"

#include "drivers/hermitian.hpp"
#include "drivers/matrix_storage.hpp"
#include "drivers/order_two.hpp"
#include "drivers/reference_path.hpp"
#include "drivers/spectrum.hpp"
#include "drivers/validate.hpp"
#include "runtime/dispatch.hpp"
#include "runtime/thread_count.hpp"

namespace francis {
template <class T>
Driver<T>::Driver(Options options, const Overrides& overrides)
    : options_(std::move(options)), overrides_(overrides) {
    validate(options_);
    options_.threads = requested_threads(options_.threads);
    if (!overrides_.instruction_set) overrides_.instruction_set = chosen_instruction_set();
}

template <class T>
Schur<T> Driver<T>::schur(MatrixView<const T> a) {
    Hessenberg<T> result = on_a_copy(Task::schur, a);
    return {std::move(result.h), std::move(result.q), eigenvalues_, stats_};
}

template <class T>
Hessenberg<T> Driver<T>::hessenberg(MatrixView<const T> a) {
    return on_a_copy(Task::hessenberg, a);
}

template <class T>
Hessenberg<T> Driver<T>::on_a_copy(Task task, MatrixView<const T> a) {
    Monitor monitor(options_, stats_, a.rows());
    const FloatModes modes(FloatModes::standard);
    require_square("a", a);
    Matrix<T> t = MatrixStorage::with_spare_rows<T>(a.rows());
    Matrix<T> q = MatrixStorage::with_spare_rows<T>(a.rows());
    const Real<T> largest = require_finite("a", a);
    prepare(a.rows());
    run({task, MatrixStorage::square_part(t), MatrixStorage::square_part(q), a, largest}, monitor);
    MatrixStorage::drop_spare_rows(t);
    MatrixStorage::drop_spare_rows(q);
    monitor.finish();
    return {std::move(t), std::move(q), stats_};
}

template <class T>
std::span<const Eigenvalue<T>> Driver<T>::in_place(Task task, MatrixView<T> a, MatrixView<T> q) {
    Monitor monitor(options_, stats_, a.rows());
    const FloatModes modes(FloatModes::standard);
    bool is_solved = false;
    if constexpr (!is_complex<T>) {
        is_solved = a.rows() == 2 && task == Task::schur && options_.method == Method::tuned &&
                    !monitor.stop_requested() && solve_order_two(a, q, eigenvalues_);
        if (is_solved) stats_.instruction_set = *overrides_.instruction_set;
    }
    if (!is_solved) solve_in_place(task, a, q, monitor);
    monitor.finish();
    return eigenvalues_;
}

template <class T>
void Driver<T>::solve_in_place(Task task, MatrixView<T> a, MatrixView<T> q, Monitor& monitor) {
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
    prepare(a.rows());
    monitor.throw_if_stopped();
    const Panel<T> q_panel = q_loan_.borrow(q, continues ? Contents::needed : Contents::discarded);
    run({task, a_loan_.borrow(a, Contents::needed), q_panel, {}, largest}, monitor);
    a_loan_.give_back();
    q_loan_.give_back();
}

template <class T>
void Driver<T>::prepare(Index n) {
    eigenvalues_.clear();
    eigenvalues_.reserve(std::size_t(n));
    if (options_.method == Method::tuned) tuned_path(n);
}

template <class T>
TunedPath<T>& Driver<T>::tuned_path(Index n) {
    if (n <= capacity_) return *tuned_;
    // A small solve takes less time than asking hwloc or TBB anything.
    const Tuning tuning = overrides_.tuning ? *overrides_.tuning
                          : n <= Tuning{}.small_order
                              ? Tuning{}
                              : Tuning::for_caches(Topology::of_this_machine().caches());
    const int threads = n >= tuning.threaded_order ? usable_threads(options_.threads) : 1;
    capacity_ = -1;
    tuned_.emplace(kernels_for<T>(*overrides_.instruction_set), tuning, threads, n);
    tuned_->team().meter = overrides_.meter;
    capacity_ = n;
    return *tuned_;
}

template <class T>
void Driver<T>::run(const Problem<T>& problem, Monitor& monitor) {
    using reference::Safeguards;
    monitor.throw_if_stopped();
    if (problem.a.rows == 0) return;
    const bool as_printed = options_.method == Method::paper;
    is_hermitian_ = !as_printed && problem.task != Task::hessenberg &&
                    is_hermitian<T>(problem.source.rows() > 0 ? problem.source : problem.a.view());
    if (options_.method == Method::tuned) {
        tuned_->run(problem, wants_pinning(options_.pinning), monitor, stats_);
    } else {
        run_reference(problem, as_printed ? Safeguards::off : Safeguards::on, monitor, stats_);
    }
    if (is_hermitian_) make_spectrum_real(problem.a.view());
    if (problem.q.rows > 0) require_no_overflow<T>(problem.a.view(), problem.largest);
    if (problem.task != Task::hessenberg) record_eigenvalues(problem.a.view(), problem.exponent);
}

template <class T>
void Driver<T>::record_eigenvalues(MatrixView<const T> t, int exponent) {
    eigenvalues_.resize(std::size_t(t.rows()));
    read_eigenvalues(t, eigenvalues_.data());
    scale(column_major(eigenvalues_.data(), t.rows(), 1), -exponent);
    if (std::all_of(eigenvalues_.begin(), eigenvalues_.end(), is_finite<Eigenvalue<T>>)) return;
    throw Overflow("an eigenvalue is too large for its type; scale the matrix down");
}

template <class T>
Problem<T> Driver<T>::eigenproblem(Task task, MatrixView<const T> a) {
    const Index n = a.rows();
    const Real<T> largest = require_finite("a", a);
    const int exponent = eigenproblem_exponent(largest, n);
    prepare(n);
    balancing_.resize(options_.balance && task == Task::schur ? std::size_t(n) : 0);
    return {task, a_loan_.spare(n), {}, a, scaled(largest, exponent), exponent, balancing_};
}

template <class T>
std::span<const Eigenvalue<T>> Driver<T>::eigvals(MatrixView<const T> a, Task task) {
    Monitor monitor(options_, stats_, a.rows());
    const FloatModes modes(FloatModes::standard);
    require_square("a", a);
    run(eigenproblem(task, a), monitor);
    monitor.finish();
    return eigenvalues_;
}

FRANCIS_INSTANTIATE_CLASS(Driver);

}  // namespace francis
