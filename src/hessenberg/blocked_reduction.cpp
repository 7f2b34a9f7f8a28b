#include "hessenberg/blocked_reduction.hpp"

#include <algorithm>

#include "dense/norms.hpp"
#include "dense/stoppable_passes.hpp"
#include "hessenberg/envelope.hpp"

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

template <class T>
void copy_adjoint(const kernels::Table<T>& table, ColumnView<T> source, ColumnView<T> destination) {
    table.transpose(source, destination);
    conjugate_entries(destination);
}

/// No random matrix has norms that differ by this factor.
constexpr int uneven_ratio = 8;

template <class T>
bool has_even_rows(ColumnView<T> a, Real<T>* squares, Team& team) {
    team.for_parts(
        {0, a.rows}, round_up(ceil_div(a.rows, team.size()), line_entries),
        [&](Range rows, int /*member*/) { squares_of_rows(a.row_band(rows), squares + rows.begin); });
    return are_even(squares, a.rows, uneven_ratio * uneven_ratio);
}

}  // namespace

template <class T>
BlockedReduction<T>::BlockedReduction(Context<T>& context, const HessenbergTuning& tuning, Index n,
                                      Subdiagonal subdiagonal)
    : context_(context),
      tuning_(tuning),
      widest_(panel_width(n)),
      panel_(context, tuning, n, widest_, subdiagonal),
      y_and_v_(n, 2 * widest_),
      z_(n, widest_),
      all_t_(widest_, n),
      v_times_t_(n, widest_),
      coupling_(widest_, 2 * widest_),
      tall_(context, n, 2 * widest_),
      wide_(context, n, widest_),
      squares_(n) {
    panels_.reserve(std::size_t(n));
    // This memory serves twice: as a wide matrix in the update, and as a tall one while a panel is reduced.
    weights_.reserve(2 * widest_, n);
    weights_.reserve(n, 2 * widest_);
}

template <class T>
Index BlockedReduction<T>::panel_width(Index n) const {
    return n < tuning_.wide_panel_order ? tuning_.narrow_panel : tuning_.wide_panel;
}

template <class T>
Range BlockedReduction<T>::full_panel(Index first_column, Index n) const {
    return {first_column, std::min(first_column + panel_width(n), reflector_count(n))};
}

template <class T>
auto BlockedReduction<T>::step_for(Range columns, Index end_of_rows, Index n) const -> Step {
    const Range trailing{columns.begin / line_entries * line_entries,
                         std::min(round_up(end_of_rows, line_entries), n)};
    const Index width = columns.size();
    const ColumnView<T> y_and_v = y_and_v_.shaped(trailing.size(), 2 * width);
    return {columns,
            trailing,
            {.y = y_and_v.columns({0, width}),
             .v = y_and_v.columns({width, 2 * width}),
             .t = all_t_.shaped(widest_, n).block({0, width}, columns),
             .z = z_.shaped(trailing.size(), width)}};
}

/// For reflectors that are stored in h.
template <class T>
auto BlockedReduction<T>::stored_step(ColumnView<T> h, Range columns) const -> Step {
    return step_for(columns, end_of_nonzero_rows(h.columns(columns), columns.end + 1), h.rows);
}

template <class T>
ColumnView<T> BlockedReduction<T>::times_t(const Step& step) const {
    const PanelFactors<T>& f = step.factors;
    const ColumnView<T> product = v_times_t_.shaped(f.v.rows, f.v.cols);
    context_.team.for_parts({0, f.v.rows}, context_.tuning.product_grain, [&](Range rows, int member) {
        context_.multiply(product.row_band(rows), Update::assign, f.v.row_band(rows).view(), f.t.view(),
                          member);
    });
    return product;
}

