// The calls that LAPACK has and the public interface lacks: a Schur form without q, or of an inner block.
#pragma once

#include "calls/decomposition.hpp"
#include "calls/schur.hpp"
#include "paths/beside_block.hpp"
#include "validation/arguments.hpp"

namespace francis::lapack {

template <class T>
class PartialSchur {
public:
    explicit PartialSchur(Engine<T>& engine) : engine_(engine) {}

    /// Takes all the memory that a Hessenberg matrix of order n needs, with room for a copy of it and for the
    /// Schur vectors of an inner block, of the given orders.
    void reserve(Index n, Index copied_order, Index inner_order) {
        Decomposition<T>(engine_).prepare(n);
        if (copied_order > 0) engine_.a_loan().spare(copied_order);
        if (inner_order > 0) engine_.q_loan().spare(inner_order);
    }

    /// It reads nothing below the subdiagonal.
    ColumnView<T> copy_of_hessenberg(ColumnView<T> h) {
        const ColumnView<T> own = engine_.a_loan().spare(h.rows);
        for (Index j = 0; j < h.cols; ++j) {
            T* const end = std::copy_n(h.column(j), std::min(j + 2, h.rows), own.column(j));
            std::fill(end, own.column(j) + h.rows, T{0});
        }
        return own;
    }

    /// For the diagonal blocks alone, `a` may be left scaled.
    void without_q(Task task, ColumnView<T> a, Extent extent) {
        engine_.run(a.rows, [&](Monitor& monitor) {
            const Real<T> largest = require_finite<T>("a", a.view());
            const int exponent = extent == Extent::whole ? 0 : eigenproblem_exponent(largest, a.rows);
            scale(a.view(), exponent);
            Decomposition<T> decomposition(engine_);
            decomposition.prepare(a.rows);
            decomposition.run({.task = task,
                               .a = a,
                               .largest = scaled(largest, exponent),
                               .exponent = exponent,
                               .extent = extent},
                              monitor);
        });
    }

    /// Takes a diagonal block of h to Schur form, as a similarity of the whole. q has the block's
    /// columns, or is empty. Only the block is checked and scaled: balancing can leave any number beside it.
    void of_inner_block(ColumnView<T> h, Range block, ColumnView<T> q) {
        const ColumnView<T> z = engine_.q_loan().spare(block.size());
        make_identity(z);
        SchurCall<T>(engine_).in_place(Task::hessenberg_to_schur, h.block(block, block).view(), z.view());
        engine_.run(h.rows, [&](Monitor& monitor) {
            engine_.on_team(h.rows, [&](Context<T>& context) {
                transform_beside(context, h, block, z, z, monitor);
                context.team.for_parts({0, q.rows}, band_rows, [&](Range rows, int member) {
                    multiply_right(context, q.row_band(rows), z, member);
                });
            });
        });
    }

private:
    Engine<T>& engine_;
};

}  // namespace francis::lapack
