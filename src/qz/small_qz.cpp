#include "qz/small_qz.hpp"

#include <tuple>

#include "qz/graded_pencil_sweep.hpp"
#include "qz/infinite.hpp"
#include "qz/pencil_shifts.hpp"
#include "schur_form/diagonal_blocks.hpp"
#include "schur_form/pencil_blocks.hpp"
#include "sweeps/deflation_test.hpp"
#include "sweeps/exact_shifts.hpp"
#include "sweeps/grading.hpp"
#include "sweeps/refined_shifts.hpp"

namespace francis {
namespace {

template <class T>
PencilShifts<T> small_pencil_shifts(const PencilWindow<T>& w, Range block, Index stalls, bool may_take_both) {
    if (stalls % exceptional_period == 0) {
        // A stall can sit at either end of the block, so try them in turn.
        const Index attempt = stalls / exceptional_period;
        return exceptional_pencil_shifts<T>(w.h, w.t, attempt % 2 == 1 ? block.end - 1 : block.begin + 2,
                                            attempt);
    }
    const auto trailing = equivalent_block<T>(w.h, w.t, block.end - 2);
    if (is_turn_of_exact_shifts(stalls)) return exact_shifts(w.h, w.t, block, trailing_shifts(trailing));
    return may_take_both && stalls <= distinct_sweeps ? eigenvalues_of(trailing) : trailing_shifts(trailing);
}

template <class T>
PencilShifts<T> fast_pencil_shifts(const kernels::Table<T>& kernels, const PencilWindow<T>& w, Range block,
                                   Index stalls) {
    const PencilShifts<T> plain = small_pencil_shifts(w, block, stalls, is_complex<T>);
    if (!is_worth_refining(block, stalls)) return plain;
    const auto expand = [&](Range rows, Real<T> real, Real<T> imag) {
        return kernels.expand_pencil_determinant(w, rows, real, imag);
    };
    const auto below = [&](Index j) { return Real<T>(magnitude(over_diagonal<T>(w.h(j + 1, j), w.t, j))); };
    const ShiftPair<T> better =
        refined(expand, block, ShiftPair<T>{T(plain.first), T(plain.second), Real<T>(plain.imag)},
                below(block.end - 2), below(block.end - 3));
    // A quotient can be beyond the range of single precision.
    if (!is_finite(better.first + better.second + better.imag)) return plain;
    return {better.first, better.second, better.imag};
}

}  // namespace

template <class T>
void SmallQz<T>::sweep(const PencilWindow<T>& w, Range block, Index stalls) const {
    if (is_graded(w.h, block) || is_graded(w.t, block)) {
        const PencilShifts<T> shifts = small_pencil_shifts(w, block, stalls, false);
        const kernels::Bulge<T> bulge = graded_pencil_bulge(view_of(w), block.begin, shifts);
        return kernels_.chase_in_pencil_by_rotations(w, bulge, block);
    }
    kernels::Bulge<T> bulge =
        new_pencil_bulge<T>(w.h, w.t, block.begin, fast_pencil_shifts(kernels_, w, block, stalls));
    kernels_.chase_in_pencil(w, bulge, {block.begin, block.end - 1}, nullptr, nullptr);
}

/// Extends the Schur form from row `end` up to row `goal` or further, and returns where it then starts.
/// `may_sweep(block, stalls, test)` is asked before each sweep, and may change the test.
template <class T>
template <class Permit>
std::optional<Index> SmallQz<T>::iterate(PencilWindow<T> w, Index end, Index goal, Extent extent,
                                         const Permit& may_sweep) const {
    const bool eigenvalues_alone = w.z.width == 0 && extent == Extent::diagonal_blocks;
    Index stalls = 0;
    DeflationTest<T> test;
    while (end > goal) {
        const Range block{test.split(w.h, w.t, end, stalls >= slow_sweeps, [](Index) {}), end};
        if (eigenvalues_alone) w.h.order = w.h.width = w.t.order = w.t.width = end;
        if (const auto zero = find_infinite(w.t, block, negligible_beta_); zero && block.size() > 1) {
            split_off_infinite(view_of(w), block, *zero);
        } else if (block.size() <= 2) {
            if (block.size() == 2) standardise_pencil_at(view_of(w), block.begin);
            // Of two real eigenvalues, one may yet be infinite.
            end = block_ending_at(w.h, end).size() == 2 || block.size() == 1 ? block.begin : end;
            stalls = 0;
            test = {};
        } else if (may_sweep(block, stalls, test)) {
            PencilWindow<T> part = w;
            if (eigenvalues_alone) narrow_to(block, part.t);
            const Range own = eigenvalues_alone ? narrow_to(block, part.h) : block;
            sweep(part, own, ++stalls);
        } else {
            return std::nullopt;
        }
    }
    return end;
}

template <class T>
void SmallQz<T>::solve(const PencilWindow<T>& w, Monitor& monitor, Extent extent) const {
    // It never gives up: the monitor throws at the limit.
    std::ignore = iterate(w, w.h.order, 0, extent, [&](Range block, Index stalls, DeflationTest<T>& test) {
        monitor.count_iteration();
        monitor.count_sweep(1);
        if (monitor.has_stalled(block.size(), stalls)) test.relax(w.h, block, monitor);
        return true;
    });
}

template <class T>
std::optional<Index> SmallQz<T>::extend(const PencilWindow<T>& w, Index end, Index goal,
                                        std::int64_t& sweeps_left) const {
    return iterate(w, end, goal, Extent::diagonal_blocks,
                   [&](Range, Index, DeflationTest<T>&) { return sweeps_left-- > 0; });
}

FRANCIS_INSTANTIATE_CLASS(SmallQz);

}  // namespace francis
