// Plane rotations of a window, for graded blocks.
//
// They fuse nothing, so they round exactly as the plain formulas do, such as `Givens::apply`.
#pragma once

#include "kernels/complex.hpp"

namespace francis::kernels::FRANCIS_TARGET {

/// A real or complex factor S in every lane of the vector type W, which holds parts of numbers.
template <class S, class W>
struct SpreadFactor {
    static constexpr std::size_t width = sizeof(W) / sizeof(Real<S>);
    W real{};
    W imag{};  ///< (-im, im)

    FRANCIS_INLINE explicit SpreadFactor(S value) {
        FRANCIS_UNROLL
        for (std::size_t k = 0; k < width; ++k) {
            if constexpr (is_complex<S>) {
                real[k] = value.real();
                imag[k] = k % 2 == 0 ? -value.imag() : value.imag();
            } else {
                real[k] = value;
            }
        }
    }

    /// Where `mask` is 0, the factor becomes `other`.
    FRANCIS_INLINE void restrict_to(W mask, Real<S> other) {
        real = mask * real + (1 - mask) * other;
        imag = mask * imag;
    }

    template <bool Conjugate>
    [[nodiscard]] FRANCIS_INLINE W times(W x) const {
        if constexpr (is_complex<S>) {
            const W across = imag * swapped(x, std::make_index_sequence<width>{});
            return Conjugate ? real * x - across : real * x + across;
        } else {
            return real * x;
        }
    }

private:
    template <std::size_t... K>
    static FRANCIS_INLINE W swapped(W x, std::index_sequence<K...> /*lanes*/) {
        return FRANCIS_SHUFFLE(x, x, (K ^ 1)...);
    }
};

/// A `GradedRotation` or a `Givens` in every lane.
template <class G, class W>
struct SpreadRotation {
    SpreadFactor<decltype(G::cosine), W> cosine;
    SpreadFactor<decltype(G::sine), W> sine;

    FRANCIS_INLINE explicit SpreadRotation(const G& g) : cosine(g.cosine), sine(g.sine) {}

    /// The identity where `mask` is 0.
    [[nodiscard]] FRANCIS_INLINE SpreadRotation restricted_to(W mask) const {
        SpreadRotation restricted = *this;
        restricted.cosine.restrict_to(mask, 1);
        restricted.sine.restrict_to(mask, 0);
        return restricted;
    }

    FRANCIS_INLINE void apply(W& x, W& y) const {
        const W old_x = x;
        x = cosine.template times<false>(old_x) + sine.template times<false>(y);
        y = cosine.template times<true>(y) - sine.template times<true>(old_x);
    }
};

template <class W, class T>
FRANCIS_INLINE W load_parts(const T* entries) {
    W parts;
    std::memcpy(&parts, entries, sizeof(W));
    return parts;
}

template <class W, class T>
FRANCIS_INLINE void store_parts(W parts, T* entries) {
    std::memcpy(static_cast<void*>(entries), &parts, sizeof(W));
}

/// Rotates row i with each of the next rows in turn, from column `first` on.
template <class T, class... G>
FRANCIS_INLINE void rotate_window_rows(const Window<T>& w, Index i, Index first, const G&... rotations) {
    using W = typename Native<Real<T>, lanes<Real<T>>>::type;
    const Index stride = w.stride;
    const auto rotate_at = [stride](T* top, const auto&... each) FRANCIS_INLINE_LAMBDA {
        W x = load_parts<W>(top);
        T* row = top;
        const auto with_next_row = [&](const auto& rotation) FRANCIS_INLINE_LAMBDA {
            W y = load_parts<W>(row += stride);
            rotation.apply(x, y);
            store_parts(y, row);
        };
        (with_next_row(each), ...);
        store_parts(x, top);
    };
    const Index begin = first & -lanes<T>;
    if (begin >= w.width) return;
    [&](const SpreadRotation<G, W>... each) FRANCIS_INLINE_LAMBDA {
        // The first vector is aligned like the rest, and its lanes left of column `first` keep their values.
        const auto mask = FRANCIS_BIT_CAST(W, ones_from<T>(first - begin));
        rotate_at(&w(i, begin), each.restricted_to(mask)...);
        T* const end = &w(i, w.width);
        for (T* top = &w(i, begin + lanes<T>); top < end; top += lanes<T>) rotate_at(top, each...);
    }(SpreadRotation<G, W>(rotations)...);
}

/// A rotation of two entries of a row. A vector holds both of them, or the parts of one.
template <class T, class G>
class EntryRotation {
public:
    FRANCIS_INLINE explicit EntryRotation(const G& g) : rotation_(g) {
        if constexpr (!is_complex<T>) rotation_.sine.real[1] = -g.sine;
    }

