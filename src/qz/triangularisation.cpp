#include "qz/triangularisation.hpp"

#include "base/powers_of_two.hpp"
#include "dense/householder.hpp"
#include "dense/norms.hpp"
#include "dense/stoppable_passes.hpp"
#include "qz/pencil_shifts.hpp"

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

/// A small entry of a regular b stands for a large eigenvalue, which is kept for as long as the shifts stay
/// in range.
template <class T>
FinitePart regular_part(ColumnView<T> b) {
    Real<T> least = epsilon_of<T>;
    for (Index j = 0; j < b.cols; ++j) least = std::min(least, magnitude(b(j, j)));
    return {b.cols, std::max(epsilon_of<T> * least, least_beta<T>)};
}

template <class T>
void copy_adjoint(const Context<T>& context, ColumnView<T> m, ColumnView<T> adjoint) {
    context.kernels.transpose(m, adjoint);
    conjugate_entries(adjoint);
}

template <class T>
void clear(ColumnView<T> m) {
    for (Index j = 0; j < m.cols; ++j) std::fill_n(m.column(j), m.rows, T{0});
}

/// Divides each entry of a column by its unit, if there are any, and brings the largest near 1.
template <class T>
void copy_evenly(MatrixView<const T> column, std::span<const double> units, ColumnView<T> even) {
    copy(column, even);
    scale(even.view(), exponent_to_unit(largest_in(even)));
    for (Index i = 0; i < std::ssize(units); ++i) even(i, 0) /= Real<T>(units[std::size_t(i)]);
    scale(even.view(), exponent_to_unit(largest_in(even)));
}

}  // namespace

template <class T>
Triangularisation<T>::Triangularisation(Context<T>& context, const QzTuning& tuning, Index n)
    : context_(context),
      unpivoted_order_(tuning.unpivoted_order),
      factors_(context, n, std::min(tuning.qr_panel, n)) {}

/// If it has to grow, it loses its entries.
template <class T>
ColumnView<T> Triangularisation<T>::room(Index rows, Index cols) {
    spare_.reserve(rows, cols);
    return spare_.shaped(rows, cols);
}

template <class T>
std::optional<FinitePart> Triangularisation<T>::try_as_regular(const Pencil<T>& p, const Monitor& monitor) {
    const Index n = p.a.rows;
    has_set_q_ = false;
    if (is_regular_triangle(p.b, 0)) {
        for (const ColumnView<T> m : {p.q, p.z}) set_identity(context_, m, monitor);
        return regular_part(p.b);
    }
    original_b_ = p.z.rows > 0 ? p.z : room(n, 2 * n).columns({n, 2 * n});
    copy(context_, p.b.view(), original_b_, monitor);
    rule_ = RankRule(n, epsilon_of<T>, std::sqrt(square_norm(p.b)));
    factor_b(p, n, monitor);
    if (rule_.has_cancelled()) return std::nullopt;
    set_identity(context_, p.z, monitor);
    apply_factors_of_b(p, n, monitor);
    return regular_part(p.b);
}

template <class T>
FinitePart Triangularisation<T>::split_off_null_space(const Pencil<T>& p, PencilUnits& units,
                                                      bool is_singular, const Monitor& monitor) {
    const Index n = p.a.rows;
    const double norm = std::sqrt(square_norm(original_b_));
    const double typical_size = norm / std::sqrt(double(n));
    Index order = n;
    // The first factorisation knew of neither.
    const bool starts_again = is_singular || units.of_b().are_mixed();
    if (starts_again) copy(context_, original_b_.view(), p.b, monitor);
    set_identity(context_, p.z, monitor);
    if (starts_again) {
        if (is_singular) order = split_off_common_null_space(p, units, monitor);
        if (order == 0) return {0, 0};
        rule_ = RankRule(n, epsilon_of<T>, norm);
        rule_.units = units.of_b();
        if (has_set_q_) rule_.least_size = typical_size;
        factor_b(p, order, monitor);
    }
    // A long chain would take a factorisation for each link. The iteration finishes such a one.
    for (double budget = 4 * cubed(std::max(n, Index{64}));; factor_b(p, order, monitor)) {
        apply_factors_of_b(p, order, monitor);
        budget -= cubed(order);
        if (rank_ == order || budget < cubed(rank_)) break;
        compress_rows(p, {rank_, order}, units.of_a(), monitor);
        order = rank_;
        rule_.least_size = typical_size;
        if (is_regular_triangle(p.b.block({0, order}, {0, order}), typical_size)) break;
    }
    if (order == n && !rule_.has_cancelled()) return regular_part(p.b);
    // This is LAPACK's threshold, but for the units.
    return {order,
            std::max<double>(epsilon_of<T> * std::min(norm, units.of_b().least(order)), least_beta<T>)};
}