template <class T>
void BlockedReduction<T>::reduce(ColumnView<T> a, Monitor& monitor) {
    const Index n = a.rows;
    panels_.clear();
    for (Index j = 0; j < reflector_count(n); j = panels_.back().end) {
        Step step = step_for(full_panel(j, n), end_of_fill(a, full_panel(j, n)), n);
        const Index offset = step.trailing.begin;
        const ColumnView<T> trailing = a.block(step.trailing, step.trailing);
        const Index width = panel_.reduce(trailing, {j - offset, step.columns.end - offset}, step.factors,
                                          weights_.shaped(trailing.rows, 2 * step.columns.size()), monitor);
        const bool is_full = width == step.columns.size();
        step = {panels_.emplace_back(Range{j, j + width}), step.trailing, step.factors.leading(width)};
        if (!is_identity(step.factors)) {
            if (is_full && is_even(step)) {
                update_both_sides_at_once(trailing, step, monitor);
            } else {
                update_each_side_in_turn(trailing, step, monitor);
            }
            update_beside(a.block({0, offset}, step.trailing), a.block(step.trailing, {step.trailing.end, n}),
                          step, monitor);
        }
        monitor.report(1 - cube(n - step.columns.end, n));
    }
}

/// Whether the panel's products show rows, columns and reflectors that are all of one size.
template <class T>
bool BlockedReduction<T>::is_even(const Step& step) const {
    const PanelFactors<T>& f = step.factors;
    const Range rest{step.columns.end - step.trailing.begin, f.y.rows};
    return are_even(panel_.y_norms(), f.y.cols, uneven_ratio) &&
           has_even_rows(f.y.row_band(rest), squares_.data(), context_.team) &&
           has_even_rows(f.z.row_band(rest), squares_.data(), context_.team);
}

/// The reflectors from the right can swap a large column for a small one. The product vᴴa must then be taken
/// after them, or the small column inherits the rounding errors of the large one.
template <class T>
void BlockedReduction<T>::update_each_side_in_turn(ColumnView<T> a, const Step& step,
                                                   const Monitor& monitor) {
    const PanelFactors<T>& f = step.factors;
    const Range columns{step.columns.end - step.trailing.begin, a.cols};
    tall_.pack(f.y.view());
    context_.team.for_parts(columns, context_.grain_for(columns.size()), [&](Range part, int member) {
        if (monitor.stop_requested()) return;
        const ColumnView<T> v_adjoint = context_.band(member, f.v.cols, part.size());
        copy_adjoint(context_.kernels, f.v.row_band(part), v_adjoint);
        tall_.multiply(a.columns(part), Update::subtract, v_adjoint);
    });
    subtract_projection(a.columns(columns), f.v, times_t(step), monitor);
}

/// With y = a v t, the two-sided update is a - y vᴴ - v w for w = tᴴ (vᴴa - vᴴy vᴴ). The panel's passes gave
/// vᴴa, so this reads the matrix only once.
template <class T>
void BlockedReduction<T>::update_both_sides_at_once(ColumnView<T> a, const Step& step,
                                                    const Monitor& monitor) {
    const PanelFactors<T>& f = step.factors;
    const Index width = f.v.cols;
    const ColumnView<T> v_y = coupling_.shaped(width, 2 * width).columns({0, width});
    const ColumnView<T> t_v_y = coupling_.shaped(width, 2 * width).columns({width, 2 * width});
    wide_.pack(f.v.adjoint());
    context_.team.for_parts({0, width}, context_.grain_for(width), [&](Range part, int /*member*/) {
        wide_.multiply(v_y.columns(part), Update::assign, f.y.columns(part));
    });
    context_.multiply(t_v_y, Update::assign, f.t.adjoint(), v_y.view());

    tall_.pack(ColumnView<T>{f.y.data, f.y.rows, 2 * width, f.y.stride}.view());
    const Range columns{step.columns.end - step.trailing.begin, a.cols};
    context_.team.for_parts(columns, context_.grain_for(columns.size()), [&](Range part, int member) {
        if (monitor.stop_requested()) return;
        const ColumnView<T> weights = weights_.shaped(2 * width, a.cols).columns(part);
        const ColumnView<T> v_adjoint = weights.row_band({0, width});
        const ColumnView<T> w = weights.row_band({width, 2 * width});
        copy_adjoint(context_.kernels, f.v.row_band(part), v_adjoint);
        context_.multiply(w, Update::assign, f.t.adjoint(), f.z.row_band(part).adjoint(), member);
        context_.multiply(w, Update::subtract, t_v_y.view(), v_adjoint.view(), member);
        tall_.multiply(a.columns(part), Update::subtract, weights);
    });
}

