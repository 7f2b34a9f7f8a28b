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
    if (n <= tuning.small_order) return;
    reduction_.emplace(context_, n);
    qr_.emplace(context_, n);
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
    if (is_reducible) set_identity(q);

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
    const bool underflow = with_scaling(a, largest, FloatModes::flush_subnormals, monitor, [&] {
        a.rows <= context_.tuning.small_order ? solve_in_window(task, a, q, monitor)
                                              : solve_large(task, a, q, monitor);
    });
    if (underflow && task != Task::hessenberg) restore_standard_blocks(a, q);
}

template <class T>
void TunedPath<T>::solve_in_window(Task task, Panel<T> a, Panel<T> q, Monitor& monitor) {
    monitor.enter(Phase::hessenberg);
    const Window<T> w = window_.load(a);
    if (task != Task::hessenberg_to_schur) reduce_window(context_.kernels, w, w.order);
    if (task != Task::hessenberg) {
        monitor.enter(Phase::qr);
        solve_within_limit(context_.kernels, w, monitor);
    }
    window_.store(w, a);
    task == Task::hessenberg_to_schur ? multiply_right(context_, q, w.z(), 0) : copy(w.z().view(), q);
    monitor.report(1);
}

template <class T>
void TunedPath<T>::solve_large(Task task, Panel<T> a, Panel<T> q, Monitor& monitor) {
    if (task != Task::hessenberg_to_schur) {
        monitor.enter(Phase::hessenberg);
        reduction_->reduce(a, monitor);
        monitor.enter(Phase::form_q);
        reduction_->form_q(a, q, monitor);
    }
    if (task != Task::hessenberg) {
        monitor.enter(Phase::qr);
        qr_->run(a, q, monitor, true);
    }
}

/// Applies a diagonal block's Schur vectors z to the rows above it and the columns right of it. One product
/// at the end costs less than half of carrying them through the phases.
template <class T>
void TunedPath<T>::transform_beside_block(Panel<T> a, Range block, Panel<T> z, const Monitor& monitor) {
    constexpr Index band = Context<T>::band_rows;
    const Range above{0, block.begin};
    const Range right{block.end, a.cols};
    const Index bands_above = ceil_div(above.size(), band);
    context_.team.for_each(bands_above + ceil_div(right.size(), band), [&](Index k, int member) {
        if (monitor.stop_requested()) return;
        if (k < bands_above) {
            multiply_right(context_, a.block(above.within({k * band, (k + 1) * band}), block), z, member);
        } else {
            const Index first = right.begin + (k - bands_above) * band;
            multiply_left_transposed(context_, a.block(block, right.within({first, first + band})), z,
                                     member);
        }
    });
    monitor.throw_if_stopped();
}

template class TunedPath<float>;
template class TunedPath<double>;

}  // namespace francis
