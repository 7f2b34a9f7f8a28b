#include "dense/triangular.hpp"

namespace francis {
namespace {

constexpr Index substitution_order = 12;

/// Subtracts row k of b, times column k of a, from these rows of b.
template <class T>
void eliminate_row(ColumnView<T> a, Index k, Range rows, ColumnView<T> b) {
    for (Index j = 0; j < b.cols; ++j) {
        const T known = b(k, j);
        for (Index i = rows.begin; i < rows.end; ++i) b(i, j) -= times(a(i, k), known);
    }
}

/// Rows k and k + 1. The block's diagonal entries are equal and the others of opposite sign, so its
/// determinant is free of cancellation.
template <class T>
void divide_by_pair(UpperTriangle<T> u, Index k, ColumnView<T> b) {
    const T diagonal = u.entries(k, k) + u.shift;
    const T upper = u.entries(k, k + 1);
    const T lower = u.entries(k + 1, k);
    const T determinant = diagonal * diagonal - upper * lower;
    for (Index j = 0; j < b.cols; ++j) {
        const T first = b(k, j);
        b(k, j) = (diagonal * first - upper * b(k + 1, j)) / determinant;
        b(k + 1, j) = (diagonal * b(k + 1, j) - lower * first) / determinant;
    }
}

template <class T>
void substitute_backwards(UpperTriangle<T> u, ColumnView<T> b) {
    for (Index end = b.rows; end > 0;) {
        const bool is_pair = u.has_pairs && end > 1 && u.entries(end - 1, end - 2) != T{};
        const Index begin = end - (is_pair ? 2 : 1);
        if (is_pair) {
            divide_by_pair(u, begin, b);
        } else {
            const T pivot = u.entries(begin, begin) + u.shift;
            for (Index j = 0; j < b.cols; ++j) b(begin, j) = quotient(b(begin, j), pivot);
        }
        for (; end > begin; --end) eliminate_row(u.entries, end - 1, {0, begin}, b);
    }
}

}  // namespace

template <class T>
void solve_upper(const Context<T>& context, UpperTriangle<T> u, ColumnView<T> b, int member) {
    if (b.rows <= substitution_order) return substitute_backwards(u, b);
    const Range top{0, middle_of(u.entries, u.has_pairs)};
    const Range bottom{top.end, b.rows};
    solve_upper(context, {u.entries.block(bottom, bottom), u.has_pairs, u.shift}, b.row_band(bottom), member);
    context.multiply(b.row_band(top), kernels::Update::subtract, u.entries.block(top, bottom),
                     b.row_band(bottom), member);
    solve_upper(context, {u.entries.block(top, top), u.has_pairs, u.shift}, b.row_band(top), member);
}

template <class T>
void solve_unit_lower(const Context<T>& context, ColumnView<T> l, ColumnView<T> b, int member) {
    if (b.rows <= substitution_order) {
        for (Index k = 0; k < b.rows; ++k) eliminate_row(l, k, {k + 1, b.rows}, b);
        return;
    }
    const Range top{0, middle_of(l, false)};
    const Range bottom{top.end, b.rows};
    solve_unit_lower(context, l.block(top, top), b.row_band(top), member);
    context.multiply(b.row_band(bottom), kernels::Update::subtract, l.block(bottom, top), b.row_band(top),
                     member);
    solve_unit_lower(context, l.block(bottom, bottom), b.row_band(bottom), member);
}

#define FRANCIS_INSTANTIATE(T)                                                          \
    template void solve_upper(const Context<T>&, UpperTriangle<T>, ColumnView<T>, int); \
    template void solve_unit_lower(const Context<T>&, ColumnView<T>, ColumnView<T>, int);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
