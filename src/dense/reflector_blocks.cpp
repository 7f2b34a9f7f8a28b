#include "dense/reflector_blocks.hpp"
#include "dense/stoppable_passes.hpp"

namespace francis {

template <class T>
ReflectorBlocks<T>::ReflectorBlocks(Context<T>& context, Index n, Index width)
    : context_(context),
      width_(width),
      v_(n, width),
      v_t_(n, width),
      squares_(width, 2 * width),
      tall_(context, n, width),
      wide_(context, n, width) {}

template <class T>
Range ReflectorBlocks<T>::panel_at(Index first, const StoredReflectors<T>& u) const {
    return {first, std::min(first + width_, u.vectors.cols)};
}

template <class T>
bool ReflectorBlocks<T>::are_short(const StoredReflectors<T>& u) const {
    return u.vectors.rows <= context_.tuning.unblocked_rows;
}

/// vᴴv, on which the unitarity of q rests. One running sum would not do: equal terms all round the same way,
/// and the few large entries of a nearly banded v swallow a long tail of tiny ones. So the sums are short,
/// and the small entries go first.
template <class T>
ColumnView<T> ReflectorBlocks<T>::gram_of(ColumnView<T> v) {
    constexpr Index piece = 32;
    constexpr Real<T> large = 1.0 / 16;
    const ColumnView<T> gram = squares_.shaped(v.cols, 2 * v.cols).columns({0, v.cols});
    if (v.rows <= piece) {
        context_.multiply(gram, kernels::Update::assign, v.adjoint(), v.view());
        return gram;
    }
    std::fill_n(gram.data, gram.stride * gram.cols, T{0});
    for (const bool takes_large : {false, true}) {
        const auto own_part = [takes_large](T x) { return (magnitude(x) >= large) == takes_large ? x : T{}; };
        for (Index first = 0; first < v.rows; first += piece) {
            const ColumnView<T> rows = v.row_band({first, std::min(first + piece, v.rows)});
            const ColumnView<T> part = v_t_.shaped(rows.rows, rows.cols);
            for (Index j = 0; j < v.cols; ++j)
                std::transform(rows.column(j), rows.column(j) + rows.rows, part.column(j), own_part);
            if (!is_zero(part)) context_.multiply(gram, kernels::Update::add, part.adjoint(), rows.view());
        }
    }
    return gram;
}

/// Column k of t is -τ t vᴴv(:, k) above the diagonal, and τ on it.
template <class T>
ColumnView<T> ReflectorBlocks<T>::triangle_for(ColumnView<T> v, const Real<T>* tau) {
    const ColumnView<T> gram = gram_of(v);
    const ColumnView<T> t = squares_.shaped(v.cols, 2 * v.cols).columns({v.cols, 2 * v.cols});
    for (Index k = 0; k < v.cols; ++k) {
        // The τ that made r is kept, unless its own sum went astray.
        const Real<T> exact = 2 / std::real(gram(k, k));
        const Real<T> own = tau[k] == 0 || std::abs(tau[k] - exact) <= 4 * epsilon_of<T> ? tau[k] : exact;
        std::fill_n(t.column(k), t.rows, T{0});
        context_.kernels.add_product(t.block({0, k}, {0, k}), gram.column(k), t.column(k));
        for (Index i = 0; i < k; ++i) t(i, k) *= -own;
        t(k, k) = own;
    }
    return t;
}

template <class T>
auto ReflectorBlocks<T>::load(const StoredReflectors<T>& u, Range columns) -> Panel {
    if (std::all_of(u.tau + columns.begin, u.tau + columns.end, [](Real<T> tau) { return tau == 0; }))
        return {};
    const ColumnView<T> stored = u.vectors.block({columns.begin, u.vectors.rows}, columns);
    const Panel panel{v_.shaped(stored.rows, stored.cols), v_t_.shaped(stored.rows, stored.cols)};
    copy(stored.view(), panel.v);
    for (Index k = 0; k < stored.cols; ++k) {
        std::fill_n(panel.v.column(k), k, T{0});
        panel.v(k, k) = 1;
    }
    const ColumnView<T> t = triangle_for(panel.v, u.tau + columns.begin);
    context_.team.for_parts({0, stored.rows}, band_rows, [&](Range rows, int member) {
        context_.multiply(panel.v_t.row_band(rows), kernels::Update::assign, panel.v.row_band(rows).view(),
                          t.view(), member);
    });
    return panel;
}

/// The last rows of c, as many as `left` has, lose left (rightᴴ c).
template <class T>
void ReflectorBlocks<T>::subtract_projection(ColumnView<T> c, ColumnView<T> left, ColumnView<T> right) {
    if (left.cols == 0) return;
    c = c.row_band({c.rows - left.rows, c.rows});
    tall_.pack(left.view());
    wide_.pack(right.adjoint());
    context_.team.for_parts({0, c.cols}, context_.grain_for(c.cols), [&](Range part, int member) {
        const ColumnView<T> weights = context_.band(member, left.cols, part.size());
        wide_.multiply(weights, kernels::Update::assign, c.columns(part));
        tall_.multiply(c.columns(part), kernels::Update::subtract, weights);
    });
}

template <class T>
void ReflectorBlocks<T>::multiply_left_adjoint(const StoredReflectors<T>& u, Range columns, ColumnView<T> c) {
    if (c.cols == 0) return;
    if (are_short(u)) {
        for (Index j = columns.begin; j < columns.end; ++j) reflect_from_left(context_, u, j, c);
        return;
    }
    const auto [v, v_t] = load(u, columns);
    subtract_projection(c, v, v_t);
}

template <class T>
void ReflectorBlocks<T>::multiply_left_adjoint(const StoredReflectors<T>& u, ColumnView<T> c,
                                               const Monitor& monitor) {
    for (Index first = 0; first < u.vectors.cols; first += width_) {
        multiply_left_adjoint(u, panel_at(first, u), c);
        monitor.throw_if_stopped();
    }
}

template <class T>
void ReflectorBlocks<T>::multiply_right(const StoredReflectors<T>& u, ColumnView<T> c,
                                        const Monitor& monitor) {
    if (are_short(u)) {
        for (Index j = 0; j < u.vectors.cols; ++j) reflect_from_right(context_, u, j, c);
        return;
    }
    for (Index first = 0; first < u.vectors.cols && c.rows > 0; first += width_) {
        const Panel panel = load(u, panel_at(first, u));
        if (panel.v.cols == 0) continue;
        context_.team.for_parts({0, c.rows}, context_.grain_for(c.rows), [&](Range part, int member) {
            const ColumnView<T> rows = c.block(part, {first, c.cols});
            const ColumnView<T> weights = context_.band(member, rows.rows, panel.v.cols);
            context_.multiply(weights, kernels::Update::assign, rows.view(), panel.v_t.view(), member);
            context_.multiply(rows, kernels::Update::subtract, weights.view(), panel.v.adjoint(), member);
        });
        monitor.throw_if_stopped();
    }
}

/// Backwards, so that each panel meets the identity outside its trailing block.
template <class T>
void ReflectorBlocks<T>::form(const StoredReflectors<T>& u, ColumnView<T> c, const Monitor& monitor) {
    set_identity(context_, c, monitor);
    if (are_short(u)) {
        for (Index j = u.vectors.cols - 1; j >= 0; --j)
            reflect_from_left(context_, u, j, c.columns({j, c.cols}));
        return;
    }
    for (Index first = round_up(u.vectors.cols, width_) - width_; first >= 0; first -= width_) {
        const auto [v, v_t] = load(u, panel_at(first, u));
        subtract_projection(c.columns({first, c.cols}), v_t, v);
        monitor.throw_if_stopped();
    }
}

FRANCIS_INSTANTIATE_CLASS(ReflectorBlocks);

}  // namespace francis
