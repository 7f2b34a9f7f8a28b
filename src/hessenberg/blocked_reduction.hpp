// Blocked Householder reduction to Hessenberg form (Dongarra, Hammarling and Sorensen, 1989), and its Q.
#pragma once

#include "dense/packed_factor.hpp"
#include "hessenberg/panel_reduction.hpp"

namespace francis {

template <class T>
class BlockedReduction {
public:
    /// For matrices up to order n.
    BlockedReduction(Context<T>& context, Index n);

    /// Overwrites `a` with h, and keeps the reflectors below its subdiagonal.
    void reduce(Panel<T> a, Monitor& monitor);

    /// Multiplies out the reflectors that `reduce` left in `h`, and clears them.
    void form_q(Panel<T> h, Panel<T> q, Monitor& monitor);

    /// The τ of the reflector that `reduce` made from column j, in a matrix of order n.
    [[nodiscard]] T tau(Index j, Index n) const;

    /// Prepares `form_q` for the reflectors I - τ v vᴴ of some other reduction, stored as `reduce` leaves
    /// them.
    void adopt(Panel<T> h, const T* tau);

private:
    /// One panel of a matrix of order n.
    struct Step {
        Range columns;
        /// The rows and columns that its reflectors act on, extended back to a cache line.
        Range trailing;
        PanelFactors<T> factors;
    };

    [[nodiscard]] Index panel_width(Index n) const;
    [[nodiscard]] Step step_at(Index first_column, Index n) const;
    [[nodiscard]] Panel<T> times_t(const Step& step) const;
    static void load_reflectors(Panel<T> h, const Step& step);
    void update_trailing_columns(Panel<T> a, const Step& step, const Monitor& monitor);
    void update_rows_above(Panel<T> a, const Step& step, const Monitor& monitor);
    void reflect_q(Panel<T> q, const Step& step, const Monitor& monitor);

    Context<T>& context_;
    Index widest_;
    PanelReduction<T> panel_;
    PanelBuffer<T> y_and_v_;
    PanelBuffer<T> z_;
    PanelBuffer<T> all_t_;
    PanelBuffer<T> v_times_t_;
    PanelBuffer<T> coupling_;
    PanelBuffer<T> weights_;
    PackedFactor<T> tall_;
    PackedFactor<T> wide_;
};

}  // namespace francis
