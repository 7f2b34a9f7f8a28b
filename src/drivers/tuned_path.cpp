#include "drivers/tuned_path.hpp"

#include "drivers/scaled.hpp"
#include "hessenberg/window_reduction.hpp"
#include "qr/double_shift.hpp"

namespace francis {
namespace {

double cost(Range block) {
    const auto order = double(block.size());
    return order * order * order;
}

}  // namespace

template <class T>
TunedPath<T>::TunedPath(const kernels::Table<T>& table, const Tuning& tuning, int threads, Index n)
    : context_(table, tuning, threads, n),
      permutation_(n),
      window_(table, std::min(n, tuning.small_order), Accumulate::transformations) {
    if (n > tuning.unblocked_order) reduction_.emplace(context_, n);
    if (n > tuning.small_order) qr_.emplace(context_, n);
}

template <class T>
void TunedPath<T>::run(const Problem<T>& problem, bool pin, Monitor& monitor, Statistics& stats) {
    std::optional<Team::Session> session;
    stats.instruction_set = context_.kernels.instruction_set;
    if (problem.a.rows >= context_.tuning.threaded_order) {
        stats.pinned = session.emplace(context_.team, pin).pinned();
        stats.threads = context_.team.size();
    }
    const MatrixView<const T> source = problem.source;
    context_.team.for_parts(
        {0, source.cols()}, context_.tuning.product_grain, [&](Range part, int /*member*/) {
            copy(source.block(0, part.begin, source.rows(), part.size()), problem.a.columns(part));
        });
    if (problem.task == Task::schur) return solve_by_blocks(problem, monitor);
    monitor.begin_block(1);
    solve_block(problem.task, problem.a, problem.q, problem.largest, monitor);
}

template <class T>
void TunedPath<T>::solve_by_blocks(const Problem<T>& problem, Monitor& monitor) {
    const Panel<T> a = problem.a;
    const Panel<T> q = problem.q;
    permutation_.find(a);
    permutation_.apply(context_, a);
    const auto blocks = permutation_.blocks();
    const bool is_reducible = blocks.size() > 1;
    if (is_reducible) set_identity(context_, q);

    double total_cost = 0;
    for (const Range block : blocks) total_cost += cost(block);
    for (const Range block : blocks) {
        if (is_reducible && block.size() == 1) continue;
        const Panel<T> diagonal = a.block(block, block);
        const T largest = is_reducible ? largest_magnitude<T>(diagonal.view()) : problem.largest;
        monitor.begin_block(cost(block) / total_cost);
        solve_block(Task::schur, diagonal, q.block(block, block), largest, monitor);
        if (is_reducible) transform_beside_block(a, block, q.block(block, block), monitor);
    }
    permutation_.undo_on_rows(context_, q);
}

template <class T>
void TunedPath<T>::solve_block(Task task, Panel<T> a, Panel<T> q, T largest, Monitor& monitor) {
    const bool underflow = with_scaling(a, largest, FloatModes::flush_subnormals, monitor,
                                        [&] { run_phases(task, a, q, monitor); });
    if (underflow && task != Task::hessenberg) restore_standard_blocks(a, q);
}

template <class T>
void TunedPath<T>::run_phases(Task task, Panel<T> a, Panel<T> q, Monitor& monitor) {
    const Tuning& tuning = context_.tuning;
    const bool reduces = task != Task::hessenberg_to_schur;
    const bool iterates = task != Task::hessenberg;
    const bool is_blocked = a.rows > tuning.unblocked_order;
    if (reduces && is_blocked) {
        monitor.enter(Phase::hessenberg);
        reduction_->reduce(a, monitor);
        monitor.enter(Phase::form_q);
        reduction_->form_q(a, q, monitor);
    }
    if (is_blocked && !iterates) return;
    monitor.enter(reduces && !is_blocked ? Phase::hessenberg : Phase::qr);
    if (a.rows > tuning.small_order) return qr_->run(a, q, monitor, true);

    const Window<T> w = window_.load(a);
    reduces && !is_blocked ? reduce_window(context_.kernels, w, w.order) : copy(q.view(), w.z());
    if (iterates) {
        monitor.enter(Phase::qr);
        double_shift_qr(context_.kernels, w, monitor);
    }
    window_.store(w, a);
    copy(w.z().view(), q);
    monitor.report(1);
}

/// Applies a diagonal block's Schur vectors z to the rows above it and the columns right of it. One product
/// at the end costs less than half of carrying them through the phases.
template <class T>
void TunedPath<T>::transform_beside_block(Panel<T> a, Range block, Panel<T> z, const Monitor& monitor) {
    context_.team.for_parts({0, block.begin}, Context<T>::band_rows, [&](Range rows, int member) {
        const Panel<T> part = a.block(rows, block);
        if (!monitor.stop_requested() && !is_zero(part)) multiply_right(context_, part, z, member);
    });
    context_.team.for_parts({block.end, a.cols}, Context<T>::band_rows, [&](Range cols, int member) {
        const Panel<T> part = a.block(block, cols);
        if (!monitor.stop_requested() && !is_zero(part)) multiply_left_transposed(context_, part, z, member);
    });
    monitor.throw_if_stopped();
}

template class TunedPath<float>;
template class TunedPath<double>;

}  // namespace francis
