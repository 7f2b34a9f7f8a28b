#include "qr/double_shift.hpp"

#include "qr/deflation_test.hpp"
#include "qr/refined_shifts.hpp"

namespace francis {
namespace {

/// Sweeps without a deflation before each exceptional shift, and before the deflation test is relaxed.
constexpr Index exceptional_period = 10;
constexpr Index relax_after = 15;

/// Refining pays for the first sweeps after a deflation, and in all but the tiniest blocks.
constexpr Index refined_sweeps = 3;
constexpr Index least_refined_block = 6;

/// A complex block takes both trailing eigenvalues as shifts for this many sweeps, to split off two at a
/// time.
constexpr Index distinct_sweeps = 5;

template <class T>
ShiftPair<T> choose_shifts(const kernels::Table<T>& kernels, kernels::Window<T> w, Range block,
                           Index stalls) {
    if (stalls % exceptional_period != 0) {
        const Block2x2<T> trailing = block_at(w, block.end - 2);
        if constexpr (is_complex<T>) {
            if (stalls <= distinct_sweeps) return eigenvalues_of(trailing);
        } else if (stalls <= refined_sweeps && block.size() >= least_refined_block) {
            return refined(kernels, w, block, trailing_shifts(trailing));
        }
        return trailing_shifts(trailing);
    }
    // A stall can sit at either end of the block, so try them in turn.
    const Index attempt = stalls / exceptional_period;
    return exceptional_shifts<T>(w, attempt % 2 == 1 ? block.end - 1 : block.begin + 2, attempt);
}

}  // namespace

template <class T>
void double_shift_qr(const kernels::Table<T>& kernels, kernels::Window<T> w, Monitor& monitor) {
    std::int64_t sweeps_left = monitor.iterations_left();
    const bool converged = extend_schur_form(kernels, w, w.order, 0, sweeps_left).has_value();
    monitor.count_double_shifts(monitor.iterations_left() - sweeps_left);
    if (!converged) monitor.fail_to_converge();
}

template <class T>
std::optional<Index> extend_schur_form(const kernels::Table<T>& kernels, kernels::Window<T> w, Index end,
                                       Index goal, std::int64_t& sweeps_left) {
    const bool eigenvalues_alone = w.width == w.order;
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
        if (sweeps_left == 0) return std::nullopt;
        --sweeps_left;
        kernels::Bulge<T> bulge = new_bulge(w, block.begin, choose_shifts(kernels, w, block, ++stalls));
        if (eigenvalues_alone) w.order = w.width = block.end;
        kernels.chase(w, bulge, {block.begin, block.end - 1}, nullptr);
        if (stalls >= relax_after) test = DeflationTest<T>::relaxed_for(w, block);
    }
    return end;
}

#define FRANCIS_INSTANTIATE(T)                                                                           \
    template void double_shift_qr(const kernels::Table<T>&, kernels::Window<T>, Monitor&);               \
    template std::optional<Index> extend_schur_form(const kernels::Table<T>&, kernels::Window<T>, Index, \
                                                    Index, std::int64_t&);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