template <class T>
void BlockedReduction<T>::update_beside(ColumnView<T> above, ColumnView<T> right, const Step& step,
                                        const Monitor& monitor) {
    right = without_last_zero_columns(right);
    if (above.rows == 0 && right.cols == 0) return;
    const ColumnView<T> v_t = times_t(step);
    if (above.rows > 0) update_rows_above(above, step.factors.v, v_t, monitor);
    if (right.cols > 0) subtract_projection(right, step.factors.v, v_t, monitor);
}

template <class T>
void BlockedReduction<T>::update_rows_above(ColumnView<T> above, ColumnView<T> v, ColumnView<T> v_t,
                                            const Monitor& monitor) {
    const ColumnView<T> v_adjoint = weights_.shaped(v.cols, v.rows);
    context_.team.for_parts({0, v.rows}, context_.tuning.product_grain, [&](Range rows, int /*member*/) {
        copy_adjoint(context_.kernels, v.row_band(rows), v_adjoint.columns(rows));
    });
    context_.team.for_parts({0, above.rows}, context_.grain_for(above.rows), [&](Range part, int member) {
        if (monitor.stop_requested()) return;
        const ColumnView<T> rows = above.row_band(part);
        const ColumnView<T> y = context_.band(member, rows.rows, v.cols);
        context_.multiply(y, Update::assign, rows.view(), v_t.view(), member);
        context_.multiply(rows, Update::subtract, y.view(), v_adjoint.view(), member);
    });
}

template <class T>
void BlockedReduction<T>::load_reflectors(ColumnView<T> h, const Step& step, Original original) const {
    context_.team.for_each(step.columns.size(), [&](Index k, int /*member*/) {
        const Index j = step.columns.begin + k;
        T* v = step.factors.v.column(k);
        const Index head = j + 1 - step.trailing.begin;
        std::fill_n(v, head, T{0});
        v[head] = 1;
        std::copy(h.column(j) + j + 2, h.column(j) + step.trailing.end, v + head + 1);
        if (original == Original::cleared) std::fill(h.column(j) + j + 2, h.column(j) + h.rows, T{0});
    });
}

template <class T>
void BlockedReduction<T>::reflect_beside(ColumnView<T> h, ColumnView<T> above, ColumnView<T> right,
                                         const Monitor& monitor) {
    for (const Range panel : panels_) {
        const Step step = stored_step(h, panel);
        if (is_identity(step.factors)) continue;
        load_reflectors(h, step, Original::kept);
        update_beside(above.columns(step.trailing), right.row_band(step.trailing), step, monitor);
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
void BlockedReduction<T>::adopt(ColumnView<T> h, const T* tau) {
    panels_.clear();
    for (Index j = 0; j < reflector_count(h.rows); j = panels_.back().end) {
        const Step step = stored_step(h, panels_.emplace_back(full_panel(j, h.rows)));
        const PanelFactors<T>& f = step.factors;
        const ColumnView<T> gram = coupling_.shaped(f.v.cols, f.v.cols);
        load_reflectors(h, step, Original::kept);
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
void BlockedReduction<T>::form_q(ColumnView<T> h, ColumnView<T> q, Monitor& monitor) {
    const Index n = h.rows;
    set_identity(context_, q, monitor);
    for (std::size_t k = panels_.size(); k-- > 0;) {
        const Step step = stored_step(h, panels_[k]);
        load_reflectors(h, step, Original::cleared);
        if (!is_identity(step.factors)) {
            subtract_projection(q.block(step.trailing, {step.columns.begin + 1, n}), times_t(step),
                                step.factors.v, monitor);
        }
        monitor.report(cube(n - step.trailing.begin, n));
    }
}

/// a -= left (rightᴴ a).
template <class T>
void BlockedReduction<T>::subtract_projection(ColumnView<T> a, ColumnView<T> left, ColumnView<T> right,
                                              const Monitor& monitor) {
    tall_.pack(left.view());
    wide_.pack(right.adjoint());
    context_.team.for_parts({0, a.cols}, context_.grain_for(a.cols), [&](Range part, int member) {
        if (monitor.stop_requested()) return;
        const ColumnView<T> w = context_.band(member, left.cols, part.size());
        wide_.multiply(w, Update::assign, a.columns(part));
        tall_.multiply(a.columns(part), Update::subtract, w);
    });
}

FRANCIS_INSTANTIATE_CLASS(BlockedReduction);

}  // namespace francis
