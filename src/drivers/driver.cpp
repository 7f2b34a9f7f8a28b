#include "drivers/driver.hpp"

#include <limits>

#include "drivers/matrix_storage.hpp"
#include "drivers/reference_path.hpp"
#include "drivers/validate.hpp"
#include "qr/shifts.hpp"
#include "runtime/dispatch.hpp"
#include "runtime/thread_count.hpp"

namespace francis {
namespace {

/// The paper's method leaves 2×2 blocks as they come, at any magnitude.
template <class T>
std::array<Eigenvalue<T>, 2> eigenvalues_of_any_block(Panel<T> t, Index i) {
    std::array<T, 4> entries{t(i, i), t(i + 1, i), t(i, i + 1), t(i + 1, i + 1)};
    const MatrixView<T> block = column_major(entries.data(), 2, 2);
    const int exponent = scaling_exponent(largest_magnitude<T>(block));
    scale(block, exponent);
    const auto [first, second, imag] = eigenvalues_of(block_at(block, 0));
    return {{{std::scalbn(first, -exponent), std::scalbn(imag, -exponent)},
             {std::scalbn(second, -exponent), 0 - std::scalbn(imag, -exponent)}}};
}

template <class T>
void read_eigenvalues(Panel<T> t, bool blocks_are_standard, std::vector<Eigenvalue<T>>& eigenvalues) {
    for (Index i = 0; i < t.rows; ++i) {
        if (i + 1 == t.rows || t(i + 1, i) == 0) {
            eigenvalues.emplace_back(t(i, i));
            continue;
        }
        const T imag = std::sqrt(std::abs(t(i, i + 1))) * std::sqrt(std::abs(t(i + 1, i)));
        const auto pair = blocks_are_standard
                              ? std::array<Eigenvalue<T>, 2>{{{t(i, i), imag}, {t(i, i), -imag}}}
                              : eigenvalues_of_any_block(t, i);
        eigenvalues.insert(eigenvalues.end(), pair.begin(), pair.end());
        ++i;
    }
}

/// No entry of the result exceeds the Frobenius norm, so only a huge input needs a look.
template <class T>
void require_no_overflow(const Problem<T>& problem) {
    if (problem.largest < std::numeric_limits<T>::max() / T(2 * problem.a.rows + 1)) return;
    if (std::isfinite(largest_magnitude<T>(problem.a.view()))) return;
    throw Overflow("an entry of the result is too large for its type; scale the matrix down");
}

}  // namespace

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
    const T largest = require_finite("a", a);
    prepare(a.rows());
    run({task, MatrixStorage::square_part(t), MatrixStorage::square_part(q), a, largest}, monitor);
    MatrixStorage::drop_spare_rows(t);
    MatrixStorage::drop_spare_rows(q);
    monitor.finish();
    return {std::move(t), std::move(q), stats_};
}

template <class T>
std::span<const Eigenvalue<T>> Driver<T>::in_place(Task task, MatrixView<T> a, MatrixView<T> q) {
    using Contents = typename ColumnMajorLoan<T>::Contents;
    Monitor monitor(options_, stats_, a.rows());
    const FloatModes modes(FloatModes::standard);
    const bool continues = task == Task::hessenberg_to_schur;
    require_square(continues ? "h" : "a", a);
    require_order("q", q, a.rows());
    require_separate_storage(a, q);
    const T largest = require_finite<T>(continues ? "h" : "a", a);
    if (continues) {
        require_hessenberg(a);
        require_finite<T>("q", q);
    }
    prepare(a.rows());
    monitor.throw_if_stopped();
    const Panel<T> q_panel = q_loan_.borrow(q, continues ? Contents::needed : Contents::discarded);
    run({task, a_loan_.borrow(a, Contents::needed), q_panel, {}, largest}, monitor);
    a_loan_.give_back();
    q_loan_.give_back();
    monitor.finish();
    return eigenvalues_;
}

template <class T>
void Driver<T>::prepare(Index n) {
    eigenvalues_.clear();
    eigenvalues_.reserve(std::size_t(n));
    if (options_.method != Method::tuned || n <= capacity_) return;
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
}

template <class T>
void Driver<T>::run(const Problem<T>& problem, Monitor& monitor) {
    using reference::Safeguards;
    monitor.throw_if_stopped();
    if (problem.a.rows == 0) return;
    const bool as_printed = options_.method == Method::paper;
    if (options_.method == Method::tuned) {
        tuned_->run(problem, wants_pinning(options_.pinning), monitor, stats_);
    } else {
        run_reference(problem, as_printed ? Safeguards::off : Safeguards::on, monitor);
    }
    require_no_overflow(problem);
    if (problem.task != Task::hessenberg) read_eigenvalues(problem.a, !as_printed, eigenvalues_);
}

template class Driver<float>;
template class Driver<double>;

}  // namespace francis
