// Chases a bulge through a graded block, by rotations.
//
// As in `chase.hpp`, each step waits for the one before it, through roots and quotients. So the entries that
// decide the next rotations stay in registers, and the rest of the window follows while those are in flight.
#pragma once

#include "kernels/window_rotations.hpp"

namespace francis::kernels::FRANCIS_TARGET {

/// The entries of one matrix around a step at index i: the diagonal block there, the column before it, the
/// row below it and the column after it. The window's own copies of the first three are out of date.
template <class T, int Order>
class Surroundings {
public:
    T before[Order];

    FRANCIS_INLINE Surroundings(const Window<T>& w, Index i, const Bulge<T>& bulge)
        : before{bulge.x, bulge.y} {
        if constexpr (Order == 3) before[2] = bulge.z;
        FRANCIS_UNROLL
        for (Index k = 0; k < Index{Order} * Order; ++k)
            block_[k / Order][k % Order] = entry_of(w(i + k / Order, i + k % Order));
    }

    FRANCIS_INLINE T operator()(int row, int column) const { return value_of(block_[row][column]); }
    FRANCIS_INLINE void clear(int row, int column) { block_[row][column] = Entry{}; }

    FRANCIS_INLINE void load_edges(const Window<T>& w, Index i) {
        FRANCIS_UNROLL
        for (Index k = 0; k < Order; ++k) {
            below_[k] = k < last ? Entry{} : entry_of(w(i + Order, i + k));
            after_[k] = entry_of(w(i + k, i + Order));
        }
    }

    template <class G>
    FRANCIS_INLINE void rotate_rows(int upper, int lower, const G& g) {
        const SpreadRotation<G, Entry> rotation(g);
        FRANCIS_UNROLL
        for (Index j = 0; j < Order; ++j) rotation.apply(block_[upper][j], block_[lower][j]);
        rotation.apply(after_[upper], after_[lower]);
    }

    template <class G>
    FRANCIS_INLINE void rotate_columns(int left, int right, const G& g) {
        const SpreadRotation<G, Entry> rotation(g);
        FRANCIS_UNROLL
        for (Index i = 0; i < Order; ++i) rotation.apply(block_[i][left], block_[i][right]);
        rotation.apply(below_[left], below_[right]);
    }

    FRANCIS_INLINE void store_first_row(const Window<T>& w, Index i) const {
        FRANCIS_UNROLL
        for (Index k = 0; k < Order; ++k)
            std::memcpy(static_cast<void*>(&w(i, i + k)), &block_[0][k], sizeof(T));
    }

    /// From index i to the next.
    FRANCIS_INLINE void move_on(const Window<T>& w, Index i) {
        FRANCIS_UNROLL
        for (Index row = 0; row < last; ++row) {
            before[row] = value_of(block_[row + 1][0]);
            FRANCIS_UNROLL
            for (Index k = 0; k < last; ++k) block_[row][k] = block_[row + 1][k + 1];
            block_[row][last] = after_[row + 1];
        }
        before[last] = value_of(below_[0]);
        FRANCIS_UNROLL
        for (Index k = 0; k < last; ++k) block_[last][k] = below_[k + 1];
        block_[last][last] = entry_of(w(i + Order, i + Order));
    }

private:
    /// The parts of a complex number, or a real one twice.
    using Entry = TwoParts<T>;
    static constexpr Index last = Order - 1;

    static FRANCIS_INLINE Entry entry_of(const T& x) {
        return Entry{part_of(x, 0), part_of(x, parts_of<T> - 1)};
    }

    static FRANCIS_INLINE T value_of(Entry x) {
        if constexpr (is_complex<T>) {
            return {x[0], x[1]};
        } else {
            return x[0];
        }
    }

