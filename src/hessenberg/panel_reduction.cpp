#include "hessenberg/panel_reduction.hpp"

#include <algorithm>
#include <bit>
#include <optional>

#include "dense/norms.hpp"

namespace francis {
namespace {

/// x = -tᴴ x, for upper triangular t.
template <class T>
void negate_and_multiply_adjoint(ColumnView<T> t, T* x) {
    for (Index j = t.cols - 1; j >= 0; --j) {
        T sum = 0;
        for (Index i = 0; i <= j; ++i) sum += times(conjugate(t(i, j)), x[i]);
        x[j] = -sum;
    }
}

/// A power of two, to divide evenly among the usual thread counts, and a function of the shape alone.
Index pass_parts(const HessenbergTuning& tuning, Index columns) {
    const Index parts = std::clamp(columns / tuning.pass_part_columns, Index{1}, tuning.pass_parts);
    return Index(std::bit_floor(std::size_t(parts)));
}

}  // namespace

template <class T>
PanelReduction<T>::PanelReduction(Context<T>& context, const HessenbergTuning& tuning, Index n,
                                  Index widest_panel, Subdiagonal subdiagonal)
    : context_(context),
      tuning_(tuning),
      subdiagonal_(subdiagonal),
      staircase_memory_(tuning, n, widest_panel),
      partial_sums_(std::min(n, least_staircase_order<T>(tuning)), tuning.pass_parts),
      projections_(widest_panel, std::max(tuning.staircase_parts, ceil_div(n, tuning.highest_panel_band))),
      next_(n),
      multiples_(widest_panel),
      overlaps_(widest_panel),
      head_row_(widest_panel),
      weights_(tuning.pass_parts),
      y_norms_(widest_panel) {}

template <class T>
Index PanelReduction<T>::reduce(ColumnView<T> a, Range panel, const PanelFactors<T>& factors,
                                ColumnView<T> scratch, const Monitor& monitor) {
    std::optional<StaircasePass<T>> staircase;
    if (a.rows >= least_staircase_order<T>(tuning_))
        staircase.emplace(context_, tuning_, staircase_memory_, a, panel, scratch);
    for (Index k = 0; k < panel.size(); ++k) {
        const Index head = panel.begin + k + 1;
        T* column = a.column(head - 1);
        if (k > 0) std::copy_n(next_.data(), a.rows, column);
        reflect_from_left(column, factors.leading(k));

        const T first = column[head];
        const auto [tau, image] = make_reflector(column + head, a.rows - head);
        T* v = factors.v.column(k);
        std::fill_n(v, head, T{0});
        std::copy(column + head, column + a.rows, v + head);
        column[head] = image;

        const PassRequest<T> request = prepare_pass(a, factors, k, head, tau);
        if (tau == T{}) {
            skip_pass(request);
        } else if (staircase) {
            staircase->run(request, {multiples_.data(), first - image});
        } else {
            pass_over_whole(request);
        }
        monitor.throw_if_stopped();
        if (has_cancelled(request) && k + 1 < panel.size()) return k + 1;
    }
    if (staircase) staircase->complete_z();
    return panel.size();
}

template <class T>
Householder<T, T> PanelReduction<T>::make_reflector(T* x, Index count) const {
    if (subdiagonal_ == Subdiagonal::real) return make_householder_with_real_image(x, count);
    const auto [tau, image] = make_householder(x, count);
    return {tau, image};
}

/// Every pass reads the matrix as it was before the panel. Once the reflectors have taken most of its norm,
/// as the first does from a matrix of rank one, each further product is the small difference of large terms,
/// and adds their rounding errors anew. The matrix is then better updated first.
template <class T>
bool PanelReduction<T>::has_cancelled(const PassRequest<T>& request) {
    // A product of under a quarter of its terms has lost two bits.
    constexpr int cancelled_square_ratio = 16;
    const Index k = request.k;
    y_norms_[k] = request.tau == T{} ? 0 : frobenius_norm(request.factors.y.columns({k, k + 1}));
    if (request.tau == T{}) return false;
    // Ratios, since the squares of the norms could underflow.
    double terms = 0;
    for (Index i = 0; i < k; ++i) {
        const double overlap = std::sqrt(square_modulus(Widened<T>(request.overlaps[i])));
        terms += square_modulus(fraction_of(overlap * y_norms_[i], y_norms_[k]));
    }
    return terms > cancelled_square_ratio;
}

template <class T>
void PanelReduction<T>::reflect_from_left(T* column, const PanelFactors<T>& done) {
    project(done.v, column, multiples_.data());
    negate_and_multiply_adjoint(done.t, multiples_.data());
    context_.team.for_parts({0, done.v.rows}, band_height(done.v), [&](Range rows, int /*member*/) {
        context_.kernels.add_product(done.v.row_band(rows), multiples_.data(), column + rows.begin);
    });
}

/// Threads share the products with a large v in bands of rows.
template <class T>
Index PanelReduction<T>::band_height(ColumnView<T> v) const {
    if (v.rows * v.cols < tuning_.shared_panel_entries) return v.rows;
    return round_up(std::min(ceil_div(v.rows, tuning_.staircase_parts), tuning_.highest_panel_band),
                    line_entries);
}

/// x = vᴴ u.
template <class T>
void PanelReduction<T>::project(ColumnView<T> v, const T* u, T* x) {
    const Index height = band_height(v);
    if (height >= v.rows) return context_.kernels.adjoint_product(v, u, x);
    const ColumnView<T> shares = projections_.shaped(v.cols, ceil_div(v.rows, height));
    context_.team.for_parts({0, v.rows}, height, [&](Range rows, int /*member*/) {
        context_.kernels.adjoint_product(v.row_band(rows), u + rows.begin,
                                         shares.column(rows.begin / height));
    });
    std::copy_n(shares.column(0), v.cols, x);
    for (Index band = 1; band < shares.cols; ++band) {
        for (Index k = 0; k < v.cols; ++k) x[k] += shares(k, band);
    }
}

/// Also fills column k of t.
template <class T>
PassRequest<T> PanelReduction<T>::prepare_pass(ColumnView<T> a, const PanelFactors<T>& factors, Index k,
                                               Index head, T tau) {
    const PanelFactors<T> done = factors.leading(k);
    for (Index i = 0; i < k; ++i) head_row_[i] = -conjugate(done.v(head, i));
    T* t = factors.t.column(k);
    std::fill_n(t, factors.t.rows, T{0});
    if (tau != T{}) {
        project(done.v, factors.v.column(k), overlaps_.data());
        for (Index i = 0; i < k; ++i) overlaps_[i] = -overlaps_[i];
        context_.kernels.add_product(done.t, overlaps_.data(), t);
        for (Index i = 0; i < k; ++i) t[i] = times(t[i], tau);
        t[k] = tau;
    }
    return {a, factors, k, head, tau, overlaps_.data(), head_row_.data(), next_.data()};
}

template <class T>
void PanelReduction<T>::skip_pass(const PassRequest<T>& request) {
    std::fill_n(request.y(), request.a.rows, T{0});
    std::fill_n(request.z(), request.a.cols, T{0});
    request.start_next(context_.kernels, {0, request.a.rows});
}

/// For a matrix that stays in the caches.
template <class T>
void PanelReduction<T>::pass_over_whole(const PassRequest<T>& request) {
    const auto& kernels = context_.kernels;
    const ColumnView<T> a = request.a;
    // The products with the earlier reflectors ride along in the first part, which gets fewer columns for it.
    const Range columns{request.head, a.cols};
    const Index parts = pass_parts(tuning_, columns.size());
    const Index extra = 2 * request.k;
    const auto cut = [&](Index part) {
        return std::max(columns.begin, columns.begin - extra + (columns.size() + extra) * part / parts);
    };
    // Alternate passes run backwards, to begin with what the last one left in the cache.
    const bool forward = request.head % 2 == 0;
    const ColumnView<T> sums = partial_sums_.shaped(a.rows, parts);
    const auto pass_over = [&](Index part, int /*member*/) {
        const Range own{cut(part), cut(part + 1)};
        T* sum = sums.column(part);
        if (part == 0) {
            request.start_rows(kernels, {0, a.rows}, sum);
        } else {
            std::fill_n(sum, a.rows, T{0});
        }
        kernels.both_products(a.columns(own), request.v() + own.begin, sum, request.v(),
                              request.z() + own.begin,
                              forward ? kernels::Direction::forward : kernels::Direction::backward);
    };
    context_.team.for_each(parts, pass_over, forward ? Team::Order::ascending : Team::Order::descending);

    T* y = request.y();
    std::fill_n(weights_.data(), parts, request.tau);
    std::fill_n(y, a.rows, T{0});
    kernels.add_product(sums, weights_.data(), y);
    for (Index i = 0; i < a.rows; ++i) request.next[i] -= y[i];
}

FRANCIS_INSTANTIATE_CLASS(PanelReduction);

}  // namespace francis
