#include "qr/multishift_qr.hpp"

#include "francis/error.hpp"
#include "qr/double_shift.hpp"
#include "qr/grading.hpp"

namespace francis {
namespace {

/// Iterations without a deflation before each exceptional sweep.
constexpr Index exceptional_sweep_period = 4;

QueueCapacity queue_capacity(const Tuning& tuning, Index n) {
    const QrPlan plan(tuning, n, n);
    const Index per_row =
        std::min(Index(tuning.pending_sweeps * double(plan.bulges)), tuning.pending_reflectors);
    return {.matrix_order = std::min(n, std::max(plan.deflation_window, tuning.small_block)),
            .wavefront_size = plan.chain * plan.steps,
            .wavefronts = per_row * n / (plan.chain * plan.steps) + 1};
}

}  // namespace

template <class T>
MultishiftQr<T>::MultishiftQr(Context<T>& context, Index n)
    : context_(context),
      largest_(context.tuning, n, n),
      queue_(context, n, queue_capacity(context.tuning, n)),
      sweep_(context, queue_, largest_),
      window_(context.kernels, std::max(largest_.deflation_window, context.tuning.small_block),
              Accumulate::transformations),
      deflation_(context, largest_.deflation_window) {
    shifts_.reserve(std::size_t(largest_.bulges));
    if (const Index order = largest_.deflation_window; order > context.tuning.small_window) {
        inner_ = std::make_unique<MultishiftQr>(context, order);
        inner_h_ = {order, order};
    }
}

template <class T>
void MultishiftQr<T>::run(Panel<T> h, Panel<T> q, Monitor& monitor, bool threaded) {
    h_ = h;
    eigenvalues_alone_ = q.rows == 0;
    queue_.run(h, q, monitor, threaded, [&] { iterate(monitor); });
}

template <class T>
void MultishiftQr<T>::iterate(Monitor& monitor) {
    const Tuning& tuning = context_.tuning;
    const Index n = h_.rows;
    Index stalls = 0;
    DeflationTest<T> test;
    for (Index end = n; end > 0;) {
        monitor.report(1 - double(end * end) / double(n * n));
        Range block = trailing_unreduced_block(end, test);
        if (block.size() <= tuning.small_block) {
            solve_small_block(block, monitor);
            end = block.begin;
            stalls = 0;
            test = {};
            continue;
        }

        monitor.count_iteration();
        const QrPlan plan(tuning, n, block.size());
        const auto [deflated, needs_sweep] = deflate_early(block, plan, test);
        end = block.end -= deflated;
        stalls = deflated > 0 ? 0 : stalls + 1;

        if (needs_sweep) {
            if (shifts_.empty() || (stalls > 0 && stalls % exceptional_sweep_period == 0)) {
                use_exceptional_shifts(block, plan.bulges, stalls);
            }
            sweep_.run(h_, block, shifts_, plan);
            monitor.count_sweep(std::ssize(shifts_));
        }
        if (stalls == 0) test = {};
        if (monitor.has_stalled(block.size(), stalls * plan.bulges)) test.relax(h_, block, monitor);
    }
}

template <class T>
Range MultishiftQr<T>::trailing_unreduced_block(Index end, DeflationTest<T> test) {
    return {test.split(h_, end, [&](Index i) { queue_.wait_for({i - 1, i + 1}); }), end};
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
auto MultishiftQr<T>::deflate_early(Range block, const QrPlan& plan, DeflationTest<T> test) -> Deflation {
    const Tuning& tuning = context_.tuning;
    const Range indices{block.end - plan.deflation_window, block.end};
    const Window<T> w = open_window(indices, Accumulate::transformations);
    queue_.announce(block, block.begin);
    shifts_.clear();
    const bool is_large = w.order > tuning.small_window;
    if (is_large && !solve_large_window(w)) return {0, true};

    T& coupling = h_(indices.begin, indices.begin - 1);
    // A large eigenvalue that has converged but is left untested moves up with each window, into smaller and
    // smaller entries, and in the end rounds them away.
    const Index patience = has_graded_diagonal(h_, block) ? w.order : tuning.deflation_patience;
    const WindowRows rows = deflation_.gather_converged(w, is_large ? 0 : w.order, coupling, test, patience);
    const Index deflated = w.order - rows.kept;
    const bool needs_sweep = double(deflated) <= tuning.skip_sweep_fraction * double(w.order) &&
                             block.size() - deflated > tuning.small_block;
    if (needs_sweep) deflation_.collect_shifts(w, rows, plan.bulges, shifts_);
    if (deflated > 0) {
        coupling = deflation_.restore_hessenberg(w, rows.kept, coupling);
        commit_window(w, indices, block);
    }
    return {deflated, needs_sweep};
}

/// A failure or a stall here is not the caller's: the window is dropped, and exceptional shifts change it.
template <class T>
bool MultishiftQr<T>::solve_large_window(Window<T> w) {
    const Panel<T> h = inner_h_.shaped(w.order, w.order);
    window_.store(w, h);
    const Options defaults;
    Statistics stats;
    Monitor monitor(defaults, stats, w.order);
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
    shifts_.clear();
    for (Index b = 0; b < bulges; ++b) {
        const Index row = std::max(block.end - 1 - 2 * b, block.begin + 2);
        shifts_.push_back(exceptional_shifts<T>(h_, row, attempt * bulges + b + 1));
    }
}

template <class T>
Window<T> MultishiftQr<T>::open_window(Range indices, Accumulate accumulate) {
    queue_.wait_for(indices);
    return window_.load(h_.block(indices, indices), accumulate);
}

template <class T>
void MultishiftQr<T>::commit_window(Window<T> w, Range indices, Range block) {
    window_.store(w, h_.block(indices, indices));
    if (w.width > w.order) queue_.publish_accumulated(w, indices, block);
}

FRANCIS_INSTANTIATE_CLASS(MultishiftQr);

}  // namespace francis
