#include "qr/double_shift.hpp"

#include "dense/window_buffer.hpp"
#include "qr/graded_sweep.hpp"
#include "sweeps/deflation_test.hpp"
#include "sweeps/exact_shifts.hpp"
#include "sweeps/grading.hpp"
#include "sweeps/refined_shifts.hpp"

namespace francis {
namespace {

template <class T>
ShiftPair<T> plain_shifts(kernels::Window<T> w, Range block, Index stalls) {
    if (stalls % exceptional_period != 0) {
        const ShiftPair<T> shifts = trailing_shifts(block_at(w, block.end - 2));
        return is_turn_of_exact_shifts(stalls) ? exact_shifts(w, block, shifts) : shifts;
    }
    // A stall can sit at either end of the block, so try them in turn.
    const Index attempt = stalls / exceptional_period;
    return exceptional_shifts<T>(w, attempt % 2 == 1 ? block.end - 1 : block.begin + 2, attempt);
}

/// These need fewer sweeps, but aim at eigenvalues of any size, which costs a graded block its small ones.
template <class T>
ShiftPair<T> fast_shifts(const kernels::Table<T>& kernels, kernels::Window<T> w, Range block, Index stalls) {
    const bool takes_both = is_complex<T> && stalls <= distinct_sweeps;
    const ShiftPair<T> shifts =
        takes_both ? eigenvalues_of(block_at(w, block.end - 2)) : plain_shifts(w, block, stalls);
    if (!is_worth_refining(block, stalls)) return shifts;
    const auto expand = [&](Range rows, Real<T> real, Real<T> imag) {
        return kernels.expand_determinant(w, rows, real, imag);
    };
    return refined(expand, block, shifts, magnitude(w(block.end - 1, block.end - 2)),
                   magnitude(w(block.end - 2, block.end - 3)));
}

template <class T>
void sweep(const kernels::Table<T>& kernels, kernels::Window<T> w, Range block, Index stalls) {
    if (is_graded(w, block)) return sweep_graded(kernels, w, block, plain_shifts(w, block, stalls), stalls);
    kernels::Bulge<T> bulge = new_bulge(w, block.begin, fast_shifts(kernels, w, block, stalls));
    kernels.chase(w, bulge, {block.begin, block.end - 1}, nullptr);
}

/// Extends the Schur form from row `end` up to row `goal` or further, and returns where it then starts.
/// `may_sweep(block, stalls, test)` is asked before each sweep, and may change the test.
template <class T, class Permit>
std::optional<Index> iterate(const kernels::Table<T>& kernels, kernels::Window<T> w, Index end, Index goal,
                             Extent extent, const Permit& may_sweep) {
    const bool eigenvalues_alone = w.width == w.order && extent == Extent::diagonal_blocks;
    Index stalls = 0;
    DeflationTest<T> test;
    while (end > goal) {
        const Range block{test.split(w, end, [](Index) {}), end};
        if (block.size() <= 2) {
            if (block.size() == 2) standardise_at(w, w.order, block.begin, w.z_conjugate().view());
            end = block.begin;
            stalls = 0;
            test = {};
            continue;
        }
        if (!may_sweep(block, stalls, test)) return std::nullopt;
        kernels::Window<T> part = w;
        const Range own = eigenvalues_alone ? narrow_to(block, part) : block;
        sweep(kernels, part, own, ++stalls);
    }
    return end;
}

}  // namespace

template <class T>
void double_shift_qr(const kernels::Table<T>& kernels, kernels::Window<T> w, Monitor& monitor,
                     Extent extent) {
    iterate(kernels, w, w.order, 0, extent, [&](Range block, Index stalls, DeflationTest<T>& test) {
        monitor.count_iteration();
        monitor.count_sweep(1);
        if (monitor.has_stalled(block.size(), stalls)) test.relax(w, block, monitor);
        return true;
    });
}

template <class T>
std::optional<Index> extend_schur_form(const kernels::Table<T>& kernels, kernels::Window<T> w, Index end,
                                       Index goal, std::int64_t& sweeps_left) {
    return iterate(kernels, w, end, goal, Extent::diagonal_blocks,
                   [&](Range, Index, DeflationTest<T>&) { return sweeps_left-- > 0; });
}

#define FRANCIS_INSTANTIATE(T)                                                                           \
    template void double_shift_qr(const kernels::Table<T>&, kernels::Window<T>, Monitor&, Extent);       \
    template std::optional<Index> extend_schur_form(const kernels::Table<T>&, kernels::Window<T>, Index, \
                                                    Index, std::int64_t&);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
