#include "qr/multishift_qr.hpp"

#include "francis/error.hpp"
#include "qr/double_shift.hpp"

namespace francis {
namespace {

/// Iterations without a deflation before each exceptional sweep, and before the deflation test is relaxed.
constexpr Index exceptional_period = 4;
constexpr Index relax_after = 6;

}  // namespace

template <class T>
MultishiftQr<T>::MultishiftQr(Context<T>& context, Index n)
    : context_(context),
      largest_(context.tuning, n, n),
      queue_(context, n),
      sweep_(context.kernels, queue_, largest_),
      window_(context.kernels, std::max(largest_.deflation_window, context.tuning.small_block),
              Accumulate::transformations) {
    shifts_.reserve(std::size_t(largest_.deflation_window));
    if (const Index order = largest_.deflation_window; order > context.tuning.small_window) {
        inner_ = std::make_unique<MultishiftQr>(context, order);
        inner_h_ = {order, order};
    }
}

template <class T>
void MultishiftQr<T>::run(Panel<T> h, Panel<T> q, Monitor& monitor, bool threaded) {
    h_ = h;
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
        const Index deflated = deflate_early(block, plan, test);
        end = block.end -= deflated;
        stalls = deflated > 0 ? 0 : stalls + 1;

        const bool deflating_well =
            double(deflated) > tuning.skip_sweep_fraction * double(plan.deflation_window);
        if (!deflating_well && block.size() > tuning.small_block) {
            if (shifts_.empty() || (stalls > 0 && stalls % exceptional_period == 0)) {
                use_exceptional_shifts(block, plan.bulges, stalls);
            }
            sweep_.run(h_, block, shifts_, plan);
            monitor.count_sweep(std::ssize(shifts_));
        }
        test = stalls >= relax_after ? DeflationTest<T>::relaxed_for(h_, block) : DeflationTest<T>{};
    }
}

template <class T>
Range MultishiftQr<T>::trailing_unreduced_block(Index end, DeflationTest<T> test) {
    return {test.split(h_, end, [&](Index i) { queue_.wait_for({i - 1, i + 1}); }), end};
}

template <class T>
void MultishiftQr<T>::solve_small_block(Range block, Monitor& monitor) {
    if (block.size() == 1) return;
    const Window<T> w = open_window(block);
    solve_within_limit(context_.kernels, w, monitor);
    commit_window(w, block);
}

/// Returns how many eigenvalues left the end of the block, and keeps shifts for the next sweep.
template <class T>
Index MultishiftQr<T>::deflate_early(Range block, const QrPlan& plan, DeflationTest<T> test) {
    const auto& kernels = context_.kernels;
    const Range indices{block.end - plan.deflation_window, block.end};
    const Window<T> w = open_window(indices);
    queue_.announce(block, block.begin);
    shifts_.clear();
    if (!solve_deflation_window(w)) return 0;

    T& coupling = h_(indices.begin, indices.begin - 1);
    const Index deflated = gather_converged(kernels, w, coupling, test, context_.tuning.deflation_patience);
    collect_shifts(w, w.order - deflated, plan.bulges, shifts_);
    if (deflated > 0) {
        coupling = restore_hessenberg(kernels, w, w.order - deflated, coupling);
        commit_window(w, indices);
    }
    return deflated;
}

/// A failure here is not the caller's: the window is dropped, and exceptional shifts change it.
template <class T>
bool MultishiftQr<T>::solve_deflation_window(Window<T> w) {
    if (w.order <= context_.tuning.small_window) {
        return double_shift_qr(context_.kernels, w, default_iteration_limit(w.order)).converged;
    }
    const Panel<T> h = inner_h_.shaped(w.order, w.order);
    window_.store(w, h);
    const Options defaults;
    Statistics unused;
    Monitor monitor(defaults, unused, w.order);
    try {
        inner_->run(h, w.z(), monitor, false);
    } catch (const NoConvergence&) {
        return false;
    }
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
Window<T> MultishiftQr<T>::open_window(Range indices) {
    queue_.wait_for(indices);
    return window_.load(h_.block(indices, indices));
}

template <class T>
void MultishiftQr<T>::commit_window(Window<T> w, Range indices) {
    const Panel<T> z{queue_.reserve(), w.order, w.order, padded_stride<T>(w.order)};
    copy(w.z().view(), z);
    window_.store(w, h_.block(indices, indices));
    queue_.publish({.window = indices, .z = z});
}

template class MultishiftQr<float>;
template class MultishiftQr<double>;

}  // namespace francis
