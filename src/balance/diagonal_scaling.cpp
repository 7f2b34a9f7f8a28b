#include "balance/diagonal_scaling.hpp"

#include <algorithm>
#include <cmath>

#include "base/powers_of_two.hpp"
#include "dense/householder.hpp"

namespace francis {
namespace {

/// A row or a column.
template <class T>
struct Line {
    T* data;
    Index stride;

    T& operator[](Index i) const { return data[i * stride]; }

    [[nodiscard]] Range without_outer_zeros(Range range) const {
        while (!range.empty() && (*this)[range.begin] == T{}) ++range.begin;
        while (!range.empty() && (*this)[range.end - 1] == T{}) --range.end;
        return range;
    }

    [[nodiscard]] double square_norm(Range range, int exponent) const {
        double sum = 0;
        for (Index i = range.begin; i < range.end; ++i) {
            for (Index part = 0; part < parts_of<T>; ++part)
                sum += square_modulus(scaled(double(part_of((*this)[i], part)), exponent));
        }
        return sum;
    }

    [[nodiscard]] double norm(Range range) const {
        const double square = square_norm(range, 0);
        if (square >= safe_square<double> && std::isfinite(square)) return std::sqrt(square);
        const int exponent = square < 1 ? 600 : -600;
        return scaled(std::sqrt(square_norm(range, exponent)), -exponent);
    }
};

/// The power of two to multiply a column by, and divide its row by, or 0 if that gains too little. These are
/// 2-norms and include the diagonal: otherwise Hessenberg and nearly triangular matrices are scaled to a
/// slightly smaller norm and far worse conditioned eigenvalues (James, Langou and Lowery, 2014).
int best_step(double column_norm, double row_norm) {
    if (column_norm == 0 || row_norm == 0) return 0;
    int column_exponent = 0;
    int row_exponent = 0;
    const bool rounds_up = std::frexp(row_norm, &row_exponent) > std::frexp(column_norm, &column_exponent);
    const int step = (row_exponent - column_exponent + (rounds_up ? 1 : 0)) >> 1;
    return scaled(column_norm, step) + scaled(row_norm, -step) < 0.95 * (column_norm + row_norm) ? step : 0;
}

}  // namespace

template <class T>
DiagonalScaling<T>::DiagonalScaling(Index n)
    : crosses_(std::size_t(n)), row_squares_(std::size_t(n)), chains_(n) {}

template <class T>
bool DiagonalScaling<T>::apply(ColumnView<T> a, const BlockTriangularOrder& order, std::span<int> exponents,
                               const Monitor& monitor) {
    bool changed = false;
    for (const Range block : order.blocks()) {
        changed |= balance_block(a.block(block, block), crosses_.data() + block.begin, monitor);
        if (changed) scale_above(a, block, largest_magnitude<T>(a.block({0, block.begin}, block).view()));
    }
    read_exponents(order, exponents);
    return changed;
}

template <class T>
void DiagonalScaling<T>::lower_norm(ColumnView<T> a, const BlockTriangularOrder& order,
                                    std::span<int> exponents, const Monitor& monitor) {
    for (Cross& cross : crosses_) cross.exponent = 0;
    Real<T> inside = 0;
    for (const Range block : order.blocks()) {
        even_out(a.block(block, block), crosses_.data() + block.begin, monitor);
        inside = std::max(inside, largest_magnitude<T>(a.block(block, block).view()));
    }
    // Without some slack, the factors of a long triangle would add up for no gain.
    for (const Range block : order.blocks()) {
        if (inside > 0) scale_above(a, block, 2 * inside);
    }
    read_exponents(order, exponents);
}

template <class T>
void DiagonalScaling<T>::read_exponents(const BlockTriangularOrder& order, std::span<int> exponents) const {
    for (std::size_t k = 0; k < exponents.size(); ++k)
        exponents[std::size_t(order.origin_of(Index(k)))] = crosses_[k].exponent;
}

template <class T>
bool DiagonalScaling<T>::balance_block(ColumnView<T> block, Cross* crosses, const Monitor& monitor) {
    for (Index k = 0; k < block.rows; ++k) crosses[k].exponent = 0;
    const bool changed = even_out(block, crosses, monitor);
    const std::span<const int> drift = chains_.find(block, monitor);
    if (drift.empty()) return changed;
    for (Index j = 0; j < block.cols; ++j) {
        crosses[j].exponent += drift[std::size_t(j)];
        for (Index i = 0; i < block.rows; ++i) {
            if (block(i, j) != T{})
                block(i, j) = scaled(block(i, j), drift[std::size_t(j)] - drift[std::size_t(i)]);
        }
    }
    even_out(block, crosses, monitor);
    return true;
}

/// Scales one index at a time, and returns whether any changed. Each step lowers the Frobenius norm, so they
/// end, though a long chain takes thousands of rounds.
template <class T>
bool DiagonalScaling<T>::even_out(ColumnView<T> block, Cross* crosses, const Monitor& monitor) {
    survey(block, crosses);
    for (bool changed = false;; changed = true) {
        bool is_settled = true;
        for (Index k = 0; k < block.rows; ++k) {
            if (!crosses[k].is_due) continue;
            monitor.throw_if_stopped();
            if (balance_cross(block, crosses, k)) is_settled = false;
        }
        if (is_settled) return changed;
    }
}

/// One pass down the columns finds the indices worth a look, so a balanced matrix is never read by rows.
template <class T>
void DiagonalScaling<T>::survey(ColumnView<T> block, Cross* crosses) {
    const Index n = block.rows;
    Real<T>* rows = row_squares_.data();
    squares_of_rows(block, rows);
    for (Index k = 0; k < n; ++k) {
        const Real<T> column = sum_of_squares(block.column(k), n);
        const bool is_even = column < 4 * rows[k] && rows[k] < 4 * column && column >= safe_square<T>;
        crosses[k].is_due = !is_even;
        crosses[k].in_row = crosses[k].in_column = {0, n};
    }
}

/// Returns whether it took a step.
template <class T>
bool DiagonalScaling<T>::balance_cross(ColumnView<T> block, Cross* crosses, Index k) {
    Cross& cross = crosses[k];
    const Line<T> row{&block(k, 0), block.stride};
    const Line<T> column{block.column(k), 1};
    cross.in_row = row.without_outer_zeros(cross.in_row);
    cross.in_column = column.without_outer_zeros(cross.in_column);
    const int step = best_step(column.norm(cross.in_column), row.norm(cross.in_row));
    cross.is_due = step != 0;
    if (step == 0) return false;
    const auto scale_line = [&](Line<T> line, Range range, int exponent) {
        for (Index i = range.begin; i < range.end; ++i) {
            if (i == k || line[i] == T{}) continue;
            line[i] = scaled(line[i], exponent);
            crosses[i].is_due = true;
        }
    };
    scale_line(column, cross.in_column, step);
    scale_line(row, cross.in_row, -step);
    cross.exponent += step;
    return true;
}

/// A factor common to a block's part of d changes only the entries beside it. So it is lowered until those
/// above have no higher exponent than `ceiling`.
template <class T>
void DiagonalScaling<T>::scale_above(ColumnView<T> a, Range block, Real<T> ceiling) {
    Cross* crosses = crosses_.data();
    const auto for_entries_above = [&](const auto& body) {
        for (Index j = block.begin; j < block.end; ++j) {
            for (Index i = 0; i < block.begin; ++i) {
                if (a(i, j) != T{}) body(a(i, j), crosses[j].exponent - crosses[i].exponent);
            }
        }
    };
    const int highest = exponent_of(ceiling);
    int excess = 0;
    for_entries_above([&](T entry, int exponent) {
        excess = std::max(excess, exponent_of(magnitude(entry) / parts_of<T>) + exponent - highest);
    });
    for (Index j = block.begin; j < block.end; ++j) crosses[j].exponent -= excess;
    for_entries_above([](T& entry, int exponent) { entry = scaled(entry, exponent); });
}

FRANCIS_INSTANTIATE_CLASS(DiagonalScaling);

}  // namespace francis
