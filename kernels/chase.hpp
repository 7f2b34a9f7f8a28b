// Chases one double-shift bulge down the diagonal of a window.
//
// Each reflector waits for the one before it, through a square root and a division. To keep that chain
// short, the 4×4 block around the bulge lives in scalar registers for two steps at a time. The vector updates
// of the rest of the window are issued right after a reflector is begun, and run while it is in flight.
#pragma once

#include "kernels/window.hpp"

namespace francis::kernels::FRANCIS_TARGET {

/// The similarity with a reflector at offset `At` of the block, but for the row below the reflector.
template <int At, class T>
FRANCIS_INLINE void reflect_block(const Reflector<T>& r, T (&block)[4][4]) {
    FRANCIS_UNROLL
    for (Index j = At; j < 4; ++j) reflect(r, block[At][j], block[At + 1][j], block[At + 2][j]);
    FRANCIS_UNROLL
    for (Index i = 0; i < At + 3; ++i) reflect(r, block[i][At], block[i][At + 1], block[i][At + 2]);
}

/// The row below a reflector is (0, 0, subdiagonal). Reflecting it is what moves the bulge down.
template <class T>
FRANCIS_INLINE void reflect_row_below(const Reflector<T>& r, T subdiagonal, T& x0, T& x1, T& x2) {
    const T amount = -r.v2 * subdiagonal;
    x0 = r.t0 * amount;
    x1 = r.t1 * amount;
    x2 = multiply_add(r.t2, amount, subdiagonal);
}

template <class T>
FRANCIS_INLINE void load_block(Window<T> w, Index p, Range rows, Range cols, T (&block)[4][4]) {
    FRANCIS_UNROLL
    for (Index i = rows.begin; i < rows.end; ++i) {
        FRANCIS_UNROLL
        for (Index j = cols.begin; j < cols.end; ++j) block[i][j] = w(p + i, p + j);
    }
}

template <class T>
FRANCIS_INLINE void store_block(const T (&block)[4][4], Range rows, Range cols, Window<T> w, Index p) {
    FRANCIS_UNROLL
    for (Index i = rows.begin; i < rows.end; ++i) {
        FRANCIS_UNROLL
        for (Index j = cols.begin; j < cols.end; ++j) w(p + i, p + j) = block[i][j];
    }
}

/// Fills the first two columns of the block at p, and returns the reflector there.
template <class T>
FRANCIS_INLINE Reflector<T> pick_up_bulge(Window<T> w, const Bulge<T>& bulge, Index p, T (&block)[4][4]) {
    load_block(w, p, {0, 2}, {0, 2}, block);
    T z;
    if (bulge.is_new) {
        block[2][0] = 0;
        block[2][1] = w(p + 2, p + 1);
        return make_reflector(bulge.x, bulge.y, bulge.z, z);
    }
    reflect_row_below(bulge.last, w(p + 2, p + 1), z, block[2][0], block[2][1]);
    const T y = w(p + 1, p - 1);
    w(p + 1, p - 1) = 0;
    return make_reflector(w(p, p - 1), y, z, w(p, p - 1));
}

template <class T>
void chase(Window<T> w, Bulge<T>& bulge, Range steps, Reflector<T>* log) {
    T block[4][4];
    Reflector<T> first = pick_up_bulge(w, bulge, steps.begin, block);
    Reflector<T> previous[2];
    bulge.is_new = false;
    for (Index p = steps.begin;; p += 2) {
        load_block(w, p, {0, 3}, {2, 4}, block);
        reflect_block<0>(first, block);
        if (log != nullptr) *log++ = first;
        if (p + 1 == steps.end) {
            if (p > steps.begin) reflect_above_block(w, p - 2, previous[0], previous[1]);
            reflect_around_block(w, p, first, {});
            store_block(block, {0, 3}, {0, 4}, w, p);
            bulge.last = first;
            return;
        }

        T z;
        block[3][3] = w(p + 3, p + 3);
        reflect_row_below(first, w(p + 3, p + 2), z, block[3][1], block[3][2]);
        const Reflector<T> second = make_reflector(block[1][0], block[2][0], z, block[1][0]);
        if (p > steps.begin) reflect_above_block(w, p - 2, previous[0], previous[1]);
        reflect_block<1>(second, block);
        if (log != nullptr) *log++ = second;
        store_block(block, {0, 2}, {0, 4}, w, p);
        if (p + 2 == steps.end) {
            store_block(block, {2, 4}, {1, 4}, w, p);
            reflect_around_block(w, p, first, second);
            bulge.last = second;
            return;
        }

        previous[0] = first;
        previous[1] = second;
        reflect_row_below(second, w(p + 4, p + 3), z, block[2][0], block[1][1]);
        first = make_reflector(block[2][1], block[3][1], z, w(p + 2, p + 1));
        block[2][1] = block[1][1];
        FRANCIS_UNROLL
        for (Index i = 0; i < 2; ++i) {
            block[i][0] = block[i + 2][2];
            block[i][1] = block[i + 2][3];
        }
        reflect_right_of_block(w, p, previous[0], previous[1]);
    }
}

}  // namespace francis::kernels::FRANCIS_TARGET
