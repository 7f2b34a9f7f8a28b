// Sweeps of plane rotations, which reduce a pair to Hessenberg-triangular form.
#pragma once

#include "kernels/strip.hpp"

namespace francis::kernels::FRANCIS_TARGET {

/// A rotation with its coefficients in every lane.
template <class T>
struct SpreadGivens {
    using V = Vector<T>;

    typename V::Coefficient cosine;
    typename V::Parts sine;

    template <bool Conjugate = false>
    static FRANCIS_INLINE SpreadGivens of(const Givens<T>& g) {
        return {Conjugate ? V::conjugate_coefficient(g.cosine) : V::coefficient(g.cosine),
                V::Parts::all(g.sine)};
    }

    /// Rotates (next, carried). The first result is carried on, and the second returned.
    FRANCIS_INLINE V step(V next, V& carried) const {
        V finished;
        if constexpr (is_complex<T>) {
            finished = {multiply_subtract(cosine.imag, carried.swapped(), cosine.real * carried.parts)};
            carried = multiply_add(sine, carried,
                                   V{multiply_add(cosine.imag, next.swapped(), cosine.real * next.parts)});
        } else {
            finished = cosine * carried;
            carried = multiply_add(sine, carried, cosine * next);
        }
        return multiply_subtract(sine, next, finished);
    }
};

/// `lanes` columns from `first`, in square tiles from the bottom. A tile takes the rotations from the right
/// as it is loaded, and is turned over in the registers for those from the left. So the matrix is read and
/// written once for both.
template <class T>
FRANCIS_ROUTINE void rotate_tiles(T* first, Index stride, Range rows, const Givens<T>* left,
                                  const Givens<T>* right) {
    using V = Vector<T>;
    using Line = typename Native<Real<T>, lanes<Real<T>>>::type;
    constexpr Index size = lanes<T>;
    T edge[size];
    for (Index k = 0; k < size; ++k) edge[k] = first[rows.end + (k + 1) * stride];
    V carried_row = V::load(edge);
    for (Index i = rows.end - size; i >= rows.begin; i -= size) {
        T* const corner = first + i;
        Line lines[size];
        V carried_column = V::load(corner + size * stride);
        FRANCIS_UNROLL
        for (Index k = size - 1; k >= 0; --k) {
            // Another core may have the line. Fetched only to read, it would need a second trip.
            FRANCIS_PREFETCH_TO_WRITE(corner + (k - size) * stride);
            const V next = V::load(corner + k * stride);
            lines[k] = FRANCIS_BIT_CAST(Line, SpreadGivens<T>::of(right[k]).step(next, carried_column));
        }
        carried_column.store(corner);
        exchange_from<1>(lines);
        FRANCIS_UNROLL
        for (Index k = size - 1; k >= 0; --k) {
            const V next = FRANCIS_BIT_CAST(V, lines[k]);
            lines[k] = FRANCIS_BIT_CAST(Line, SpreadGivens<T>::of(left[i + k]).step(next, carried_row));
        }
        exchange_from<1>(lines);
        FRANCIS_UNROLL
        for (Index k = 0; k < size; ++k) FRANCIS_BIT_CAST(V, lines[k]).store(corner + 1 + (k + 1) * stride);
    }
    carried_row.store(edge);
    for (Index k = 0; k < size; ++k) first[rows.begin + (k + 1) * stride] = edge[k];
}

/// For the edges that fill no tile.
template <class T>
FRANCIS_INLINE void rotate_entries(ColumnView<T> a, Range rows, Range cols, const Givens<T>* left,
                                   const Givens<T>* right) {
    for (Index j = cols.end - 1; j >= cols.begin && !rows.empty(); --j) {
        for (Index i = rows.end - 1; i >= rows.begin; --i) {
            right[j].apply(a(i, j), a(i, j + 1));
            left[i].apply(a(i, j + 1), a(i + 1, j + 1));
        }
    }
}

template <class T>
void rotate_both_sides(ColumnView<T> a, Range rows, Range cols, const Givens<T>* left,
                       const Givens<T>* right) {
    const Range tiled_rows{rows.begin + rows.size() % lanes<T>, rows.end};
    const Range tiled_cols{cols.begin + cols.size() % lanes<T>, cols.end};
    for (Index j = cols.end - lanes<T>; j >= cols.begin && !tiled_rows.empty(); j -= lanes<T>)
        rotate_tiles(a.column(j), a.stride, tiled_rows, left, right + j);
    rotate_entries(a, {rows.begin, tiled_rows.begin}, tiled_cols, left, right);
    rotate_entries(a, rows, {cols.begin, tiled_cols.begin}, left, right);
}

/// All the sweeps take this many steps before any goes on, so that the columns in use stay in a 32 KB cache.
template <class T>
constexpr Index rotations_at_a_time = Index{16} * 1024 / wavefront_vectors<T> / vector_bytes;

/// Sweep s does the pairs from `begin + s` to `end + s`, which leaves it one step behind the one before.
template <int Vectors, bool Conjugate, class T>
FRANCIS_ROUTINE void rotate_strip(T* strip, Index stride, Index last, Range pairs, RotationSweeps<T> sweeps,
                                  Prefetcher next_strip) {
    using V = Vector<T>;
    for (Index s = 0; s < sweeps.count && pairs.begin + s < last; ++s) {
        next_strip.advance();
        const Givens<T>* const stop = sweeps.rotations + s * sweeps.stride + pairs.begin + s;
        const Index end = smaller(pairs.end + s, last);
        T* column = strip + end * stride;
        V carried[Vectors];
        FRANCIS_UNROLL
        for (Index i = 0; i < Vectors; ++i) carried[i] = V::load(column + i * lanes<T>);
        FRANCIS_UNROLL_TWICE
        for (const Givens<T>* g = sweeps.rotations + s * sweeps.stride + end; g != stop; column -= stride) {
            const auto rotation = SpreadGivens<T>::template of<Conjugate>(*--g);
            FRANCIS_UNROLL
            for (Index i = 0; i < Vectors; ++i)
                rotation.step(V::load(column - stride + i * lanes<T>), carried[i])
                    .store(column + i * lanes<T>);
        }
        FRANCIS_UNROLL
        for (Index i = 0; i < Vectors; ++i) carried[i].store(column + i * lanes<T>);
    }
}

template <bool Conjugate, class T>
void rotate_strips(MatrixView<T> a, RotationSweeps<T> sweeps, T* strip) {
    for (Index end = a.cols() - 1; end > 0; end -= rotations_at_a_time<T>) {
        const Index begin = larger(end - rotations_at_a_time<T>, 0);
        const Index last = smaller(end + sweeps.count, a.cols()) - 1 - begin;
        const MatrixView<T> window = a.block(0, begin, a.rows(), last + 1);
        const RotationSweeps<T> own{sweeps.rotations + begin, sweeps.stride, sweeps.count};
        for_strips(window, needs_no_packing(window), sweeps.count, strip,
                   [&](auto vectors, T* entries, Index stride, const Prefetcher& next) FRANCIS_INLINE_LAMBDA {
                       rotate_strip<decltype(vectors)::value, Conjugate>(entries, stride, last,
                                                                         {0, end - begin}, own, next);
                   });
    }
}

template <class T>
void rotate_columns(ColumnView<T> a, RotationSweeps<T> sweeps, bool conjugated, T* scratch) {
    if (conjugated) return rotate_strips<is_complex<T>>(a.view(), sweeps, scratch);
    rotate_strips<false>(a.view(), sweeps, scratch);
}

template <class T>
void rotate_rows(ColumnView<T> a, RotationSweeps<T> sweeps, T* scratch) {
    rotate_strips<false>(a.transposed(), sweeps, scratch);
}

}  // namespace francis::kernels::FRANCIS_TARGET
