#include "paths/tuned_path.hpp"

#include <cassert>

#include "balance/orientation.hpp"
#include "dense/norms.hpp"
#include "dense/stoppable_passes.hpp"
#include "hessenberg/window_reduction.hpp"
#include "paths/beside_block.hpp"
#include "paths/scaled.hpp"
#include "qr/double_shift.hpp"

namespace francis {
namespace {

double cost(Range block) {
    const auto order = double(block.size());
    return order * order * order;
}

}  // namespace

template <class T>
TunedPath<T>::TunedPath(Context<T>& context, const PathTuning& tuning, const HessenbergTuning& hessenberg,
                        const QrTuning& qr, Index n)
    : context_(context),
      tuning_(tuning),
      permutation_(n),
      scaling_(n),
      block_exponents_(std::size_t(n)),
      window_(context.kernels, std::min(n, tuning.small_order), Accumulate::transformations) {
    if (n > tuning.unblocked_order) {
        pivot_order_.emplace(n);
        reduction_.emplace(context, hessenberg, n);
    }
    if (n > tuning.small_order) qr_.emplace(context, qr, n);
}

template <class T>
void TunedPath<T>::run(const Problem<T>& problem, Monitor& monitor, Statistics& stats) {
    assert(problem.a.rows <= std::ssize(block_exponents_));
    extent_ = problem.extent;
    for_parts_until_stopped(context_, {0, problem.source.cols()}, monitor,
                            [&](Range part, int /*member*/) { problem.load(part); });
    if (problem.task == Task::schur) return solve_by_blocks(problem, monitor, stats);
    monitor.begin_block(1);
    if (problem.task == Task::hessenberg_to_schur) return solve_hessenberg(problem, monitor);
    solve_block(problem.task, problem.a, problem.q, problem.largest, monitor);
}

template <class T>
void TunedPath<T>::solve_by_blocks(const Problem<T>& problem, Monitor& monitor, Statistics& stats) {
    const ColumnView<T> a = problem.a;
    const ColumnView<T> q = problem.q;
    permutation_.find(a);
    permutation_.apply(a, context_.band(0, a.rows, 1).data);
    const auto blocks = permutation_.blocks();
    stats.balanced =
        !problem.balancing.empty() && scaling_.apply(a, permutation_, problem.balancing, monitor);
    const bool is_reducible = blocks.size() > 1;
    if (is_reducible) set_identity(context_, q, monitor);

    double total_cost = 0;
    for (const Range block : blocks) total_cost += cost(block);
    for (const Range block : blocks) {
        if (is_reducible && block.size() == 1) continue;
        const ColumnView<T> diagonal = a.block(block, block);
        const ColumnView<T> z = q.rows > 0 ? q.block(block, block) : is_reducible ? spare_z(block.size()) : q;
        const bool has_changed = is_reducible || stats.balanced;
        monitor.begin_block(cost(block) / total_cost);
        solve_block(Task::schur, diagonal, z, has_changed ? largest_in(diagonal) : problem.largest, monitor);
        // One product at the end costs less than half of carrying the other rows and columns through the
        // phases.
        if (is_reducible && z.rows > 0) transform_beside(context_, a, block, z, z, monitor);
        monitor.throw_if_stopped();
    }
    undo_on_rows(permutation_, q);
}

/// The rest of t needs the Schur vectors of a diagonal block, even if the caller does not.
template <class T>
ColumnView<T> TunedPath<T>::spare_z(Index order) {
    if (extent_ == Extent::diagonal_blocks) return {};
    spare_z_.reserve(order, order);
    return spare_z_.shaped(order, order);
}

template <class T>
void TunedPath<T>::undo_on_rows(const Permutation& permutation, ColumnView<T> q) {
    if (permutation.is_identity()) return;
    context_.team.for_parts({0, q.cols}, context_.tuning.product_grain, [&](Range part, int member) {
        permutation.undo_on_rows(q.columns(part), context_.band(member, q.rows, 1).data);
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
void TunedPath<T>::solve_block(Task task, ColumnView<T> a, ColumnView<T> q, Real<T> largest,
                               Monitor& monitor) {
    const bool underflow = with_scaling(a, largest, FloatModes::flush_subnormals, monitor,
                                        [&] { run_phases(task, a, q, monitor); });
    if (underflow && task != Task::hessenberg) restore_standard_blocks(a, q);
}

/// A Hessenberg form that the caller asked for keeps its order: the first column of its q is the identity's.
template <class T>
void TunedPath<T>::reduce_in_panels(Task task, ColumnView<T> a, ColumnView<T> q, Monitor& monitor) {
    const bool pivots = task == Task::schur;
    monitor.enter(Phase::hessenberg);
    if (pivots) {
        pivot_order_->find(a, context_.team);
        pivot_order_->apply(a, context_.band(0, a.rows, 1).data);
    }
    reduction_->reduce(a, monitor);
    monitor.enter(Phase::form_q);
    if (q.rows == 0) return clear_below_subdiagonal(a);
    reduction_->form_q(a, q, monitor);
    if (pivots) undo_on_rows(*pivot_order_, q);
}

template <class T>
void TunedPath<T>::run_phases(Task task, ColumnView<T> a, ColumnView<T> q, Monitor& monitor) {
    const bool reduces = task != Task::hessenberg_to_schur;
    if (reduces && a.rows <= tuning_.unblocked_order) return finish_in_window(task, true, a, q, monitor);
    if (reduces) reduce_in_panels(task, a, q, monitor);
    if (task == Task::hessenberg) return;
    if (a.rows <= tuning_.small_order) return finish_in_window(task, false, a, q, monitor);
    monitor.enter(Phase::qr);
    with_large_end_first(a, a.rows, q, [&] { qr_->run(a, q, monitor, true, extent_); });
}

/// Unless it `reduces`, a is Hessenberg and q holds the transformations so far.
template <class T>
void TunedPath<T>::finish_in_window(Task task, bool reduces, ColumnView<T> a, ColumnView<T> q,
                                    Monitor& monitor) {
    monitor.enter(reduces ? Phase::hessenberg : Phase::qr);
    const Window<T> w = window_.load(a, q.rows > 0 ? Accumulate::transformations : Accumulate::nothing);
    if (reduces) {
        reduce_window(context_.kernels, w, w.order);
    } else {
        copy_conjugate(q, w.z_conjugate());
    }
    if (task != Task::hessenberg) {
        monitor.enter(Phase::qr);
        with_large_end_first(w, w.order, w.z_conjugate(),
                             [&] { double_shift_qr(context_.kernels, w, monitor, extent_); });
    }
    window_.store(w, a);
    copy_conjugate(w.z_conjugate(), q);
    monitor.report(1);
}

FRANCIS_INSTANTIATE_CLASS(TunedPath);

}  // namespace francis
