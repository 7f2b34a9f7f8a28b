// The QZ iteration for a Hessenberg-triangular pair: early deflation and chains of bulges in turn.
#pragma once

#include "qz/pencil_deflation.hpp"
#include "qz/pencil_shifts.hpp"
#include "qz/tuning.hpp"
#include "sweeps/chain_sweep.hpp"

namespace francis {

/// A bulge in a pair, for a `BulgeChain`.
template <class T>
struct PencilChaser {
    static constexpr std::size_t sides = 2;
    using Shifts = PencilShifts<T>;

    static kernels::Bulge<T> introduce(const std::array<Window<T>, 2>& w, Shifts shifts) {
        return new_pencil_bulge<T>(w[0], w[1], 0, shifts);
    }

    static void chase(const kernels::Table<T>& table, const std::array<Window<T>, 2>& w,
                      kernels::Bulge<T>& bulge, Range steps,
                      const std::array<kernels::Reflector<T>*, 2>& logs) {
        table.chase_in_pencil({w[0], w[1], {}}, bulge, steps, logs[0], logs[1]);
    }
};

template <class T>
class MultishiftQz {
public:
    /// For pairs up to order n.
    MultishiftQz(Context<T>& context, const QzTuning& tuning, PencilReductionTuning reduction, Index n);

    /// Takes the diagonal `block`, whose entries are near 1 or less, to Schur form. Only the given `extent`
    /// comes out right, which must be the whole if there is a q or a z. An entry on the diagonal of b that is
    /// at most `negligible_beta` is an infinite eigenvalue.
    void run(const Pencil<T>& p, Range block, Real<T> negligible_beta, Extent extent, Monitor& monitor);

private:
    struct Deflation {
        Index deflated;
        bool needs_sweep;
    };

    void iterate(Range whole, Monitor& monitor);
    [[nodiscard]] bool has_graded_diagonals(Range block) const;
    [[nodiscard]] bool is_small(Range block) const;
    void solve_small_block(Range block, Monitor& monitor);
    void deflate_infinite(Range block, Index zero);
    Deflation deflate_early(Range block, const QrPlan& plan, DeflationTest<T> test);
    void use_exceptional_shifts(Range block, Index bulges, Index attempt);
    PencilWindow<T> open_window(Range indices, Accumulate accumulate = Accumulate::transformations);
    void commit_window(const PencilWindow<T>& w, Range indices, Range block);
    [[nodiscard]] SmallQz<T> small_solver() const { return {context_.kernels, negligible_beta_}; }

    Context<T>& context_;
    QrTuning tuning_;
    Index rising_window_;
    Index small_order_;
    Index even_block_;
    QrPlan largest_;
    WindowUpdates<T> updates_;
    ChainSweep<T, PencilChaser<T>> sweep_;
    PencilBuffer<T> window_;
    PencilDeflation<T> deflation_;
    ShiftList<Widened<T>> shifts_;
    Pencil<T> p_;
    bool is_small_pair_ = false;
    Real<T> negligible_beta_ = 0;
    Extent extent_ = Extent::whole;
};

}  // namespace francis
