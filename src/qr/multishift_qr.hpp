// The QR iteration for large Hessenberg matrices: early deflation and chains of bulges in turn.
#pragma once

#include <memory>

#include "qr/early_deflation.hpp"
#include "sweeps/chain_sweep.hpp"

namespace francis {

/// A bulge in one matrix, for a `BulgeChain`.
template <class T>
struct MatrixChaser {
    static constexpr std::size_t sides = 1;
    using Shifts = ShiftPair<T>;

    static kernels::Bulge<T> introduce(const std::array<Window<T>, 1>& w, Shifts shifts) {
        return new_bulge(w[0], 0, shifts);
    }

    static void chase(const kernels::Table<T>& table, const std::array<Window<T>, 1>& w,
                      kernels::Bulge<T>& bulge, Range steps,
                      const std::array<kernels::Reflector<T>*, 1>& logs) {
        table.chase(w[0], bulge, steps, logs[0]);
    }
};

template <class T>
class MultishiftQr {
public:
    /// For matrices up to order n.
    MultishiftQr(Context<T>& context, const QrTuning& tuning, Index n);

    /// Overwrites the Hessenberg matrix `h` with its standard Schur form zᴴ h z, and `q` with q z.
    /// With an empty q only the given `extent` of it comes out right.
    void run(ColumnView<T> h, ColumnView<T> q, Monitor& monitor, bool is_threaded,
             Extent extent = Extent::diagonal_blocks);

private:
    struct Deflation {
        Index deflated;
        bool needs_sweep;
    };

    void iterate(Monitor& monitor);
    Range trailing_unreduced_block(Index end, DeflationTest<T> test);
    void solve_small_block(Range block, Monitor& monitor);
    Deflation deflate_early(Range block, const QrPlan& plan, DeflationTest<T> test, const Monitor& monitor);
    bool solve_large_window(Window<T> w, const Monitor& outer);
    void use_exceptional_shifts(Range block, Index bulges, Index attempt);
    Window<T> open_window(Range indices, Accumulate accumulate);
    void commit_window(Window<T> w, Range indices, Range block);

    Context<T>& context_;
    QrTuning tuning_;
    QrPlan largest_;
    WindowUpdates<T> updates_;
    ChainSweep<T, MatrixChaser<T>> sweep_;
    WindowBuffer<T> window_;
    EarlyDeflation<T> deflation_;
    ShiftList<T> shifts_;
    /// For deflation windows that are not small themselves.
    std::unique_ptr<MultishiftQr> inner_;
    MatrixBuffer<T> inner_h_;
    ColumnView<T> h_;
    bool eigenvalues_alone_ = false;
};

}  // namespace francis