/// Turns the vectors that a and b both annihilate, on either side, into the last rows and columns, and clears
/// those. Returns how many come before the zeros of both sides.
template <class T>
Index Triangularisation<T>::split_off_common_null_space(const Pencil<T>& p, PencilUnits& units,
                                                        const Monitor& monitor) {
    const Index n = p.a.rows;
    // In mixed units the longest column is often a weak pivot, whose errors grow in the shorter columns until
    // they pass for rank. So the ranks are first found with the units taken out.
    Index rows = n;
    Index columns = n;
    if (const Units own = units.of_a(); own.are_mixed()) {
        rows = rank_of_rows(p.a.view(), p.b.view(), own.rows, monitor);
        columns = rank_of_rows(p.a.transposed(), p.b.transposed(), own.columns, monitor);
    }
    const ColumnView<T> both = room(n, 2 * n);
    copy(context_, p.a.view(), both.columns({0, n}), monitor);
    copy(context_, p.b.view(), both.columns({n, 2 * n}), monitor);
    rows = factor_side_by_side(both, units.of_a(), units.of_b(), rows, monitor);
    for (const ColumnView<T> m : {p.a, p.b}) {
        factors_.multiply_left_adjoint(m, monitor);
        clear(m.row_band({rows, n}));
    }
    if (p.q.rows > 0) factors_.form(p.q, monitor);
    has_set_q_ = true;

    copy_adjoint(context_, p.a, both.columns({0, n}));
    copy_adjoint(context_, p.b, both.columns({n, 2 * n}));
    columns =
        factor_side_by_side(both, units.of_a().transposed(), units.of_b().transposed(), columns, monitor);
    for (const ColumnView<T> m : {p.a, p.b}) {
        factors_.multiply_right(m, monitor);
        clear(m.columns({columns, n}));
    }
    if (p.z.rows > 0) factors_.form(p.z, monitor);
    return std::max(rows, columns);
}

template <class T>
Index Triangularisation<T>::rank_of_rows(MatrixView<const T> a, MatrixView<const T> b,
                                         std::span<const double> row_units, const Monitor& monitor) {
    const ColumnView<T> both = room(a.rows(), 2 * a.cols());
    for (Index j = 0; j < both.cols; ++j) {
        copy_evenly((j < a.cols() ? a : b).block(0, j % a.cols(), a.rows(), 1), row_units,
                    both.columns({j, j + 1}));
        monitor.throw_if_stopped();
    }
    RankRule rule(a.cols(), epsilon_of<T>, std::sqrt(square_norm(both)));
    return factors_.factor_with_pivots(both, rule, monitor);
}

/// Returns the rank of [a b], or `known_rank` if that is less and the rows after it are negligible. Each half
/// is first given a norm near 1, so that what is dropped is small beside either.
template <class T>
Index Triangularisation<T>::factor_side_by_side(ColumnView<T> both, Units of_a, Units of_b, Index known_rank,
                                                const Monitor& monitor) {
    const Index n = both.rows;
    wide_units_.clear();
    for (const auto& [half, own] :
         {std::pair(both.columns({0, n}), of_a), std::pair(both.columns({n, 2 * n}), of_b)}) {
        const int exponent = exponent_to_unit(std::sqrt(square_norm(half)));
        scale(half.view(), exponent);
        for (const double unit : own.columns) wide_units_.push_back(scaled(unit * own.size, exponent));
        monitor.throw_if_stopped();
    }
    RankRule rule(n, epsilon_of<T>, 1);
    rule.least_size = 1 / std::sqrt(double(n));
    rule.units = {of_a.rows, wide_units_};
    const Index rank = factors_.factor_with_pivots(both, rule, monitor);
    if (rank <= known_rank) return rank;
    double surplus = 0;
    for (Index j = known_rank; j < both.cols; ++j)
        surplus += square_norm(both.block({known_rank, std::min(j + 1, rank)}, {j, j + 1}));
    return rule.try_to_drop(std::sqrt(surplus)) ? known_rank : rank;
}

template <class T>
void Triangularisation<T>::factor_b(const Pencil<T>& p, Index order, const Monitor& monitor) {
    const ColumnView<T> b = p.b.block({0, order}, {0, order});
    rank_ = order >= unpivoted_order_ ? factors_.factor(b, spare(order), rule_, monitor)
                                      : factors_.factor_with_pivots(b, rule_, monitor);
}

/// Leaves the leading block of b triangular, with zero rows after its rank.
template <class T>
void Triangularisation<T>::apply_factors_of_b(const Pencil<T>& p, Index order, const Monitor& monitor) {
    const Range leading{0, order};
    factors_.multiply_left_adjoint(p.a.row_band(leading), monitor);
    factors_.multiply_left_adjoint(p.b.block(leading, {order, p.b.cols}), monitor);
    if (!std::exchange(has_set_q_, true) && p.q.rows > 0) {
        factors_.form(p.q, monitor);
    } else {
        factors_.multiply_right(columns_if_any(p.q, leading), monitor);
    }
    factors_.order_columns(p.a.row_band(leading).view());
    factors_.order_columns(p.z.view());
    factors_.leave_triangle();
}

/// For `rows` in which b is zero up to their end. Factoring their adjoint makes them lower triangular in the
/// first columns of a, and reversing both orders makes that an upper triangle on the diagonal.
template <class T>
void Triangularisation<T>::compress_rows(const Pencil<T>& p, Range rows, Units units,
                                         const Monitor& monitor) {
    const Range leading{0, rows.end};
    const ColumnView<T> band = p.a.block(rows, leading);
    const ColumnView<T> adjoint = room(band.cols, band.rows);
    copy_adjoint(context_, band, adjoint);
    RankRule rule(p.a.rows, epsilon_of<T>, std::sqrt(square_norm(adjoint)));
    if (units.are_mixed())
        rule.units = {units.columns, units.rows.subspan(std::size_t(rows.begin)), units.size};
    factors_.factor_with_pivots(adjoint, rule, monitor);
    if (units.are_mixed()) std::ranges::reverse(units.columns.first(std::size_t(rows.end)));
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
