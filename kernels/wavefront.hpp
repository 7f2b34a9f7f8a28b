// Applies the reflectors of a bulge chain directly to the rows or columns outside its window.
//
// That is 10 operations for each reflector and row, against 16 or more for multiplying by their product.
// One bulge after another runs along a strip of rows. Two columns stay in registers, so a
// step loads one column and stores one. A step waits for the one before it, through three multiply-adds: the
// strip is high enough for its vectors to fill that wait.
#pragma once

#include <cstdint>

#include "kernels/strip.hpp"

namespace francis::kernels::FRANCIS_TARGET {

/// All the bulges take this many steps before any goes on, so that the columns in use stay in a 32 KB cache.
template <class T>
constexpr Index steps_at_a_time = Index{20} * 1024 / wavefront_vectors<T> / vector_bytes / 3 * 3;

/// x0 + v2 x2. x0 has only just been computed, so a complex product, which takes two steps, goes ahead
/// without it.
template <class C, class V>
FRANCIS_INLINE V first_terms(C v2, V x2, V x0) {
    if constexpr (std::is_same_v<C, V>) {
        return multiply_add(v2, x2, x0);
    } else {
        return x0 + V{multiply_add(v2.imag, x2.swapped(), v2.real * x2.parts)};
    }
}

/// One reflector on the columns at `column`, the first two of which are in x0 and x1. It stores the first,
/// and leaves the other two in x1 and x2. Each coefficient is used up before the next is loaded, and x2 holds
/// the projections meanwhile, so this needs 3 `Vectors` + 1 registers.
template <int Vectors, bool Conjugate, class T>
FRANCIS_INLINE void take_step(const Reflector<T>& r, T* column, Index stride, Vector<T>* x0, Vector<T>* x1,
                              Vector<T>* x2) {
    using V = Vector<T>;
    const T* third = column + 2 * stride;
    using C = typename V::Coefficient;
    const auto coefficient = [](const T& value) FRANCIS_INLINE_LAMBDA {
        return Conjugate ? V::conjugate_coefficient(value) : V::coefficient(value);
    };
    const auto for_vectors = [](auto everywhere, auto body) FRANCIS_INLINE_LAMBDA {
        FRANCIS_UNROLL
        for (Index i = 0; i < Vectors; ++i) body(everywhere, i, i * lanes<T>);
        everywhere.keep_until_here();
    };
    for_vectors(coefficient(r.v2), [&](C v2, Index i, Index at) FRANCIS_INLINE_LAMBDA {
        x2[i] = first_terms(v2, V::load(third + at), x0[i]);
    });
    for_vectors(coefficient(r.v1),
                [&](C v1, Index i, Index) FRANCIS_INLINE_LAMBDA { x2[i] = multiply_add(v1, x1[i], x2[i]); });
    for_vectors(coefficient(r.t1), [&](C t1, Index i, Index) FRANCIS_INLINE_LAMBDA {
        x1[i] = multiply_subtract(t1, x2[i], x1[i]);
    });
    for_vectors(V::Parts::all(r.t0), [&](auto t0, Index i, Index at) FRANCIS_INLINE_LAMBDA {
        multiply_subtract(t0, x2[i], x0[i]).store(column + at);
    });
    // Makes the compiler read the third column again. To keep it, it would spill.
    asm("" ::: "memory");
    for_vectors(coefficient(r.t2), [&](C t2, Index i, Index at) FRANCIS_INLINE_LAMBDA {
        x2[i] = multiply_subtract(t2, x2[i], V::load(third + at));
    });
}

/// One bulge through `steps` steps, from `column` on.
template <int Vectors, bool Conjugate, class T>
FRANCIS_INLINE void run_bulge(T* column, Index stride, const Reflector<T>* r, Index steps) {
    using V = Vector<T>;
    V a[Vectors];
    V b[Vectors];
    V c[Vectors];
    FRANCIS_UNROLL
    for (Index i = 0; i < Vectors; ++i) {
        a[i] = V::load(column + i * lanes<T>);
        b[i] = V::load(column + stride + i * lanes<T>);
    }
    // After three steps the registers are back in their roles, and none has had to move.
    for (; steps >= 3; steps -= 3, r += 3, column += 3 * stride) {
        take_step<Vectors, Conjugate>(r[0], column, stride, a, b, c);
        take_step<Vectors, Conjugate>(r[1], column + stride, stride, b, c, a);
        take_step<Vectors, Conjugate>(r[2], column + 2 * stride, stride, c, a, b);
    }
    for (; steps > 0; --steps, ++r, column += stride) {
        take_step<Vectors, Conjugate>(*r, column, stride, a, b, c);
        FRANCIS_UNROLL
        for (Index i = 0; i < Vectors; ++i) {
            a[i] = b[i];
            b[i] = c[i];
        }
    }
    FRANCIS_UNROLL
    for (Index i = 0; i < Vectors; ++i) {
        a[i].store(column + i * lanes<T>);
        b[i].store(column + stride + i * lanes<T>);
    }
}

template <int Vectors, bool Conjugate, class T>
FRANCIS_ROUTINE void reflect_strip(T* strip, Index stride, Wavefront<T> w, Prefetcher next_strip) {
    for (Index first = 0; first < w.steps; first += steps_at_a_time<T>) {
        for (Index bulge = 0; bulge < w.bulges; ++bulge) {
            const Range steps = w.steps_of(bulge).within({first, first + steps_at_a_time<T>});
            next_strip.advance();
            if (steps.empty()) continue;
            run_bulge<Vectors, Conjugate>(strip + w.position(bulge, steps.begin) * stride, stride,
                                          w.reflectors + bulge * w.steps + steps.begin, steps.size());
        }
    }
}

/// Whether strips are as good where they lie: aligned, and spread over the sets of the cache. Packing changes
/// no bit. The last reflector of a sweep has order two, and touches a third column that only a packed strip
/// has.
template <class T>
FRANCIS_INLINE bool needs_no_packing(MatrixView<T> a, const Wavefront<T>& w) {
    const Index stride_bytes = a.col_stride() * Index{sizeof(T)};
    const bool is_aligned =
        reinterpret_cast<std::uintptr_t>(a.data()) % vector_bytes == 0 && stride_bytes % vector_bytes == 0;
    const bool ends_sweep = w.position(0, w.steps - 1) >= w.order - 2;
    return a.row_stride() == 1 && is_aligned && stride_bytes % (8 * cache_line) != 0 && !ends_sweep;
}

/// Reflects each row of a matrix with contiguous rows or contiguous columns.
template <bool Conjugate, class T>
void reflect_strips(MatrixView<T> a, const Wavefront<T>& w, T* strip) {
    constexpr Index full_height = wavefront_vectors<T> * lanes<T>;
    const bool in_place = needs_no_packing(a, w);
    for (Index i = 0; i < a.rows(); i += full_height) {
        const MatrixView<T> rows = a.block(i, 0, smaller(full_height, a.rows() - i), w.order);
        const Index next_rows = smaller(full_height, a.rows() - i - rows.rows());
        Prefetcher next;
        if (next_rows > 0) {
            next = {a.block(i + full_height, 0, next_rows, w.order),
                    ceil_div(w.steps, steps_at_a_time<T>) * w.bulges};
        }
        if (in_place && rows.rows() == full_height) {
            reflect_strip<wavefront_vectors<T>, Conjugate>(rows.data(), rows.col_stride(), w, next);
            continue;
        }
        with_constant<wavefront_vectors<T>>(ceil_div(rows.rows(), lanes<T>), [&](auto count) {
            constexpr int vectors = decltype(count)::value;
            constexpr Index height = vectors * lanes<T>;
            std::memset(static_cast<void*>(strip + w.order * height), 0, sizeof(T) * height);
            pack_strip<vectors, T>(rows, strip);
            reflect_strip<vectors, Conjugate>(strip, height, w, next);
            unpack_strip<vectors>(strip, rows);
        });
    }
}

template <class T>
void reflect_columns(Panel<T> a, const Wavefront<T>& wavefront, T* scratch) {
    reflect_strips<is_complex<T>>(a.view(), wavefront, scratch);
}

template <class T>
void reflect_rows(Panel<T> a, const Wavefront<T>& wavefront, T* scratch) {
    reflect_strips<false>(a.transposed(), wavefront, scratch);
}

}  // namespace francis::kernels::FRANCIS_TARGET
