#include "dense/algebra.hpp"

#include "base/entries.hpp"
#include "base/powers_of_two.hpp"

namespace francis {

/// Calls `body(rows, cols, member)` for each, unless a stop was requested.
template <class T>
template <class Body>
void Algebra<T>::for_tiles(ColumnView<T> c, Index width, const Body& body) const {
    const Index height = 2 * context.tuning.product_grain;
    const Index bands = ceil_div(c.rows, height);
    context.team.for_each(bands * ceil_div(c.cols, width), [&](Index tile, int member) {
        if (meter.monitor().stop_requested()) return;
        body(Range{0, c.rows}.within({tile % bands * height, (tile % bands + 1) * height}),
             Range{0, c.cols}.within({tile / bands * width, (tile / bands + 1) * width}), member);
    });
}

template <class T>
void Algebra<T>::multiply(ColumnView<T> c, Update update, Factor<T> a, Factor<T> b,
                          Structure structure) const {
    const Index depth = a.entries.cols();
    if (depth == 0 && update == Update::assign) fill_entries(c.view(), T{0});
    if (depth == 0 || c.rows == 0 || c.cols == 0) return;
    const Index height = 2 * context.tuning.product_grain;
    const Index width = structure == Structure::general ? context.tuning.tile_columns : height;
    // The kernel reads b where it is, once for each band of rows.
    const Dense<T> by_columns = b.entries.row_stride() != 1 && c.rows > height ? copy_of(b) : Dense<T>();
    if (by_columns.rows > 0) b = by_columns;
    for_tiles(c, width, [&](Range rows, Range cols, int member) {
        if (structure == Structure::hermitian_result && rows.begin >= cols.end) return;
        const Index inner = structure == Structure::hessenberg_right ? std::min(depth, cols.end + 1) : depth;
        context.multiply(c.block(rows, cols), update, a.block(rows.begin, 0, rows.size(), inner),
                         b.block(0, cols.begin, inner, cols.size()), member);
    });
    meter.add(double(c.rows) * double(c.cols) * double(depth) / (structure == Structure::general ? 1 : 2));
    if (structure != Structure::hermitian_result) return;
    for_upper_triangle(c.rows,
                       [c](Index i, Index j) { c(j, i) = i == j ? std::real(c(i, j)) : conjugate(c(i, j)); });
}

template <class T>
Dense<T> Algebra<T>::product(Factor<T> a, Factor<T> b, Structure structure) const {
    Dense<T> c(a.entries.rows(), b.entries.cols());
    multiply(c, Update::assign, a, b, structure);
    return c;
}

template <class T>
void Algebra<T>::add_precise_product(ColumnView<T> high, ColumnView<T> low, Real<T> sign, Factor<T> a,
                                     Factor<T> b) const {
    const Index depth = a.entries.cols();
    if (depth == 0 || high.rows == 0 || high.cols == 0) return;
    const bool is_plain = b.entries.row_stride() == 1 && !(is_complex<T> && b.is_conjugated);
    const Dense<T> copied = is_plain ? Dense<T>() : copy_of(b);
    const ColumnView<T> given{const_cast<T*>(b.entries.data()), depth, high.cols, b.entries.col_stride()};
    const ColumnView<T> right = is_plain ? given : copied;
    for_tiles(high, 2 * context.tuning.tile_columns, [&](Range rows, Range cols, int /*member*/) {
        context.kernels.add_precise_product(high.block(rows, cols), low.block(rows, cols), sign,
                                            a.block(rows.begin, 0, rows.size(), depth), right.columns(cols));
    });
    meter.add(3 * double(high.rows) * double(high.cols) * double(depth));
}

template <class T>
Dense<T> Algebra<T>::zeros(Index rows, Index cols) const {
    Dense<T> c(rows, cols);
    for_columns(cols, [&](Index j) { std::fill_n(c.column(j), rows, T{0}); });
    return c;
}

template <class T>
Dense<T> Algebra<T>::identity(Index n) const {
    Dense<T> c(n, n);
    set_identity(context, c, meter.monitor());
    return c;
}

template <class T>
Dense<T> Algebra<T>::copy_of(Factor<T> a) const {
    Dense<T> c(a.entries.rows(), a.entries.cols());
    assign(c, a);
    return c;
}

template <class T>
void Algebra<T>::assign(ColumnView<T> c, Factor<T> a) const {
    if (c.rows == 0) return;
    for_parts_until_stopped(context, {0, c.cols}, meter.monitor(), [&](Range part, int /*member*/) {
        const MatrixView<const T> source = a.entries.block(0, part.begin, c.rows, part.size());
        if (source.row_stride() > 1 && source.col_stride() == 1) {
            const ColumnView<T> by_rows{const_cast<T*>(source.data()), part.size(), c.rows,
                                        source.row_stride()};
            context.kernels.transpose(by_rows, c.columns(part));
        } else {
            copy(source, c.columns(part));
        }
        if (a.is_conjugated) conjugate_entries(c.columns(part));
    });
}

template <class T>
void Algebra<T>::add(ColumnView<T> c, Real<T> factor, ColumnView<T> a) const {
    for_columns(c.cols, [=](Index j) {
        for (Index i = 0; i < c.rows; ++i) c(i, j) += factor * a(i, j);
    });
}

template <class T>
void Algebra<T>::scale(ColumnView<T> c, Real<T> factor) const {
    for_columns(c.cols, [=](Index j) {
        for (Index i = 0; i < c.rows; ++i) c(i, j) *= factor;
    });
}

template <class T>
void Algebra<T>::scale_lines(ColumnView<T> c, std::span<const int> rows, std::span<const int> cols, int sign,
                             int exponent) const {
    if (rows.empty() && cols.empty() && exponent == 0) return;
    for_columns(c.cols, [=](Index j) {
        const int of_column = exponent + (cols.empty() ? 0 : sign * cols[std::size_t(j)]);
        if (rows.empty()) return francis::scale(c.columns({j, j + 1}).view(), of_column);
        for (Index i = 0; i < c.rows; ++i) c(i, j) = scaled(c(i, j), of_column + sign * rows[std::size_t(i)]);
    });
}

template <class T>
void Algebra<T>::change_units(ColumnView<T> c, std::span<const int> exponents, int sign) const {
    for_columns(std::ssize(exponents), [=](Index j) {
        for (Index i = 0; i < c.rows; ++i)
            c(i, j) = scaled(c(i, j), sign * (exponents[std::size_t(i)] - exponents[std::size_t(j)]));
    });
}

template <class T>
void Algebra<T>::make_hermitian(ColumnView<T> c) const {
    for_upper_triangle(c.rows, [c](Index i, Index j) {
        const T mean = hermitian_mean(c(i, j), c(j, i));
        c(j, i) = conjugate(mean);
        c(i, j) = mean;
    });
}

FRANCIS_INSTANTIATE_CLASS(Algebra);

}  // namespace francis
