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

template <class T>
ShiftPair<T> choose_shifts(const kernels::Table<T>& kernels, kernels::Window<T> w, Range block,
                           Index stalls) {
    if (stalls % exceptional_period != 0) {
        const ShiftPair<T> shifts = trailing_shifts(block_at(w, block.end - 2));
        const bool refine = stalls <= refined_sweeps && block.size() >= least_refined_block;
        return refine ? refined(kernels, w, block, shifts) : shifts;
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
    Index stalls = 0;
    DeflationTest<T> test;
    while (end > goal) {
        const Range block{test.split(w, end, [](Index) {}), end};
        if (block.size() <= 2) {
            if (block.size() == 2) standardise_at(w, w.order, block.begin, w.z());
            end = block.begin;
            stalls = 0;
            test = {};
            continue;
        }
        if (sweeps_left == 0) return std::nullopt;
        --sweeps_left;
        kernels::Bulge<T> bulge = new_bulge(w, block.begin, choose_shifts(kernels, w, block, ++stalls));
        kernels.chase(w, bulge, {block.begin, block.end - 1}, nullptr);
        if (stalls >= relax_after) test = DeflationTest<T>::relaxed_for(w, block);
    }
    return end;
}

template void double_shift_qr(const kernels::Table<float>&, kernels::Window<float>, Monitor&);
template std::optional<Index> extend_schur_form(const kernels::Table<float>&, kernels::Window<float>, Index,
                                                Index, std::int64_t&);
template void double_shift_qr(const kernels::Table<double>&, kernels::Window<double>, Monitor&);
template std::optional<Index> extend_schur_form(const kernels::Table<double>&, kernels::Window<double>, Index,
                                                Index, std::int64_t&);

}  // namespace francis
