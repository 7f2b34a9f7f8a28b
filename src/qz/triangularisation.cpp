#include "qz/triangularisation.hpp"

#include "base/powers_of_two.hpp"
#include "dense/householder.hpp"
#include "dense/similarity.hpp"

namespace francis {
namespace {

/// Such a b is left as it is, and so is any structure that a has with it.
template <class T>
bool is_regular_triangle(ColumnView<T> b, double least_size) {
    for (Index j = 0; j < b.cols; ++j) {
        if (!is_zero(b.block({j + 1, b.rows}, {j, j + 1}))) return false;
    }
    for (Index j = 0; j < b.cols; ++j) {
        const double size =
            std::max<double>(largest_magnitude<T>(b.block({0, j + 1}, {j, j + 1}).view()), least_size);
        if (magnitude(b(j, j)) <= std::sqrt(epsilon_of<T>) * size) return false;
    }
    return true;
}

template <class T>
ColumnView<T> columns_if_any(ColumnView<T> m, Range columns) {
    return m.rows > 0 ? m.columns(columns) : ColumnView<T>{nullptr, 0, columns.size(), 0};
}

double cubed(Index order) {
    return double(order) * double(order) * double(order);
}

}  // namespace

template <class T>
Triangularisation<T>::Triangularisation(Context<T>& context, const QzTuning& tuning, Index n)
    : context_(context),
      unpivoted_order_(tuning.unpivoted_order),
      factors_(context, n, std::min(tuning.qr_panel, n)),
      spare_(n, n) {}

template <class T>
FinitePart Triangularisation<T>::run(const Pencil<T>& p, const Monitor& monitor) {
    const Index n = p.a.rows;
    set_identity(context_, p.z);
    if (is_regular_triangle(p.b, 0)) {
        set_identity(context_, p.q);
        return {n, false};
    }
    const double norm = std::sqrt(square_norm(p.b));
    RankRule rule(n, epsilon_of<T>, norm);
    // A long chain would take a factorisation for each link. The iteration finishes such a one.
    double budget = 4 * cubed(std::max(n, Index{64}));
    for (Index order = n;;) {
        const Index rank = factor_b(p, order, rule, monitor);
        budget -= cubed(order);
        if (rank == order || budget < cubed(rank)) return {order, rule.has_cancelled()};
        compress_rows(p, {rank, order}, monitor);
        order = rank;
        rule.least_size = norm / std::sqrt(double(n));
        if (is_regular_triangle(p.b.block({0, order}, {0, order}), rule.least_size)) return {order, true};
    }
}

/// Makes the leading block of b triangular, with zero rows after its rank, which it returns.
template <class T>
Index Triangularisation<T>::factor_b(const Pencil<T>& p, Index order, RankRule& rule,
                                     const Monitor& monitor) {
    const Range leading{0, order};
    const ColumnView<T> b = p.b.block(leading, leading);
    const Index rank = order >= unpivoted_order_
                           ? factors_.factor(b, spare_.shaped(order, order), rule, monitor)
                           : factors_.factor_with_pivots(b, rule, monitor);
    factors_.multiply_left_adjoint(p.a.row_band(leading), monitor);
    factors_.multiply_left_adjoint(p.b.block(leading, {order, p.b.cols}), monitor);
    if (order == p.q.rows) {
        factors_.form(p.q, monitor);
    } else {
        factors_.multiply_right(columns_if_any(p.q, leading), monitor);
    }
    factors_.order_columns(p.a.row_band(leading).view());
    factors_.order_columns(p.z.view());
    factors_.leave_triangle();
    return rank;
}

/// For `rows` in which b is zero up to their end. Factoring their adjoint makes them lower triangular in the
/// first columns of a, and reversing both orders makes that an upper triangle on the diagonal.
template <class T>
void Triangularisation<T>::compress_rows(const Pencil<T>& p, Range rows, const Monitor& monitor) {
    const Range leading{0, rows.end};
    const ColumnView<T> band = p.a.block(rows, leading);
    const ColumnView<T> adjoint = spare_.shaped(band.cols, band.rows);
    context_.kernels.transpose(band, adjoint);
    conjugate_entries(adjoint);
    RankRule rule(p.a.rows, epsilon_of<T>, std::sqrt(square_norm(adjoint)));
    factors_.factor_with_pivots(adjoint, rule, monitor);
    for (const ColumnView<T> m : {p.a.block({0, rows.begin}, leading), p.b.block({0, rows.begin}, leading),
                                  columns_if_any(p.z, leading)}) {
        factors_.multiply_right(m, monitor);
        reverse_columns(m.view());
    }
    const Range right{rows.end, p.a.cols};
    for (const MatrixView<T> m : {p.a.block(rows, right).transposed(), p.b.block(rows, right).transposed(),
                                  columns_if_any(p.q, rows).view()}) {
        factors_.order_columns(m);
        reverse_columns(m);
    }
    factors_.leave_triangle();
    for (Index j = 0; j < band.cols; ++j) {
        for (Index i = 0; i < band.rows; ++i)
            band(i, j) = conjugate(adjoint(band.cols - 1 - j, band.rows - 1 - i));
    }
}

FRANCIS_INSTANTIATE_CLASS(Triangularisation);

}  // namespace francis
