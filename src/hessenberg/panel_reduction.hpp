// The memory-bound half of the blocked Hessenberg reduction: one panel of reflectors.
#pragma once

#include "dense/householder.hpp"
#include "hessenberg/staircase_pass.hpp"
#include "threads/monitor.hpp"

namespace francis {

template <class T>
class PanelReduction {
public:
    PanelReduction(Context<T>& context, const HessenbergTuning& tuning, Index n, Index widest_panel,
                   Subdiagonal subdiagonal);

    /// Reduces the columns `panel` of the square matrix `a`, and leaves its other columns as they are. The
    /// reflectors go below the subdiagonal, and into `factors`. `scratch` is as large as y and v together.
    /// Returns how many columns it took. If that is not all, z is incomplete.
    Index reduce(ColumnView<T> a, Range panel, const PanelFactors<T>& factors, ColumnView<T> scratch,
                 const Monitor& monitor);

    /// The norm of each column of y.
    [[nodiscard]] const double* y_norms() const { return y_norms_.data(); }

private:
    Householder<T, T> make_reflector(T* x, Index count) const;
    void reflect_from_left(T* column, const PanelFactors<T>& done);
    [[nodiscard]] Index band_height(ColumnView<T> v) const;
    void project(ColumnView<T> v, const T* u, T* x);
    PassRequest<T> prepare_pass(ColumnView<T> a, const PanelFactors<T>& factors, Index k, Index head, T tau);
    [[nodiscard]] bool has_cancelled(const PassRequest<T>& request);
    void skip_pass(const PassRequest<T>& request);
    void pass_over_whole(const PassRequest<T>& request);

    Context<T>& context_;
    HessenbergTuning tuning_;
    Subdiagonal subdiagonal_;
    StaircaseMemory<T> staircase_memory_;
    MatrixBuffer<T> partial_sums_;
    MatrixBuffer<T> projections_;
    Buffer<T> next_;
    /// The multiples of the earlier reflectors that `reflect_from_left` added.
    Buffer<T> multiples_;
    Buffer<T> overlaps_;
    Buffer<T> head_row_;
    Buffer<T> weights_;
    Buffer<double> y_norms_;
};

}  // namespace francis
