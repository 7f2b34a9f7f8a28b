#include "qr/early_deflation.hpp"

#include "hessenberg/window_reduction.hpp"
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

}  // namespace

template <class T>
Index gather_converged(const kernels::Table<T>& kernels, Window<T> w, T coupling, DeflationTest<T> test,
                       Index patience) {
    // The rows before `untested` wait their turn, and those from there to `kept` have failed. The QR
    // iteration tends to leave converged eigenvalues last, so few of them lie beyond many failures.
    Index kept = w.order;
    for (Index untested = w.order, failures = 0; untested > 0 && failures < patience;) {
        const Range candidate = block_ending_at(w, untested);
        untested = candidate.begin;
        failures += candidate.size();
        const Range last{kept - candidate.size(), kept};
        if (move_down(kernels, w, candidate, kept) && has_converged(w, last, coupling, test)) {
            if (last.size() == 2) standardise_at(w, w.order, last.begin, w.z());
            kept = last.begin;
            failures = 0;
        }
    }
    return w.order - kept;
}

template <class T>
void collect_shifts(Window<T> w, Index kept, Index pairs, std::vector<ShiftPair<T>>& shifts) {
    Index unpaired = -1;
    for (Index end = kept; end > 0;) {
        const Range block = block_ending_at(w, end);
        end = block.begin;
        if (block.size() == 2) {
            shifts.push_back(eigenvalues_of(block_at(w, end)));
        } else if (unpaired < 0) {
            unpaired = end;
        } else {
            shifts.push_back({w(unpaired, unpaired), w(end, end), 0});
            unpaired = -1;
        }
    }
    if (unpaired >= 0) shifts.push_back({w(unpaired, unpaired), w(unpaired, unpaired), 0});

    // The smallest shifts converge slightly faster on random matrices, and are the ones that a matrix graded
    // downwards can deflate.
    const auto size = [](ShiftPair<T> s) { return s.first * s.first + s.second * s.second + 2 * s.imag * s.imag; };
    std::sort(shifts.begin(), shifts.end(), [&](ShiftPair<T> a, ShiftPair<T> b) { return size(a) > size(b); });
    if (std::ssize(shifts) > pairs) shifts.erase(shifts.begin(), shifts.end() - pairs);
}

template <class T>
T restore_hessenberg(const kernels::Table<T>& kernels, Window<T> w, Index kept, T coupling) {
    if (kept == 0) return 0;
    const T head = reflect_onto_first(kernels, w, {0, kept}, [&](Index i) { return w.z()(0, i); });
    reduce_window(kernels, w, kept);
    return coupling * head;
}

template Index gather_converged(const kernels::Table<float>&, Window<float>, float, DeflationTest<float>,
                                Index);
template Index gather_converged(const kernels::Table<double>&, Window<double>, double, DeflationTest<double>,
                                Index);
template void collect_shifts(Window<float>, Index, Index, std::vector<ShiftPair<float>>&);
template void collect_shifts(Window<double>, Index, Index, std::vector<ShiftPair<double>>&);
template float restore_hessenberg(const kernels::Table<float>&, Window<float>, Index, float);
template double restore_hessenberg(const kernels::Table<double>&, Window<double>, Index, double);

}  // namespace francis
