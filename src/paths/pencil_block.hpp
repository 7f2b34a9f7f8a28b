// What the tuned path and the reference do alike to one diagonal block of a pair.
#pragma once

#include "base/powers_of_two.hpp"
#include "dense/norms.hpp"
#include "paths/pencil_problem.hpp"
#include "platform/float_modes.hpp"
#include "reference/qz.hpp"
#include "schur_form/diagonal_blocks.hpp"
#include "schur_form/pencil_blocks.hpp"
#include "threads/team.hpp"

namespace francis {

/// Calls `work` with the block of a and that of b each near 1, and subnormal numbers flushed. No phase adds
/// an entry of the block to one outside it, so those keep their scale. `team` may be null.
template <class T, class Work>
void with_unit_block(const Pencil<T>& p, Range block, Team* team, const Work& work) {
    const Pencil<T> own = Pencil<T>{p.a, p.b}.block(block);
    const int a_exponent = exponent_to_unit(largest_in(own.a));
    const int b_exponent = exponent_to_unit(largest_in(own.b));
    const auto scale_both = [&](int sign) {
        constexpr Index columns_at_a_time = 64;
        const auto scale_part = [&](Range part, int /*member*/) {
            scale(own.a.columns(part).view(), sign * a_exponent);
            scale(own.b.columns(part).view(), sign * b_exponent);
        };
        if (team == nullptr) return scale_part({0, block.size()}, 0);
        team->for_parts({0, block.size()}, columns_at_a_time, scale_part);
    };
    scale_both(1);
    {
        const FloatModes modes(FloatModes::flush_subnormals);
        work();
    }
    scale_both(-1);
}

template <class T>
void standardise_pencil(const Pencil<T>& p, Range block) {
    for (Range own{0, block.begin}; own.end < block.end;) {
        own = block_starting_at(p.a, block.end, own.end);
        if (own.size() == 2) standardise_pencil_at(view_of(p), own.begin);
    }
}

/// By the scalar reference, which needs no memory. q and z accumulate.
template <class T>
void run_reference_on_block(PencilTask task, const Pencil<T>& p, Range block, Monitor& monitor) {
    monitor.enter(Phase::hessenberg);
    if (task == PencilTask::schur) reference::make_b_triangular(p, block, monitor);
    if (task != PencilTask::iterate) reference::to_hessenberg_triangular(p, block, monitor);
    if (task == PencilTask::reduce) return;
    monitor.enter(Phase::qr);
    reference::qz(p, block, monitor);
    standardise_pencil(p, block);
}

}  // namespace francis
