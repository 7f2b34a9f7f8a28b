// The first step of the QZ algorithm: b becomes triangular, and its null space is split off.
//
// Where b has zero rows, compressing those rows of a into its last columns leaves a triangle of infinite
// eigenvalues at the bottom. What is left of b can be singular again, once for each further link in the
// longest Jordan chain at infinity (Van Dooren, 1979). Those eigenvalues then have β = 0 exactly, and cost
// the iteration nothing.
//
// In a singular pair those rows of a can be rounding errors, and to compress them would destroy true
// eigenvalues. So the null space that a and b have in common goes first, with α = β = 0.
#pragma once

#include <optional>

#include "base/pencil.hpp"
#include "dense/qr_factors.hpp"
#include "qz/pencil_units.hpp"
#include "qz/tuning.hpp"

namespace francis {

struct FinitePart {
    /// The rows after these have their final form.
    Index order;
    /// A diagonal entry of b that the iteration brings down to this is an infinite eigenvalue.
    double negligible_beta;
};

template <class T>
class Triangularisation {
public:
    /// For pairs up to order n.
    Triangularisation(Context<T>& context, const QzTuning& tuning, Index n);

    /// The entries of a and b are near 1 or less. It sets q and z. If b may be singular it returns nothing,
    /// leaves a as it is, and `split_off_null_space` must follow.
    std::optional<FinitePart> try_as_regular(const Pencil<T>& p, const Monitor& monitor);

    /// Between the two steps: b as it was given, and room for another matrix of that order.
    [[nodiscard]] ColumnView<T> original_b() const { return original_b_; }
    [[nodiscard]] ColumnView<T> spare(Index n) { return room(n, n); }

    FinitePart split_off_null_space(const Pencil<T>& p, PencilUnits& units, bool is_singular,
                                    const Monitor& monitor);

    /// The rank of [a b], for parts of a pair at any scale. `row_units` is empty if they are all alike.
    Index rank_of_rows(MatrixView<const T> a, MatrixView<const T> b, std::span<const double> row_units,
                       const Monitor& monitor);

private:
    ColumnView<T> room(Index rows, Index cols);
    Index split_off_common_null_space(const Pencil<T>& p, PencilUnits& units, const Monitor& monitor);
    Index factor_side_by_side(ColumnView<T> both, Units of_a, Units of_b, Index known_rank,
                              const Monitor& monitor);
    void factor_b(const Pencil<T>& p, Index order, const Monitor& monitor);
    void apply_factors_of_b(const Pencil<T>& p, Index order, const Monitor& monitor);
    void compress_rows(const Pencil<T>& p, Range rows, Units units, const Monitor& monitor);

    Context<T>& context_;
    Index unpivoted_order_;
    QrFactors<T> factors_;
    /// One matrix, or two for a singular pair and for one without a z.
    MatrixBuffer<T> spare_;
    ColumnView<T> original_b_;
    std::vector<double> wide_units_;
    /// Those of the last factorisation of b.
    RankRule rule_{0, 0, 0};
    Index rank_ = 0;
    /// Until then q is not even the identity.
    bool has_set_q_ = false;
};

}  // namespace francis
