#include "qr/early_deflation.hpp"

#include "hessenberg/window_reduction.hpp"
#include "qr/double_shift.hpp"
#include "qr/swap.hpp"

namespace francis {
namespace {

template <class T>
Range block_ending_at(Window<T> w, Index end) {
    return {end >= 2 && w(end - 1, end - 2) != 0 ? end - 2 : end - 1, end};
}

/// Swaps `block` down until it ends at `end`. Returns whether it got there.
template <class T>
bool move_down(const kernels::Table<T>& kernels, Window<T> w, Range block, Index end) {
    while (block.end < end) {
        const Index next = block.end + 1 < end && w(block.end + 1, block.end) != 0 ? 2 : 1;
        if (!swap_blocks(kernels, w, block.begin, block.size(), next)) return false;
        block = {block.begin + next, block.end + next};
    }
    return true;
}

template <class T>
bool has_converged(Window<T> w, Range block, T coupling, DeflationTest<T> test) {
    T spike = std::abs(w.z()(0, block.begin));
    T size = std::abs(w(block.begin, block.begin));
    if (block.size() == 2) {
        const ShiftPair<T> pair = eigenvalues_of(block_at(w, block.begin));
        spike = std::max(spike, std::abs(w.z()(0, block.begin + 1)));
        size = std::min(std::abs(pair.first), std::abs(pair.second)) + pair.imag;
    }
    return test.is_negligible(coupling * spike, size != 0 ? size : std::abs(coupling));
}

/// Appends the eigenvalues of the diagonal blocks in `rows`. A real one waits in `unpaired` for the next.
template <class T>
void pair_up(Window<T> w, Range rows, std::optional<T>& unpaired, std::vector<ShiftPair<T>>& shifts) {
    for (Index end = rows.end; end > rows.begin;) {
        const Range block = block_ending_at(w, end);
        end = block.begin;
        if (block.size() == 2) {
            shifts.push_back(eigenvalues_of(block_at(w, end)));
        } else if (unpaired) {
            shifts.push_back({*std::exchange(unpaired, std::nullopt), w(end, end), 0});
        } else {
            unpaired = w(end, end);
        }
    }
}

}  // namespace

template <class T>
EarlyDeflation<T>::EarlyDeflation(const Context<T>& context, Index n)
    : context_(context), spare_(context.kernels, n, Accumulate::nothing) {}

template <class T>
WindowRows EarlyDeflation<T>::gather_converged(Window<T> w, Index unsolved, T coupling, DeflationTest<T> test) {
    const Index patience = context_.tuning.deflation_patience;
    std::int64_t sweeps_left = default_iteration_limit(w.order);
    // The rows before `untested` wait their turn, and those from there to `kept` have failed.
    Index kept = w.order;
    for (Index untested = w.order, failures = 0; untested > 0 && failures < patience;) {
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
            if (last.size() == 2) standardise_at(w, w.order, last.begin, w.z());
            kept = last.begin;
            failures = 0;
        }
    }
    return {unsolved, kept};
}

template <class T>
void EarlyDeflation<T>::collect_shifts(Window<T> w, WindowRows rows, Index pairs,
                                       std::vector<ShiftPair<T>>& shifts) {
    std::optional<T> unpaired;
    pair_up(w, {rows.unsolved, rows.kept}, unpaired, shifts);
    const Window<T> top = spare_.load_leading(w, rows.unsolved);
    std::int64_t sweeps_left = default_iteration_limit(top.order);
    const Index goal = std::max(Index{0}, rows.kept - 2 * pairs);
    if (const auto reached = extend_schur_form(context_.kernels, top, top.order, goal, sweeps_left)) {
        pair_up(top, {*reached, top.order}, unpaired, shifts);
    }
    if (unpaired) shifts.push_back({*unpaired, *unpaired, 0});

    // The smallest shifts converge slightly faster on random matrices, and are the ones that a matrix graded
    // downwards can deflate.
    const auto size = [](ShiftPair<T> s) { return s.first * s.first + s.second * s.second + 2 * s.imag * s.imag; };
    std::sort(shifts.begin(), shifts.end(), [&](ShiftPair<T> a, ShiftPair<T> b) { return size(a) > size(b); });
    if (std::ssize(shifts) > pairs) shifts.erase(shifts.begin(), shifts.end() - pairs);
}

template <class T>
T EarlyDeflation<T>::restore_hessenberg(Window<T> w, Index kept, T coupling) const {
    if (kept == 0) return 0;
    const T head = reflect_onto_first(context_.kernels, w, {0, kept}, [&](Index i) { return w.z()(0, i); });
    reduce_window(context_.kernels, w, kept);
    return coupling * head;
}

template class EarlyDeflation<float>;
template class EarlyDeflation<double>;

}  // namespace francis