    FRANCIS_INLINE void apply(T& x, T& y) const {
        if constexpr (is_complex<T>) {
            W first = load_parts<W>(&x);
            W second = load_parts<W>(&y);
            rotation_.apply(first, second);
            store_parts(first, &x);
            store_parts(second, &y);
        } else {
            const W both = rotation_.cosine.real * W{x, y} + rotation_.sine.real * W{y, x};
            x = both[0];
            y = both[1];
        }
    }

private:
    using W = typename Native<Real<T>, 2>::type;

    SpreadRotation<G, W> rotation_;
};

/// Rotates column j with each of the next columns in turn.
template <class T, class... G>
FRANCIS_INLINE void rotate_window_columns(const Window<T>& w, Index j, Range rows, const G&... rotations) {
    const Index stride = w.stride;
    T* const end = &w(rows.end, j);
    [&](const EntryRotation<T, G>... each) FRANCIS_INLINE_LAMBDA {
        for (T* row = &w(rows.begin, j); row < end; row += stride) {
            T* next = row;
            (each.apply(*row, *++next), ...);
        }
    }(EntryRotation<T, G>(rotations)...);
}

/// The similarity on the first index of a diagonal block and on index k. It is not in scalars, whose sums and
/// differences GCC 12 can pair up and fuse even with contraction off.
template <Index Order, class T>
FRANCIS_INLINE void rotate_diagonal_block(T (&block)[Order][Order], Index k, GradedRotation<T> rotation) {
    const EntryRotation<T, GradedRotation<T>> of_rows(rotation.conjugated());
    const EntryRotation<T, GradedRotation<T>> of_columns(rotation);
    FRANCIS_UNROLL
    for (Index j = 0; j < Order; ++j) of_rows.apply(block[0][j], block[k][j]);
    FRANCIS_UNROLL
    for (Index i = 0; i < Order; ++i) of_columns.apply(block[i][0], block[i][k]);
}

template <class T, class... G>
FRANCIS_INLINE void rotate_both_ways(const Window<T>& w, Index i, Index end, const G&... rotations) {
    constexpr Index order = sizeof...(G) + 1;
    // The next rotations wait for this block, so it must not wait for the vectors that overlap it.
    T block[order][order];
    FRANCIS_UNROLL
    for (Index k = 0; k < order * order; ++k) block[k / order][k % order] = w(i + k / order, i + k % order);
    Index other = 0;
    (rotate_diagonal_block(block, ++other, rotations), ...);
    rotate_window_rows(w, i, i + order, rotations.conjugated()...);
    FRANCIS_UNROLL
    for (Index k = 0; k < order * order; ++k) w(i + k / order, i + k % order) = block[k / order][k % order];
    rotate_window_columns(w, i, {i + order, end}, rotations...);
    rotate_window_columns(w, i, {0, i}, rotations...);
}

template <class T>
void rotate_window(const Window<T>& w, Index i, Index end, const GradedRotation<T>* pair) {
    if (is_complex<T> || (pair[1].cosine == 1 && pair[1].sine == T{}))
        return rotate_both_ways(w, i, end, GradedRotation<T>(pair[0]));
    if constexpr (!is_complex<T>)
        rotate_both_ways(w, i, end, GradedRotation<T>(pair[0]), GradedRotation<T>(pair[1]));
}

template <class T>
void rotate_pencil_rows(const PencilWindow<T>& w, Index i, Givens<T> g, Index first) {
    rotate_window_rows(w.t, i, first, g);
    rotate_window_rows(w.h, i, first, g);
}

template <class T>
void rotate_pencil_columns(const PencilWindow<T>& w, Index j, Givens<T> g, Index end) {
    rotate_window_columns(w.h, j, {0, end}, g);
    rotate_window_columns(w.t, j, {0, end}, g);
    rotate_window_rows(w.z, j, 0, g.conjugated());
}

}  // namespace francis::kernels::FRANCIS_TARGET
