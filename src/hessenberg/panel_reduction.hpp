// The memory-bound half of the blocked Hessenberg reduction: one panel of reflectors.
#pragma once

#include "runtime/context.hpp"
#include "runtime/monitor.hpp"

namespace francis {

/// A panel's reflectors as the block I - v t vᴴ (Schreiber and Van Loan, 1989), and their products with the
/// matrix a as it was before the panel.
template <class T>
struct PanelFactors {
    Panel<T> y;  ///< a v t
    Panel<T> v;  ///< Directly follows y in memory, so that both multiply in one product.
    Panel<T> t;
    Panel<T> z;  ///< aᴴ v, in the rows of the columns right of the panel.
};

template <class T>
class PanelReduction {
public:
    PanelReduction(Context<T>& context, Index n, Index widest_panel);

    /// Reduces the columns `panel` of the square matrix `a`, and leaves its other columns as they are. The
    /// reflectors go below the subdiagonal, and into `factors`.
    void reduce(Panel<T> a, Range panel, const PanelFactors<T>& factors, const Monitor& monitor);

private:
    void bring_up_to_date(T* column, Index row, const PanelFactors<T>& done);
    void extend(Panel<T> a, Index first_column, Real<T> tau, const PanelFactors<T>& factors, Index index);

    Context<T>& context_;
    PanelBuffer<T> partial_sums_;
    Buffer<T> coefficients_;
};

}  // namespace francis
