#include "hessenberg/panel_reduction.hpp"

#include <algorithm>
#include <bit>

#include "dense/householder.hpp"

namespace francis {
namespace {

template <class T>
PanelFactors<T> leading(const PanelFactors<T>& all, Index count) {
    const Range first{0, count};
    return {all.y.columns(first), all.v.columns(first), all.t.block(first, first), all.z.columns(first)};
}

/// x = -tᴴ x, for upper triangular t.
template <class T>
void negate_and_multiply_adjoint(Panel<T> t, T* x) {
    for (Index j = t.cols - 1; j >= 0; --j) {
        T sum = 0;
        for (Index i = 0; i <= j; ++i) sum += times(conjugate(t(i, j)), x[i]);
        x[j] = -sum;
    }
}

/// A power of two, to divide evenly among the usual thread counts, and a function of the shape alone.
Index pass_parts(const Tuning& tuning, Index columns) {
    const Index parts = std::clamp(columns / tuning.pass_part_columns, Index{1}, tuning.pass_parts);
    return Index(std::bit_floor(std::size_t(parts)));
}

}  // namespace

template <class T>
PanelReduction<T>::PanelReduction(Context<T>& context, Index n, Index widest_panel)
    : context_(context),
      partial_sums_(n, context.tuning.pass_parts),
      coefficients_(std::max(widest_panel, context.tuning.pass_parts)) {}

template <class T>
void PanelReduction<T>::reduce(Panel<T> a, Range panel, const PanelFactors<T>& factors,
                               const Monitor& monitor) {
    for (Index index = 0; index < panel.size(); ++index) {
        const Index j = panel.begin + index;
        T* column = a.column(j);
        bring_up_to_date(column, j, leading(factors, index));

        const auto [tau, image] = make_householder(column + j + 1, a.rows - j - 1);
        T* v = factors.v.column(index);
        std::fill_n(v, j + 1, T{0});
        std::copy(column + j + 1, column + a.rows, v + j + 1);
        column[j + 1] = image;

        extend(a, j + 1, tau, factors, index);
        monitor.throw_if_stopped();
    }
}

/// Applies the panel's reflectors so far to column `row` of the matrix, from the right and then the left.
template <class T>
void PanelReduction<T>::bring_up_to_date(T* column, Index row, const PanelFactors<T>& done) {
    T* x = coefficients_.data();
    for (Index k = 0; k < done.v.cols; ++k) x[k] = -conjugate(done.v(row, k));
    context_.kernels.add_product(done.y, x, column);
    context_.kernels.adjoint_product(done.v, column, x);
    negate_and_multiply_adjoint(done.t, x);
    context_.kernels.add_product(done.v, x, column);
}

/// Fills column `index` of y, t and z from that of v. This is the pass over the rest of the matrix.
template <class T>
void PanelReduction<T>::extend(Panel<T> a, Index first_column, Real<T> tau, const PanelFactors<T>& factors,
                               Index index) {
    const auto& kernels = context_.kernels;
    const PanelFactors<T> done = leading(factors, index);
    const T* v = factors.v.column(index);
    T* y = factors.y.column(index);
    T* t = factors.t.column(index);
    T* z = factors.z.column(index);
    std::fill_n(t, factors.t.rows, T{0});
    if (tau == 0) {
        std::fill_n(y, a.rows, T{0});
        std::fill_n(z, a.cols, T{0});
        return;
    }

    // The products with the earlier reflectors ride along in the first part, which gets fewer columns for it.
    const Range columns{first_column, a.cols};
    const Index parts = pass_parts(context_.tuning, columns.size());
    const Index extra = 3 * index;
    const auto cut = [&](Index part) {
        return std::max(columns.begin, columns.begin - extra + (columns.size() + extra) * part / parts);
    };
    // Alternate passes run backwards, to begin with what the last one left in the cache.
    const bool forward = first_column % 2 == 0;
    const Panel<T> sums = partial_sums_.shaped(a.rows, parts);
    T* x = coefficients_.data();
    const auto pass_over = [&](Index part, int /*member*/) {
        const Range own{cut(part), cut(part + 1)};
        T* sum = sums.column(part);
        std::fill_n(sum, a.rows, T{0});
        kernels.both_products(a.columns(own), v + own.begin, sum, v, z + own.begin,
                              forward ? kernels::Direction::forward : kernels::Direction::backward);
        if (part > 0) return;
        kernels.adjoint_product(done.v, v, x);
        for (Index k = 0; k < index; ++k) x[k] = -x[k];
        kernels.add_product(done.y, x, sum);
        kernels.add_product(done.t, x, t);
    };
    context_.team.for_each(parts, pass_over, forward ? Team::Order::ascending : Team::Order::descending);

    for (Index k = 0; k < index; ++k) t[k] *= tau;
    t[index] = tau;
    std::fill_n(x, parts, tau);
    std::fill_n(y, a.rows, T{0});
    kernels.add_product(sums, x, y);
}

FRANCIS_INSTANTIATE_CLASS(PanelReduction);

}  // namespace francis
