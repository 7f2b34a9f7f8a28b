// The reduction of a pair to Hessenberg-triangular form, by rotations (Moler and Stewart, 1973).
//
// A column of a takes one sweep of rotations from the left, and b one from the right to stay triangular. The
// trailing parts of both take the two sweeps at once, in a single pass. Everything else waits for a panel of
// sweeps (Kågström, Kressner and the Quintana-Ortís, 2008). Each entry still meets just the rotations of the
// unblocked algorithm, so a graded pair loses nothing.
//
// Steel and Vandebril's method reduces b⁻¹a with reflectors. One round of it leaves errors of more than
// twice LAPACK's, and the two rounds that it therefore needs take longer than the rotations.
#pragma once

#include <atomic>
#include <vector>

#include "base/pencil.hpp"
#include "dense/context.hpp"
#include "hessenberg/deferred_rotations.hpp"
#include "hessenberg/tuning.hpp"
#include "threads/monitor.hpp"

namespace francis {

template <class T>
class PencilReduction {
public:
    /// For blocks up to order n. `team` is the context's, or else that team alone.
    PencilReduction(const Context<T>& context, Team& team, PencilReductionTuning tuning, Index n);

    /// Reduces a diagonal block, in which b is triangular, as an equivalence of the whole.
    void reduce(const Pencil<T>& p, Range block, Monitor& monitor);

    /// The same for a block that has a `spike` in the column to its left, which is first turned onto its
    /// first entry.
    void reduce_with_spike(const Pencil<T>& p, Range block, T* spike);

private:
    /// The rotations of one column of a, from `first` on. Indices count from the start of the block.
    struct Sweep {
        Index first;
        /// The rows from `top` and the columns from `leftmost` are rotated now. Both reach a little beyond
        /// what must be, to fill whole tiles.
        Index top;
        Index leftmost;
        Givens<T>* left;
        Givens<T>* right;
        Index sharers;
    };

    /// The column from which a band, or the rotations from the right, are finished.
    struct alignas(64) Front : std::atomic<Index> {};

    /// Rows of the trailing part of b or of a, which one thread takes through a sweep.
    struct Band {
        Range rows;
        bool is_of_b = false;
        Front front{};
    };

    void start(const Pencil<T>& p, Range block, const Monitor* monitor);
    void reduce_panel(Range firsts, T* spike);
    [[nodiscard]] Index on_grid(Index index) const;
    [[nodiscard]] Range panel_from(Index first) const;
    [[nodiscard]] Index sharers_from(Index top) const;
    bool reduce_column(const Sweep& sweep, T* spike);
    bool clear_column(T* column, const Sweep& sweep) const;
    void cut_into_bands(const Sweep& sweep);
    void rotate_trailing(const Sweep& sweep);
    void rotate_band(const Sweep& sweep, std::size_t band);
    void restore_triangle(const Sweep& sweep, Index top, Range columns) const;
    void defer_the_rest(Range firsts, Index top);

    const Context<T>& context_;
    Team& team_;
    PencilReductionTuning tuning_;
    Index tile_;
    Index chunk_;
    Index least_band_;
    Index stride_;
    /// Room for the sweeps of two panels, since one can be deferred. The present ones start at `own_sweeps_`.
    Buffer<Givens<T>> left_;
    Buffer<Givens<T>> right_;
    Index own_sweeps_ = 0;
    std::vector<Band> bands_;
    Index band_count_ = 0;
    Front right_front_{};
    Front next_band_{};
    DeferredRotations<T> deferred_;

    /// Null in a deflation window.
    const Monitor* monitor_ = nullptr;
    Pencil<T> whole_;
    Range block_;
    ColumnView<T> a_;
    ColumnView<T> b_;
};

}  // namespace francis
