// The QR factorisation p a π = u r, with permutations p and π where they are needed.
#pragma once

#include <vector>

#include "dense/rank_rule.hpp"
#include "dense/reflector_blocks.hpp"

namespace francis {

/// The entries of a are near 1 or less. It holds the reflectors, under r, until `leave_triangle`.
template <class T>
class QrFactors {
public:
    /// For up to n rows.
    QrFactors(Context<T>& context, Index n, Index panel_width);

    /// For a square a. Returns its rank. While its rows and columns are of one size and far from dependent,
    /// it needs no pivots and goes in panels. `spare` has room for a copy.
    Index factor(ColumnView<T> a, ColumnView<T> spare, RankRule& rule, const Monitor& monitor);

    /// The same in panels alone, for a caller that needs no rank.
    void factor_in_panels(ColumnView<T> a, const Monitor& monitor);

    /// For an a of any shape. Returns its rank. Pivoting on rows as well as columns keeps the errors in each
    /// small beside itself (Powell and Reid, 1969; Cox and Higham, 1998).
    Index factor_with_pivots(ColumnView<T> a, RankRule& rule, const Monitor& monitor);

    /// c = uᴴ p c, c = c pᵀ u, and c = pᵀ u.
    void multiply_left_adjoint(ColumnView<T> c, const Monitor& monitor);
    void multiply_right(ColumnView<T> c, const Monitor& monitor);
    void form(ColumnView<T> c, const Monitor& monitor);
    /// c = c π.
    void order_columns(MatrixView<T> c) const;

    /// Clears all of a but r, which has as many rows as the rank.
    void leave_triangle() const;

private:
    struct Column {
        double size;   ///< What it is judged against.
        double rest;   ///< The square norm of its rows that are not yet in r.
        double exact;  ///< The same when it was last summed.
    };

    void start(ColumnView<T> a, double least_size);
    void measure(double least_size);
    [[nodiscard]] bool is_even() const;
    void reflect_columns(Index j, Range columns, int member);
    [[nodiscard]] Range next_panel() const { return {rank_, std::min(rank_ + panel_width_, a_.cols)}; }
    double factor_panel(Range panel);
    void apply_panel(Range panel, const Monitor& monitor);
    void factor_without_pivots(ColumnView<T> spare, const Monitor& monitor);
    Index finish_with_pivots(RankRule& rule, const Monitor& monitor);
    bool find_pivot(Index j, RankRule& rule);
    [[nodiscard]] double entry_size(Index i, Index j, const RankRule& rule) const {
        return std::min<double>(row_sizes_[i], rule.units.of(i, j));
    }
    bool try_to_drop(Index j, RankRule& rule);
    void downdate(Index j, Range columns);
    [[nodiscard]] StoredReflectors<T> reflectors() const { return {a_.columns({0, rank_}), tau_.data()}; }
    Column& column(Index j) { return columns_[std::size_t(j)]; }

    Context<T>& context_;
    Index panel_width_;
    ReflectorBlocks<T> blocks_;
    Buffer<Real<T>> tau_;
    Buffer<Real<T>> row_sizes_;
    std::vector<Column> columns_;
    /// Index j was exchanged with entry j of these, in turn. They are empty without pivots.
    std::vector<Index> row_swaps_;
    std::vector<Index> column_swaps_;
    ColumnView<T> a_;
    Index rank_ = 0;
};

}  // namespace francis
