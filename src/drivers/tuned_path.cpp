#include "drivers/tuned_path.hpp"

#include "balance/orientation.hpp"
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
      scaling_(n),
      block_exponents_(std::size_t(n)),
      window_(table, std::min(n, tuning.small_order), Accumulate::transformations) {
    if (n > tuning.unblocked_order) reduction_.emplace(context_, n);
    if (n > tuning.small_order) qr_.emplace(context_, n);
}

template <class T>
void TunedPath<T>::run(const Problem<T>& problem, bool pin, Monitor& monitor, Statistics& stats) {
    on_team(problem.a.rows, pin, stats, [&](Context<T>& /*context*/) {
        context_.team.for_parts({0, problem.source.cols()}, context_.tuning.product_grain,
                                [&](Range part, int /*member*/) { problem.load(part); });
        if (problem.task == Task::schur) return solve_by_blocks(problem, monitor, stats);
        monitor.begin_block(1);
        if (problem.task == Task::hessenberg_to_schur) return solve_hessenberg(problem, monitor);
        solve_block(problem.task, problem.a, problem.q, problem.largest, monitor);
    });
}

template <class T>
void TunedPath<T>::solve_by_blocks(const Problem<T>& problem, Monitor& monitor, Statistics& stats) {
    const Panel<T> a = problem.a;
    const Panel<T> q = problem.q;
    permutation_.find(a);
    permutation_.apply(a, context_.band(0, a.rows, 1).data);
    const auto blocks = permutation_.blocks();
    stats.balanced =
        !problem.balancing.empty() && scaling_.apply(a, permutation_, problem.balancing, monitor);
    const bool is_reducible = blocks.size() > 1;
    if (is_reducible) set_identity(context_, q);

    double total_cost = 0;
    for (const Range block : blocks) total_cost += cost(block);
    for (const Range block : blocks) {
        if (is_reducible && block.size() == 1) continue;
        const Panel<T> diagonal = a.block(block, block);
        const Panel<T> z = q.rows > 0 ? q.block(block, block) : q;
        const bool has_changed = is_reducible || stats.balanced;
        monitor.begin_block(cost(block) / total_cost);
        solve_block(Task::schur, diagonal, z,
                    has_changed ? largest_magnitude<T>(diagonal.view()) : problem.largest, monitor);
        // One product at the end costs less than half of carrying the other rows and columns through the
        // phases.
        if (is_reducible && z.rows > 0) transform_beside_block(context_, a, block, z, monitor.stop_token());
        monitor.throw_if_stopped();
    }
    if (permutation_.is_identity()) return;
    context_.team.for_parts({0, q.cols}, context_.tuning.product_grain, [&](Range part, int member) {
        permutation_.undo_on_rows(q.columns(part), context_.band(member, q.rows, 1).data);
    });
}

template <class T>
void TunedPath<T>::solve_hessenberg(const Problem<T>& problem, Monitor& monitor) {
    permutation_.split(problem.a);
    const bool underflow = with_scaled_blocks(
        problem.a, problem.largest, permutation_.blocks(), block_exponents_, FloatModes::flush_subnormals,
        monitor, [&] { run_phases(problem.task, problem.a, problem.q, monitor); });
    if (underflow) restore_standard_blocks(problem.a, problem.q);
}

template <class T>
void TunedPath<T>::solve_block(Task task, Panel<T> a, Panel<T> q, Real<T> largest, Monitor& monitor) {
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
        q.rows > 0 ? reduction_->form_q(a, q, monitor) : clear_below_subdiagonal(a);
    }
    if (is_blocked && !iterates) return;
    monitor.enter(reduces && !is_blocked ? Phase::hessenberg : Phase::qr);
    if (a.rows > tuning.small_order)
        return with_large_end_first(a, a.rows, q, [&] { qr_->run(a, q, monitor, true); });

    const Window<T> w = window_.load(a, q.rows > 0 ? Accumulate::transformations : Accumulate::nothing);
    reduces && !is_blocked ? reduce_window(context_.kernels, w, w.order) : copy_conjugate(q, w.z_conjugate());
    if (iterates) {
        monitor.enter(Phase::qr);
        with_large_end_first(w, w.order, w.z_conjugate(),
                             [&] { double_shift_qr(context_.kernels, w, monitor); });
    }
    window_.store(w, a);
    copy_conjugate(w.z_conjugate(), q);
    monitor.report(1);
}

FRANCIS_INSTANTIATE_CLASS(TunedPath);

}  // namespace francis