    Entry block_[Order][Order];
    Entry below_[Order]{};
    Entry after_[Order]{};
};

/// Moves all of y into x, and returns the rotation of columns whose adjoint would do that.
template <class T>
FRANCIS_INLINE GradedRotation<T> rotate_away(T& x, T& y) {
    if (y == T{}) return {};
    const auto [phase, modulus] = polar_of(x);
    const Real<T> square = square_modulus(x) + square_modulus(y);
    Real<T> norm = unbiased_root(square);
    if (square < safe_square<T>) [[unlikely]]
        norm = inlined::hypot(modulus, inlined::hypot(part_of(y, 0), is_complex<T> ? part_of(y, 1) : 0));
    GradedRotation<T> rotation{modulus / norm, y / norm};
    if constexpr (is_complex<T>) {
        using W = TwoParts<T>;
        const W sine = SpreadFactor<T, W>(phase).template times<true>(W{y.real(), y.imag()} / norm);
        rotation.sine = {sine[0], sine[1]};
    } else {
        rotation.sine *= phase;
    }
    x = phase * norm;
    y = 0;
    return rotation;
}

template <int Order, class T>
FRANCIS_INLINE auto clear_bulge(T (&bulge)[Order]) {
    RotationStep<GradedRotation<T>, Order, Pattern::fan> step;
    FRANCIS_UNROLL
    for (Index k = 1; k < Order; ++k) step.rotation[k - 1] = rotate_away(bulge[0], bulge[k]);
    return step;
}

template <class T>
Real<T> chase_by_rotations(Window<T> w, const Bulge<T>& bulge, Range block) {
    constexpr int order = is_complex<T> ? 2 : 3;
    Surroundings<T, order> h(w, block.begin, bulge);
    auto next = clear_bulge(h.before);
    Real<T> kept = 1;
    for (const GradedRotation<T>& g : next.rotation) kept *= g.cosine;

    RowsAbove<T, decltype(next)> above(w, block.begin);
    for (Index i = block.begin; i + 1 < block.end; ++i) {
        const auto step = next;
        if (i > block.begin) w(i, i - 1) = h.before[0];
        h.load_edges(w, i);
        FRANCIS_UNROLL
        for (int k = 1; k < order; ++k) {
            h.rotate_rows(0, k, step.rotation[k - 1].conjugated());
            h.rotate_columns(0, k, step.rotation[k - 1]);
        }
        const Surroundings<T, order> done = h;
        h.move_on(w, i);
        next = clear_bulge(h.before);
        rotate_window_rows(w, i, i + order, step.conjugated());
        done.store_first_row(w, i);
        above.take(i, step);
    }
    above.catch_up(block.end - 1);
    h.store_first_row(w, block.end - 1);
    w(block.end - 1, block.end - 2) = h.before[0];
    return kept;
}

/// Clears the bulge from the left, and what that puts below the diagonal of t from the right.
template <int Order, class T, class Step>
FRANCIS_INLINE void rotate_near_bulge(Surroundings<T, Order>& h, Surroundings<T, Order>& t, Step& left,
                                      Step& right) {
    FRANCIS_UNROLL
    for (int k = 0; k + 1 < Order; ++k) {
        const int i = Step::upper(k);
        left.rotation[k] = clear_second(h.before[i], h.before[i + 1]);
        t.rotate_rows(i, i + 1, left.rotation[k]);
        right.rotation[k] = givens_for_first(t(i + 1, i), t(i + 1, i + 1));
        h.rotate_rows(i, i + 1, left.rotation[k]);
        h.rotate_columns(i, i + 1, right.rotation[k]);
        t.rotate_columns(i, i + 1, right.rotation[k]);
        t.clear(i + 1, i);
    }
}

template <int Order, class T>
FRANCIS_ROUTINE void chase_by_rotations_of_order(PencilWindow<T> w, const Bulge<T>& bulge, Range block) {
    using Step = RotationStep<Givens<T>, Order, Pattern::ladder>;
    Surroundings<T, Order> h(w.h, block.begin, bulge);
    Surroundings<T, Order> t(w.t, block.begin, {});
    RowsAbove<T, Step> above_h(w.h, block.begin);
    RowsAbove<T, Step> above_t(w.t, block.begin);
    for (Index i = block.begin; i + 1 < block.end; ++i) {
        Step left;
        Step right;
        h.load_edges(w.h, i);
        t.load_edges(w.t, i);
        rotate_near_bulge(h, t, left, right);
        rotate_window_rows(w.t, i, i + Order, left);
        rotate_window_rows(w.h, i, i + Order, left);
        h.store_first_row(w.h, i);
        t.store_first_row(w.t, i);
        if (i > block.begin) w.h(i, i - 1) = h.before[0];
        h.move_on(w.h, i);
        t.move_on(w.t, i);
        rotate_window_rows(w.z, i, 0, right.conjugated());
        above_h.take(i, right);
        above_t.take(i, right);
    }
    above_h.catch_up(block.end - 1);
    above_t.catch_up(block.end - 1);
    h.store_first_row(w.h, block.end - 1);
    t.store_first_row(w.t, block.end - 1);
    w.h(block.end - 1, block.end - 2) = h.before[0];
}

template <class T>
void chase_in_pencil_by_rotations(const PencilWindow<T>& w, const Bulge<T>& bulge, Range block) {
    if constexpr (!is_complex<T>) {
        if (bulge.z != 0) return chase_by_rotations_of_order<3>(w, bulge, block);
    }
    chase_by_rotations_of_order<2>(w, bulge, block);
}

}  // namespace francis::kernels::FRANCIS_TARGET
