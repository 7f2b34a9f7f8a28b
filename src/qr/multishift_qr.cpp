#include "qr/multishift_qr.hpp"

#include "francis/error.hpp"
#include "qr/double_shift.hpp"
#include "sweeps/grading.hpp"

namespace francis {

template <class T>
MultishiftQr<T>::MultishiftQr(Context<T>& context, const QrTuning& tuning, Index n)
    : context_(context),
      tuning_(tuning),
      largest_(tuning, n, n),
      updates_(context, n, update_capacity(tuning, n, 1)),
      sweep_(context, tuning, updates_, largest_),
      window_(context.kernels, std::max(largest_.deflation_window, tuning.small_block),
              Accumulate::transformations),
      deflation_(context, tuning, largest_.deflation_window),
      shifts_(largest_.bulges) {
    if (const Index order = largest_.deflation_window; order > tuning.small_window) {
        inner_ = std::make_unique<MultishiftQr>(context, tuning, order);
        inner_h_ = {order, order};
    }
}

template <class T>
void MultishiftQr<T>::run(ColumnView<T> h, ColumnView<T> q, Monitor& monitor, bool is_threaded,
                          Extent extent) {
    h_ = h;
    eigenvalues_alone_ = q.rows == 0 && extent == Extent::diagonal_blocks;
    updates_.run(similarity_targets(h, q), eigenvalues_alone_ ? Extent::diagonal_blocks : Extent::whole,
                 monitor, is_threaded, [&] { iterate(monitor); });
}

template <class T>
void MultishiftQr<T>::iterate(Monitor& monitor) {
    const Index n = h_.rows;
    Index stalls = 0;
    DeflationTest<T> test;
    for (Index end = n; end > 0;) {
        monitor.report(1 - double(end * end) / double(n * n));
        Range block = trailing_unreduced_block(end, test);
        if (block.size() <= tuning_.small_block) {
            solve_small_block(block, monitor);
            end = block.begin;
            stalls = 0;
            test = {};
            continue;
        }

        monitor.count_iteration();
        const QrPlan plan(tuning_, n, block.size());
        const auto [deflated, needs_sweep] = deflate_early(block, plan, test, monitor);
        end = block.end -= deflated;
        stalls = deflated > 0 ? 0 : stalls + 1;

        if (needs_sweep) {
            if (shifts_.pairs().empty() || (stalls > 0 && stalls % exceptional_sweep_period == 0)) {
                use_exceptional_shifts(block, plan.bulges, stalls);
            }
            sweep_.run({h_}, block, shifts_.pairs(), plan);
            monitor.count_sweep(std::ssize(shifts_.pairs()));
        }
        if (stalls == 0) test = {};
        if (monitor.has_stalled(block.size(), stalls * plan.bulges)) test.relax(h_, block, monitor);
    }
}

template <class T>
Range MultishiftQr<T>::trailing_unreduced_block(Index end, DeflationTest<T> test) {
    return {test.split(h_, end, [&](Index i) { updates_.wait_for({i - 1, i + 1}); }), end};
}

template <class T>
void MultishiftQr<T>::solve_small_block(Range block, Monitor& monitor) {
    if (block.size() == 1) return;
    const Window<T> w =
        open_window(block, eigenvalues_alone_ ? Accumulate::nothing : Accumulate::transformations);
    double_shift_qr(context_.kernels, w, monitor);
    commit_window(w, block, block);
}

/// If a sweep is to follow, this leaves its shifts in `shifts_`.
template <class T>
auto MultishiftQr<T>::deflate_early(Range block, const QrPlan& plan, DeflationTest<T> test,
                                    const Monitor& monitor) -> Deflation {
    const Range indices{block.end - plan.deflation_window, block.end};
    const Window<T> w = open_window(indices, Accumulate::transformations);
    updates_.announce(block, block.begin);
    shifts_.start(plan.bulges);
    const bool is_large = w.order > tuning_.small_window;
    if (is_large && !solve_large_window(w, monitor)) return {0, true};

    T& coupling = h_(indices.begin, indices.begin - 1);
    // A large eigenvalue that has converged but is left untested moves up with each window, into smaller and
    // smaller entries, and in the end rounds them away.
    const Index patience = has_graded_diagonal(h_, block) ? w.order : tuning_.deflation_patience;
    const WindowRows rows = deflation_.gather_converged(w, is_large ? 0 : w.order, coupling, test, patience);
    const Index deflated = w.order - rows.kept;
    const bool needs_sweep = double(deflated) <= tuning_.skip_sweep_fraction * double(w.order) &&
                             block.size() - deflated > tuning_.small_block;
    if (needs_sweep) deflation_.take_tested_shifts(w, rows, shifts_);
    updates_.run_errands(Index{needs_sweep} + Index{deflated > 0}, [&](Index errand, int /*member*/) {
        if (errand == 0 && deflated > 0) {
            coupling = deflation_.restore_hessenberg(w, rows.kept, coupling);
        } else {
            deflation_.find_other_shifts(shifts_);
        }
    });
    if (deflated > 0) commit_window(w, indices, block);
    return {deflated, needs_sweep};
}

/// A failure or a stall here is not the caller's: the window is dropped, and exceptional shifts change it.
template <class T>
bool MultishiftQr<T>::solve_large_window(Window<T> w, const Monitor& outer) {
    const ColumnView<T> h = inner_h_.shaped(w.order, w.order);
    window_.store(w, h);
    const Options passing_on_stops{
        .progress = [&outer](const Progress& /*own*/) { outer.throw_if_stopped(); }};
    Statistics stats;
    Monitor monitor(passing_on_stops, stats, w.order);
    try {
        inner_->run(h, w.z_conjugate(), monitor, false);
    } catch (const NoConvergence&) {
        return false;
    }
    if (stats.relaxed_deflations > 0) return false;
    conjugate_entries(w.z_conjugate());
    context_.kernels.transpose(h, w.h_transposed());
    return true;
}

template <class T>
void MultishiftQr<T>::use_exceptional_shifts(Range block, Index bulges, Index attempt) {
    shifts_.start(bulges);
    for (Index b = 0; b < bulges; ++b) {
        const Index row = std::max(block.end - 1 - 2 * b, block.begin + 2);
        shifts_.add(exceptional_shifts<T>(h_, row, attempt * bulges + b + 1));
    }
}

template <class T>
Window<T> MultishiftQr<T>::open_window(Range indices, Accumulate accumulate) {
    updates_.wait_for(indices);
    return window_.load(h_.block(indices, indices), accumulate);
}

template <class T>
void MultishiftQr<T>::commit_window(Window<T> w, Range indices, Range block) {
    window_.store(w, h_.block(indices, indices));
    if (w.width > w.order) updates_.publish_accumulated(w.z_conjugate(), indices, block);
}

FRANCIS_INSTANTIATE_CLASS(MultishiftQr);

}  // namespace francis
