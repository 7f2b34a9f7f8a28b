#include "dense/qr_factors.hpp"

#include "base/entries.hpp"
#include "dense/householder.hpp"
#include "dense/stoppable_passes.hpp"

namespace francis {
namespace {

template <class T>
void exchange_columns(MatrixView<T> c, Index j, Index k) {
    for (Index i = 0; i < c.rows() && j != k; ++i) std::swap(c(i, j), c(i, k));
}

/// The squares of a graded column of floats underflow long before its entries do.
template <class T>
double wide_sum_of_squares(const T* x, Index count) {
    const double sum = sum_of_squares(x, count);
    if (sum >= safe_square<T>) return sum;
    double wide = 0;
    for (Index i = 0; i < count; ++i) wide += square_modulus(Widened<T>(x[i]));
    return wide;
}

}  // namespace

template <class T>
QrFactors<T>::QrFactors(Context<T>& context, Index n, Index panel_width)
    : context_(context),
      panel_width_(panel_width),
      blocks_(context, n, panel_width),
      tau_(n),
      row_sizes_(n),
      columns_(std::size_t(n)) {
    row_swaps_.reserve(columns_.size());
    column_swaps_.reserve(columns_.size());
}

template <class T>
void QrFactors<T>::start(ColumnView<T> a, double least_size) {
    a_ = a;
    rank_ = 0;
    row_swaps_.clear();
    column_swaps_.clear();
    if (a.cols > std::ssize(columns_)) columns_.resize(std::size_t(a.cols));
    measure(least_size);
}

template <class T>
void QrFactors<T>::measure(double least_size) {
    const Index count = std::max(a_.rows, a_.cols);
    context_.team.for_parts({0, count}, ceil_div(count, context_.team.size()),
                            [&](Range own, int /*member*/) {
                                const Range rows = own.within({0, a_.rows});
                                if (!rows.empty())
                                    squares_of_rows(a_.row_band(rows), &row_sizes_[rows.begin]);
                                for (Index i = rows.begin; i < rows.end; ++i)
                                    row_sizes_[i] = std::max(std::sqrt(row_sizes_[i]), Real<T>(least_size));
                                for (Index j = own.begin; j < std::min(own.end, a_.cols); ++j) {
                                    const double square = wide_sum_of_squares(a_.column(j), a_.rows);
                                    column(j) = {std::max(std::sqrt(square), least_size), square, square};
                                }
                            });
}

template <class T>
bool QrFactors<T>::is_even() const {
    constexpr int widest_ratio = 16;
    const auto [least_row, largest_row] = std::minmax_element(row_sizes_.data(), row_sizes_.data() + a_.rows);
    const auto [least, largest] =
        std::ranges::minmax(std::span(columns_).first(std::size_t(a_.cols)), {}, &Column::rest);
    return *largest_row < widest_ratio * *least_row &&
           largest.rest < widest_ratio * widest_ratio * least.rest;
}

/// Applies reflector j, which has a 1 on the diagonal meanwhile.
template <class T>
void QrFactors<T>::reflect_columns(Index j, Range columns, int member) {
    if (tau_[j] == 0 || columns.empty()) return;
    const Index end = end_of_nonzero_rows(a_.columns({j, j + 1}), j + 1);
    const ColumnView<T> part = a_.block({j, end}, columns);
    T* weights = context_.band(member, part.cols, 1).data;
    context_.kernels.adjoint_product(part, &a_(j, j), weights);
    context_.kernels.subtract_outer_product(part, tau_[j], &a_(j, j), weights);
}

/// Returns the least pivot, as a fraction of its column.
template <class T>
double QrFactors<T>::factor_panel(Range panel) {
    double least = 1;
    for (Index j = panel.begin; j < panel.end; ++j) {
        const auto [tau, image] = make_householder(&a_(j, j), a_.rows - j);
        least = std::min(least, magnitude(image) / column(j).size);
        tau_[j] = tau;
        reflect_columns(j, {j + 1, panel.end}, 0);
        a_(j, j) = image;
    }
    return least;
}

template <class T>
void QrFactors<T>::apply_panel(Range panel, const Monitor& monitor) {
    rank_ = panel.end;
    blocks_.multiply_left_adjoint(reflectors(), panel, a_.columns({panel.end, a_.cols}));
    monitor.throw_if_stopped();
}

template <class T>
void QrFactors<T>::factor_in_panels(ColumnView<T> a, const Monitor& monitor) {
    start(a, 1);
    while (rank_ < a.cols) {
        factor_panel(next_panel());
        apply_panel(next_panel(), monitor);
    }
}

/// If a proves to be nearly singular, this goes back to its first weak pivot. The columns before that are so
/// far from dependent that pivoting on the others still finds the rank.
template <class T>
void QrFactors<T>::factor_without_pivots(ColumnView<T> spare, const Monitor& monitor) {
    constexpr double weak_pivot = 0.25;
    // Without pivots a dependent column leaves more than a rounding error, but far less than this.
    const double least_pivot = std::sqrt(epsilon_of<T>);
    const auto copy_columns = [&](ColumnView<T> from, ColumnView<T> to, Range columns) {
        copy(context_, from.columns(columns).view(), to.columns(columns), monitor);
    };
    Range saved;
    bool has_weak_pivot = false;
    while (rank_ < a_.cols) {
        const Range panel = next_panel();
        if (!has_weak_pivot) copy_columns(a_, spare, saved = panel);
        const double least = factor_panel(panel);
        if (least < least_pivot) {
            copy_columns(spare, a_, saved);
            rank_ = saved.begin;
            return;
        }
        if (least < weak_pivot && !std::exchange(has_weak_pivot, true)) {
            saved.end = a_.cols;
            copy_columns(a_, spare, {panel.end, a_.cols});
        }
        apply_panel(panel, monitor);
    }
}

template <class T>
Index QrFactors<T>::factor(ColumnView<T> a, ColumnView<T> spare, RankRule& rule, const Monitor& monitor) {
    start(a, rule.least_size);
    if (is_even() && !rule.units.are_mixed()) factor_without_pivots(spare, monitor);
    if (rank_ == a.cols) return rank_;
    for (Index j = 0; j < rank_; ++j) row_swaps_.push_back(column_swaps_.emplace_back(j));
    for (Index j = rank_; j < a.cols && rank_ > 0; ++j)
        column(j).rest = column(j).exact = wide_sum_of_squares(a.column(j) + rank_, a.rows - rank_);
    return finish_with_pivots(rule, monitor);
}

/// Clears what is left of column j, if that is negligible.
template <class T>
bool QrFactors<T>::try_to_drop(Index j, RankRule& rule) {
    Column& own = column(j);
    const double norm = std::sqrt(own.rest);
    if (norm > rule.tolerance() * own.size) return false;
    for (Index i = rank_; i < a_.rows; ++i) {
        if (magnitude(a_(i, j)) > rule.tolerance() * entry_size(i, j, rule)) return false;
    }
    if (!rule.try_to_drop(norm)) return false;
    std::fill(&a_(rank_, j), a_.column(j) + a_.rows, T{0});
    own.rest = own.exact = 0;
    return true;
}

/// Brings the longest column to j, and its largest entry to the diagonal. Returns false if none is left.
template <class T>
bool QrFactors<T>::find_pivot(Index j, RankRule& rule) {
    Index longest = j;
    do {
        longest = std::ranges::max_element(&column(j), &column(0) + a_.cols, {}, &Column::rest) - &column(0);
        if (column(longest).rest == 0) {
            rule.try_to_drop(0);
            return false;
        }
    } while (try_to_drop(longest, rule));
    exchange_columns(a_.view(), j, column_swaps_.emplace_back(longest));
    std::swap(column(j), column(longest));
    const Index row =
        std::ranges::max_element(&a_(j, j), a_.column(j) + a_.rows, {}, magnitude<T>) - a_.column(j);
    exchange_columns(a_.transposed(), j, row_swaps_.emplace_back(row));
    std::swap(row_sizes_[j], row_sizes_[row]);
    rule.units.pivot(row, longest, j);
    const double pivot = magnitude(a_(j, j));
    rule.keep(std::max(std::sqrt(column(j).rest) / column(j).size,
                       pivot / std::max(entry_size(j, j, rule), pivot)));
    return true;
}

/// Takes row j out of the norms. Each is summed anew before the subtractions have cost it many digits.
template <class T>
void QrFactors<T>::downdate(Index j, Range columns) {
    for (Index k = columns.begin; k < columns.end; ++k) {
        Column& own = column(k);
        own.rest -= square_modulus(Widened<T>(a_(j, k)));
        if (own.rest < own.exact / 64)
            own.rest = own.exact = wide_sum_of_squares(a_.column(k) + j + 1, a_.rows - j - 1);
    }
}

template <class T>
Index QrFactors<T>::factor_with_pivots(ColumnView<T> a, RankRule& rule, const Monitor& monitor) {
    start(a, rule.least_size);
    return finish_with_pivots(rule, monitor);
}

template <class T>
Index QrFactors<T>::finish_with_pivots(RankRule& rule, const Monitor& monitor) {
    const ColumnView<T> a = a_;
    rule.start_factorisation();
    // A part stays in the cache between its product and its update. The kernels round each column alike.
    const Index part_columns = std::clamp(Index{128} * 1024 / Index{sizeof(T)} / a.rows, Index{4}, band_rows);
    for (Index j = rank_; j < std::min(a.rows, a.cols) && find_pivot(j, rule); rank_ = ++j) {
        const auto [tau, image] = make_householder(&a(j, j), a.rows - j);
        tau_[j] = tau;
        rule.units.reflect_rows<T>(j, {&a(j, j), std::size_t(a.rows - j)}, tau);
        context_.team.for_parts({j + 1, a.cols}, part_columns, [&](Range part, int member) {
            reflect_columns(j, part, member);
            downdate(j, part);
        });
        a(j, j) = image;
        monitor.throw_if_stopped();
    }
    return rank_;
}

template <class T>
void QrFactors<T>::multiply_left_adjoint(ColumnView<T> c, const Monitor& monitor) {
    context_.team.for_parts({0, row_swaps_.empty() ? 0 : c.cols}, band_rows, [&](Range part, int /*member*/) {
        for (Index j = part.begin; j < part.end; ++j) {
            for (Index i = 0; i < rank_; ++i) std::swap(c(i, j), c(row_swaps_[std::size_t(i)], j));
        }
    });
    blocks_.multiply_left_adjoint(reflectors(), c, monitor);
}

template <class T>
void QrFactors<T>::multiply_right(ColumnView<T> c, const Monitor& monitor) {
    for (Index j = 0; j < std::ssize(row_swaps_); ++j)
        exchange_columns(c.view(), j, row_swaps_[std::size_t(j)]);
    blocks_.multiply_right(reflectors(), c, monitor);
}

template <class T>
void QrFactors<T>::form(ColumnView<T> c, const Monitor& monitor) {
    blocks_.form(reflectors(), c, monitor);
    context_.team.for_parts({0, row_swaps_.empty() ? 0 : c.cols}, band_rows, [&](Range part, int /*member*/) {
        for (Index j = part.begin; j < part.end; ++j) {
            for (Index i = rank_ - 1; i >= 0; --i) std::swap(c(i, j), c(row_swaps_[std::size_t(i)], j));
        }
    });
}

template <class T>
void QrFactors<T>::order_columns(MatrixView<T> c) const {
    for (Index j = 0; j < std::ssize(column_swaps_); ++j)
        exchange_columns(c, j, column_swaps_[std::size_t(j)]);
}

template <class T>
void QrFactors<T>::leave_triangle() const {
    for (Index j = 0; j < a_.cols; ++j)
        std::fill(a_.column(j) + std::min(j + 1, rank_), a_.column(j) + a_.rows, T{0});
}

FRANCIS_INSTANTIATE_CLASS(QrFactors);

}  // namespace francis
