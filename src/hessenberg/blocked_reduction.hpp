// Blocked Householder reduction to Hessenberg form (Dongarra, Hammarling and Sorensen, 1989), and its Q.
#pragma once

#include <vector>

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

    /// Writes a τ for each column but the last, after `reduce` on a matrix of order n.
    void read_tau(Index n, T* tau) const;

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
    [[nodiscard]] Range full_panel(Index first_column, Index n) const;
    [[nodiscard]] Step step_for(Range columns, Index n) const;
    [[nodiscard]] bool is_even(const Step& step) const;
    [[nodiscard]] Panel<T> times_t(const Step& step) const;
    static void load_reflectors(Panel<T> h, const Step& step);
    void update_each_side_in_turn(Panel<T> a, const Step& step, const Monitor& monitor);
    void update_both_sides_at_once(Panel<T> a, const Step& step, const Monitor& monitor);
    void update_rows_above(Panel<T> a, const Step& step, const Monitor& monitor);
    void subtract_projection(Panel<T> a, Panel<T> left, Panel<T> right, const Monitor& monitor);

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
    Buffer<Real<T>> squares_;
    /// The columns of each panel. One can end early.
    std::vector<Range> panels_;
};

}  // namespace francis
