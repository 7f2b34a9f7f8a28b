// The memory-bound half of the blocked Hessenberg reduction: one panel of reflectors.
#pragma once

#include "hessenberg/staircase_pass.hpp"
#include "runtime/monitor.hpp"

namespace francis {

template <class T>
class PanelReduction {
public:
    PanelReduction(Context<T>& context, Index n, Index widest_panel);

    /// Reduces the columns `panel` of the square matrix `a`, and leaves its other columns as they are. The
    /// reflectors go below the subdiagonal, and into `factors`. `scratch` is as large as y and v together.
    /// Returns how many columns it took. If that is not all, z is incomplete.
    Index reduce(Panel<T> a, Range panel, const PanelFactors<T>& factors, Panel<T> scratch,
                 const Monitor& monitor);

private:
    void reflect_from_left(T* column, const PanelFactors<T>& done);
    [[nodiscard]] Index band_height(Panel<T> v) const;
    void project(Panel<T> v, const T* u, T* x);
    PassRequest<T> prepare_pass(Panel<T> a, const PanelFactors<T>& factors, Index k, Index head, Real<T> tau);
    [[nodiscard]] bool has_cancelled(const PassRequest<T>& request);
    void skip_pass(const PassRequest<T>& request);
    void pass_over_whole(const PassRequest<T>& request);

    Context<T>& context_;
    StaircasePass<T> staircase_;
    PanelBuffer<T> partial_sums_;
    PanelBuffer<T> projections_;
    Buffer<T> next_;
    /// The multiples of the earlier reflectors that `reflect_from_left` added.
    Buffer<T> multiples_;
    Buffer<T> overlaps_;
    Buffer<T> head_row_;
    Buffer<T> weights_;
    /// The squared norm of each column of y.
    Buffer<Real<T>> y_squares_;
};

}  // namespace francis
