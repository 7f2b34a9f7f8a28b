#include "hessenberg/blocked_reduction.hpp"

#include <algorithm>

#include "dense/householder.hpp"
#include "dense/panel_ops.hpp"

namespace francis {
namespace {

using kernels::Update;

double cube(Index part, Index whole) {
    const double ratio = double(part) / double(whole);
    return ratio * ratio * ratio;
}

/// The last two columns need no reflector.
Index reflector_count(Index n) {
    return std::max(Index{0}, n - 2);
}

template <class T>
bool is_identity(const PanelFactors<T>& factors) {
    for (Index k = 0; k < factors.t.cols; ++k) {
        if (factors.t(k, k) != T{}) return false;
    }
    return true;
}

/// Whether the squared norms in `squares` are within a factor that no random matrix reaches.
template <class R>
bool are_even(const R* squares, Index count) {
    const auto [least, largest] = std::minmax_element(squares, squares + count);
    return count == 0 || *largest <= 64 * *least;
}

template <class T>
bool has_even_rows(Panel<T> a, Real<T>* squares) {
    squares_of_rows(a, squares);
    return are_even(squares, a.rows);
}

}  // namespace

template <class T>
BlockedReduction<T>::BlockedReduction(Context<T>& context, Index n)
    : context_(context),
      widest_(panel_width(n)),
      panel_(context, n, widest_),
      y_and_v_(n, 2 * widest_),
      z_(n, widest_),
      all_t_(widest_, n),
      v_times_t_(n, widest_),
      coupling_(widest_, 2 * widest_),
      tall_(context, n, 2 * widest_),
      wide_(context, n, widest_),
      squares_(n) {
    panels_.reserve(std::size_t(n));
    // While a panel is reduced, the weights' memory is its scratch, the other way round.
    weights_.reserve(2 * widest_, n);
    weights_.reserve(n, 2 * widest_);
}

template <class T>
Index BlockedReduction<T>::panel_width(Index n) const {
    const Tuning& tuning = context_.tuning;
    return n < tuning.wide_panel_order ? tuning.narrow_panel : tuning.wide_panel;
}

template <class T>
Range BlockedReduction<T>::full_panel(Index first_column, Index n) const {
    return {first_column, std::min(first_column + panel_width(n), reflector_count(n))};
}

template <class T>
auto BlockedReduction<T>::step_for(Range columns, Index n) const -> Step {
    const Range trailing{columns.begin / line_entries * line_entries, n};
    const Index width = columns.size();
    const Panel<T> y_and_v = y_and_v_.shaped(trailing.size(), 2 * width);
    return {columns,
            trailing,
            {.y = y_and_v.columns({0, width}),
             .v = y_and_v.columns({width, 2 * width}),
             .t = all_t_.shaped(widest_, n).block({0, width}, columns),
             .z = z_.shaped(trailing.size(), width)}};
}

template <class T>
Panel<T> BlockedReduction<T>::times_t(const Step& step) const {
    const PanelFactors<T>& f = step.factors;
    const Panel<T> product = v_times_t_.shaped(f.v.rows, f.v.cols);
    context_.team.for_parts({0, f.v.rows}, context_.tuning.product_grain, [&](Range rows, int member) {
        context_.multiply(product.row_band(rows), Update::assign, f.v.row_band(rows).view(), f.t.view(),
                          member);
    });
    return product;
}

template <class T>
void BlockedReduction<T>::reduce(Panel<T> a, Monitor& monitor) {
    const Index n = a.rows;
    panels_.clear();
    for (Index j = 0; j < reflector_count(n); j = panels_.back().end) {
        Step step = step_for(full_panel(j, n), n);
        const Index offset = step.trailing.begin;
        const Panel<T> trailing = a.block(step.trailing, step.trailing);
        const Index width = panel_.reduce(trailing, {j - offset, step.columns.end - offset}, step.factors,
                                          weights_.shaped(trailing.rows, 2 * step.columns.size()), monitor);
        const bool is_full = width == step.columns.size();
        step = {panels_.emplace_back(Range{j, j + width}), step.trailing, step.factors.leading(width)};
        if (!is_identity(step.factors)) {
            is_full&& is_even(step) ? update_both_sides_at_once(trailing, step, monitor)
                                    : update_each_side_in_turn(trailing, step, monitor);
            update_rows_above(a, step, monitor);
        }
        monitor.report(1 - cube(n - step.columns.end, n));
    }
}

/// Whether the panel's products show rows, columns and reflectors that are all of one size.
template <class T>
bool BlockedReduction<T>::is_even(const Step& step) const {
    const PanelFactors<T>& f = step.factors;
    const Range rest{step.columns.end - step.trailing.begin, f.y.rows};
    for (Index k = 0; k < f.y.cols; ++k) squares_[k] = sum_of_squares(f.y.column(k), f.y.rows);
    return are_even(squares_.data(), f.y.cols) && has_even_rows(f.y.row_band(rest), squares_.data()) &&
           has_even_rows(f.z.row_band(rest), squares_.data());
}

/// The reflectors from the right can swap a large column for a small one. The product vᴴa must then be taken
/// after them, or the small column inherits the rounding errors of the large one.
template <class T>
void BlockedReduction<T>::update_each_side_in_turn(Panel<T> a, const Step& step, const Monitor& monitor) {
    const PanelFactors<T>& f = step.factors;
    const Range columns{step.columns.end - step.trailing.begin, a.cols};
    tall_.pack(f.y.view());
    context_.team.for_parts(columns, context_.tuning.product_grain, [&](Range part, int member) {
        if (monitor.stop_requested()) return;
        const Panel<T> v_adjoint = context_.band(member, f.v.cols, part.size());
        context_.kernels.transpose(f.v.row_band(part), v_adjoint);
        conjugate_entries(v_adjoint);
        tall_.multiply(a.columns(part), Update::subtract, v_adjoint);
    });
    subtract_projection(a.columns(columns), f.v, times_t(step), monitor);
}

/// With y = a v t, the two-sided update is a - y vᴴ - v w for w = tᴴ (vᴴa - vᴴy vᴴ). The panel's passes gave
/// vᴴa, so this reads the matrix only once.
template <class T>
void BlockedReduction<T>::update_both_sides_at_once(Panel<T> a, const Step& step, const Monitor& monitor) {
    const PanelFactors<T>& f = step.factors;
    const Index width = f.v.cols;
    const Panel<T> v_y = coupling_.shaped(width, 2 * width).columns({0, width});
    const Panel<T> t_v_y = coupling_.shaped(width, 2 * width).columns({width, 2 * width});
    context_.multiply(v_y, Update::assign, f.v.adjoint(), f.y.view());
    context_.multiply(t_v_y, Update::assign, f.t.adjoint(), v_y.view());

    tall_.pack(Panel<T>{f.y.data, f.y.rows, 2 * width, f.y.stride}.view());
    const Range columns{step.columns.end - step.trailing.begin, a.cols};
    context_.team.for_parts(columns, context_.tuning.product_grain, [&](Range part, int member) {
        if (monitor.stop_requested()) return;
        const Panel<T> weights = weights_.shaped(2 * width, a.cols).columns(part);
        const Panel<T> v_adjoint = weights.row_band({0, width});
        const Panel<T> w = weights.row_band({width, 2 * width});
        context_.kernels.transpose(f.v.row_band(part), v_adjoint);
        conjugate_entries(v_adjoint);
        context_.multiply(w, Update::assign, f.t.adjoint(), f.z.row_band(part).adjoint(), member);
        context_.multiply(w, Update::subtract, t_v_y.view(), v_adjoint.view(), member);
        tall_.multiply(a.columns(part), Update::subtract, weights);
    });
}

template <class T>
void BlockedReduction<T>::update_rows_above(Panel<T> a, const Step& step, const Monitor& monitor) {
    if (step.trailing.begin == 0) return;
    const PanelFactors<T>& f = step.factors;
    const Panel<T> v_t = times_t(step);
    const Panel<T> v_adjoint = weights_.shaped(f.v.cols, f.v.rows);
    context_.kernels.transpose(f.v, v_adjoint);
    conjugate_entries(v_adjoint);
    context_.team.for_parts({0, step.trailing.begin}, context_.tuning.row_grain, [&](Range part, int member) {
        if (monitor.stop_requested()) return;
        const Panel<T> rows = a.block(part, step.trailing);
        const Panel<T> y = context_.band(member, rows.rows, f.v.cols);
        context_.multiply(y, Update::assign, rows.view(), v_t.view(), member);
        context_.multiply(rows, Update::subtract, y.view(), v_adjoint.view(), member);
    });
}

template <class T>
void BlockedReduction<T>::load_reflectors(Panel<T> h, const Step& step) {
    for (Index j = step.columns.begin; j < step.columns.end; ++j) {
        T* v = step.factors.v.column(j - step.columns.begin);
        const Index head = j + 1 - step.trailing.begin;
        std::fill_n(v, head, T{0});
        v[head] = 1;
        std::copy(h.column(j) + j + 2, h.column(j) + h.rows, v + head + 1);
    }
}

template <class T>
void BlockedReduction<T>::read_tau(Index n, T* tau) const {
    std::fill_n(tau, std::max(Index{0}, n - 1), T{0});
    for (const Range panel : panels_) {
        for (Index j = panel.begin; j < panel.end; ++j)
            tau[j] = all_t_.shaped(widest_, n)(j - panel.begin, j);
    }
}

/// Column k of t is τ times -t vᴴv(:, k) above the diagonal, and τ on it.
template <class T>
void BlockedReduction<T>::adopt(Panel<T> h, const T* tau) {
    panels_.clear();
    for (Index j = 0; j < reflector_count(h.rows); j = panels_.back().end) {
        const Step step = step_for(panels_.emplace_back(full_panel(j, h.rows)), h.rows);
        const PanelFactors<T>& f = step.factors;
        const Panel<T> gram = coupling_.shaped(f.v.cols, f.v.cols);
        load_reflectors(h, step);
        context_.multiply(gram, Update::assign, f.v.adjoint(), f.v.view());
        for (Index k = 0; k < f.t.cols; ++k) {
            std::fill_n(f.t.column(k), f.t.rows, T{0});
            context_.kernels.add_product(f.t.block({0, k}, {0, k}), gram.column(k), f.t.column(k));
            for (Index i = 0; i < k; ++i) f.t(i, k) = times(f.t(i, k), -tau[j + k]);
            f.t(k, k) = tau[j + k];
        }
    }
}

/// Backward accumulation: each panel meets a q that is the identity outside its trailing block.
template <class T>
void BlockedReduction<T>::form_q(Panel<T> h, Panel<T> q, Monitor& monitor) {
    const Index n = h.rows;
    set_identity(context_, q);
    for (std::size_t k = panels_.size(); k-- > 0;) {
        const Step step = step_for(panels_[k], n);
        load_reflectors(h, step);
        for (Index j = step.columns.begin; j < step.columns.end; ++j)
            std::fill(h.column(j) + j + 2, h.column(j) + n, T{0});
        if (!is_identity(step.factors)) {
            subtract_projection(q.block(step.trailing, {step.columns.begin + 1, n}), times_t(step),
                                step.factors.v, monitor);
        }
        monitor.report(cube(step.trailing.size(), n));
    }
}

/// a -= left (rightᴴ a).
template <class T>
void BlockedReduction<T>::subtract_projection(Panel<T> a, Panel<T> left, Panel<T> right,
                                              const Monitor& monitor) {
    tall_.pack(left.view());
    wide_.pack(right.adjoint());
    context_.team.for_parts({0, a.cols}, context_.tuning.product_grain, [&](Range part, int member) {
        if (monitor.stop_requested()) return;
        const Panel<T> w = context_.band(member, left.cols, part.size());
        wide_.multiply(w, Update::assign, a.columns(part));
        tall_.multiply(a.columns(part), Update::subtract, w);
    });
}

FRANCIS_INSTANTIATE_CLASS(BlockedReduction);

}  // namespace francis
