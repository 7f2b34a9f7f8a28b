#include "qr/early_deflation.hpp"

#include "hessenberg/window_reduction.hpp"
#include "qr/diagonal_blocks.hpp"
#include "qr/double_shift.hpp"
#include "qr/swap.hpp"

namespace francis {
namespace {

/// Swaps `block` down until it ends at `end`. Returns whether it got there.
template <class T>
bool move_down(const kernels::Table<T>& kernels, Window<T> w, Range block, Index end) {
    while (block.end < end) {
        const Index next = block_starting_at(w, w.order, block.end).size();
        if (!swap_blocks(kernels, w, block.begin, block.size(), next)) return false;
        block = {block.begin + next, block.end + next};
    }
    return true;
}

template <class T>
bool has_converged(Window<T> w, Range block, T coupling, DeflationTest<T> test) {
    Real<T> spike = magnitude(w.z_conjugate()(0, block.begin));
    Real<T> size = magnitude(w(block.begin, block.begin));
    if (block.size() == 2) {
        const ShiftPair<T> pair = eigenvalues_of(block_at(w, block.begin));
        spike = std::max(spike, magnitude(w.z_conjugate()(0, block.begin + 1)));
        size = std::min(magnitude(pair.first), magnitude(pair.second)) + pair.imag;
    }
    return test.is_negligible(coupling * spike, size != 0 ? size : magnitude(coupling));
}

/// Turns the eigenvalues of diagonal blocks into pairs of shifts. A real one waits for the next.
template <class T>
class ShiftList {
public:
    ShiftList(std::vector<ShiftPair<T>>& shifts, Index pairs) : shifts_(shifts), pairs_(pairs) {}

    [[nodiscard]] Index shifts_missing() const { return 2 * (pairs_ - std::ssize(shifts_)); }

    void add(Window<T> w, Range block) {
        const T first = w(block.begin, block.begin);
        if (block.size() == 2) {
            shifts_.push_back(eigenvalues_of(block_at(w, block.begin)));
        } else if (has_unpaired_) {
            shifts_.push_back({unpaired_, first, 0});
            has_unpaired_ = false;
        } else {
            unpaired_ = first;
            has_unpaired_ = true;
        }
    }

    void finish() {
        if (has_unpaired_ && shifts_missing() > 0) shifts_.push_back({unpaired_, unpaired_, 0});
    }

private:
    std::vector<ShiftPair<T>>& shifts_;
    Index pairs_;
    T unpaired_ = 0;
    bool has_unpaired_ = false;
};

}  // namespace

template <class T>
EarlyDeflation<T>::EarlyDeflation(const Context<T>& context, Index n)
    : context_(context), spare_(context.kernels, n, Accumulate::nothing) {}

template <class T>
WindowRows EarlyDeflation<T>::gather_converged(Window<T> w, Index unsolved, T coupling, DeflationTest<T> test,
                                               Index patience) {
    std::int64_t sweeps_left = strict_sweep_budget(w.order);
    // The rows before `untested` wait their turn, and those from there to `kept` have failed.
    Index kept = w.order;
    Index untested = w.order;
    for (Index failures = 0; untested > 0 && failures < patience;) {
        if (untested == unsolved) {
            const Index goal = std::max(Index{0}, unsolved - (patience - failures));
            const auto reached = extend_schur_form(context_.kernels, w, unsolved, goal, sweeps_left);
            if (!reached) break;
            unsolved = *reached;
        }
        const Range candidate = block_ending_at(w, untested);
        untested = candidate.begin;
        failures += candidate.size();
        const Range last{kept - candidate.size(), kept};
        if (move_down(context_.kernels, w, candidate, kept) && has_converged(w, last, coupling, test)) {
            if (last.size() == 2) standardise_at(w, w.order, last.begin, w.z_conjugate().view());
            kept = last.begin;
            failures = 0;
        }
    }
    return {untested, kept};
}

template <class T>
void EarlyDeflation<T>::collect_shifts(Window<T> w, WindowRows rows, Index pairs,
                                       std::vector<ShiftPair<T>>& shifts) {
    // In the order that the iteration finds them, which puts those nearest to convergence first. A choice by
    // any other rule can change its mind at every sweep, and never converge.
    ShiftList<T> list(shifts, pairs);
    for (Index i = rows.untested; i < rows.kept && list.shifts_missing() > 0;
         i = block_starting_at(w, w.order, i).end) {
        list.add(w, block_starting_at(w, w.order, i));
    }
    const Window<T> top = spare_.load_leading(w, rows.untested);
    std::int64_t sweeps_left = strict_sweep_budget(top.order);
    for (Index end = top.order; end > 0 && list.shifts_missing() > 0; end = block_ending_at(top, end).begin) {
        if (!extend_schur_form(context_.kernels, top, end, end - 1, sweeps_left)) break;
        list.add(top, block_ending_at(top, end));
    }
    list.finish();
}

template <class T>
T EarlyDeflation<T>::restore_hessenberg(Window<T> w, Index kept, T coupling) const {
    if (kept == 0) return 0;
    const T head =
        reflect_onto_first(context_.kernels, w, {0, kept}, [&](Index i) { return w.z_conjugate()(0, i); });
    reduce_window(context_.kernels, w, kept);
    return coupling * head;
}

FRANCIS_INSTANTIATE_CLASS(EarlyDeflation);

}  // namespace francis
