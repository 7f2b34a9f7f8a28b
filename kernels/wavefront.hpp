// Applies the reflectors of a bulge chain directly to the rows or columns outside its window.
//
// That is 10 operations for each reflector and row, against 16 or more for multiplying by their product.
// A strip of rows is packed, and each pass takes every bulge a few steps further. The columns that one bulge
// shares with the next stay in registers, so a bulge loads two columns and stores two for all its steps.
#pragma once

#include "kernels/reflector.hpp"
#include "kernels/strip.hpp"

namespace francis::kernels::FRANCIS_TARGET {

/// Columns of zeros on each side of a strip. Only identity reflectors reach them.
constexpr Index strip_margin = wavefront_steps + 1;

/// One reflector on three columns of a strip. Each coefficient is used up before the next is loaded.
template <int Vectors, class T>
FRANCIS_INLINE void reflect_vectors(const Reflector<T>& r, Vector<T>* x0, Vector<T>* x1, Vector<T>* x2) {
    using V = Vector<T>;
    V amount[Vectors];
    FRANCIS_UNROLL
    for (Index i = 0; i < Vectors; ++i) amount[i] = multiply_add(V::all(r.v1), x1[i], x0[i]);
    FRANCIS_UNROLL
    for (Index i = 0; i < Vectors; ++i) amount[i] = multiply_add(V::all(r.v2), x2[i], amount[i]);
    FRANCIS_UNROLL
    for (Index i = 0; i < Vectors; ++i) x0[i] = multiply_subtract(V::all(r.t0), amount[i], x0[i]);
    FRANCIS_UNROLL
    for (Index i = 0; i < Vectors; ++i) x1[i] = multiply_subtract(V::all(r.t1), amount[i], x1[i]);
    FRANCIS_UNROLL
    for (Index i = 0; i < Vectors; ++i) x2[i] = multiply_subtract(V::all(r.t2), amount[i], x2[i]);
}

/// Takes `bulges` bulges through `wavefront_steps` steps. The first of them starts at `column`.
template <int Vectors, class T>
FRANCIS_INLINE void advance_chain(T* column, const Reflector<T>* reflectors, Index bulges) {
    using V = Vector<T>;
    constexpr Index steps = wavefront_steps;
    constexpr Index height = Vectors * lanes<T>;
    V x[steps + 2][Vectors];
    const auto load = [&](Index j) {
        FRANCIS_UNROLL
        for (Index i = 0; i < Vectors; ++i) x[j][i] = V::load(column + j * height + i * lanes<T>);
    };
    const auto store = [&](Index j) {
        FRANCIS_UNROLL
        for (Index i = 0; i < Vectors; ++i) x[j][i].store(column + j * height + i * lanes<T>);
    };
    FRANCIS_UNROLL
    for (Index j = 2; j < steps + 2; ++j) load(j);
#pragma GCC unroll 2
    for (Index b = 0; b < bulges; ++b, reflectors += steps, column -= 2 * height) {
        load(0);
        load(1);
        FRANCIS_UNROLL
        for (Index s = 0; s < steps; ++s) reflect_vectors<Vectors>(reflectors[s], x[s], x[s + 1], x[s + 2]);
        store(steps);
        store(steps + 1);
        FRANCIS_UNROLL
        for (Index j = steps + 1; j >= 2; --j) {
            FRANCIS_UNROLL
            for (Index i = 0; i < Vectors; ++i) x[j][i] = x[j - 2][i];
        }
    }
    FRANCIS_UNROLL
    for (Index j = 2; j < steps + 2; ++j) store(j);
}

template <int Vectors, class T>
FRANCIS_ROUTINE void reflect_strip(T* strip, Wavefront<T> w, Prefetcher next_strip) {
    constexpr Index height = Vectors * lanes<T>;
    const Index last_position = w.order - 2;
    for (Index step = 0; step < w.steps; step += wavefront_steps) {
        // The bulges that are inside the window during some step of this pass.
        const Index lead = w.lead + step;
        const Index first = lead > last_position ? ceil_div(lead - last_position, 2) : 0;
        const Index end = smaller(w.bulges, (lead + wavefront_steps + 1) / 2);
        next_strip.advance();
        if (first >= end) continue;
        advance_chain<Vectors>(strip + (lead - 2 * first) * height,
                               w.reflectors + step * w.bulges + first * wavefront_steps, end - first);
    }
}

/// a = a u, for a matrix with contiguous rows or contiguous columns.
template <class T>
void reflect_strips(MatrixView<T> a, const Wavefront<T>& w, T* scratch) {
    constexpr Index full_height = wavefront_vectors * lanes<T>;
    for (Index i = 0; i < a.rows(); i += full_height) {
        const MatrixView<T> rows = a.block(i, 0, smaller(full_height, a.rows() - i), w.order);
        const Index next_rows = smaller(full_height, a.rows() - i - rows.rows());
        Prefetcher next;
        if (next_rows > 0) {
            next = {a.block(i + full_height, 0, next_rows, w.order), ceil_div(w.steps, wavefront_steps)};
        }
        with_constant<wavefront_vectors>(ceil_div(rows.rows(), lanes<T>), [&](auto count) {
            constexpr int vectors = decltype(count)::value;
            constexpr Index height = vectors * lanes<T>;
            T* strip = scratch + strip_margin * height;
            std::memset(scratch, 0, sizeof(T) * strip_margin * height);
            std::memset(strip + w.order * height, 0, sizeof(T) * strip_margin * height);
            pack_strip<vectors, T>(rows, strip);
            reflect_strip<vectors>(strip, w, next);
            unpack_strip<vectors>(strip, rows);
        });
    }
}

template <class T>
void reflect_columns(Panel<T> a, const Wavefront<T>& wavefront, T* scratch) {
    reflect_strips(a.view(), wavefront, scratch);
}

template <class T>
void reflect_rows(Panel<T> a, const Wavefront<T>& wavefront, T* scratch) {
    reflect_strips(a.transposed(), wavefront, scratch);
}

}  // namespace francis::kernels::FRANCIS_TARGET
