// The characteristic polynomial of a Hessenberg block near a point, by Hyman's recurrence (Wilkinson, 1965).
//
// With the last entry of x set to 1, the rows of (h - μ) x = 0 give the other entries from the bottom up.
// What is left in the top row is a constant multiple of det(h - μ). Each lane carries one Taylor coefficient
// in μ.
#pragma once

#include "kernels/simd.hpp"

namespace francis::kernels::FRANCIS_TARGET {

template <class T>
struct Series {
    Quad<T> real;
    Quad<T> imag;

    FRANCIS_INLINE void add_multiple(T factor, const Series& x) {
        real = multiply_add(Quad<T>::all(factor), x.real, real);
        imag = multiply_add(Quad<T>::all(factor), x.imag, imag);
    }
};

/// The series times its variable.
template <class T>
FRANCIS_INLINE Quad<T> raised(Quad<T> series) {
    using Line = typename Native<T, 4>::type;
    const auto line = __builtin_bit_cast(Line, series);
    return __builtin_bit_cast(Quad<T>, __builtin_shufflevector(line, Line{}, 4, 0, 1, 2));
}

/// sum + (diagonal - μ - δ) x, for the variable δ.
template <class T>
FRANCIS_INLINE Series<T> close_row(Series<T> sum, T diagonal, T real, T imag, const Series<T>& x) {
    sum.add_multiple(diagonal - real, x);
    return {multiply_add(Quad<T>::all(imag), x.imag, sum.real) - raised(x.real),
            multiply_subtract(Quad<T>::all(imag), x.real, sum.imag) - raised(x.imag)};
}

template <class T>
FRANCIS_ROUTINE Expansion<T> expand_determinant(Window<T> w, Range block, T real, T imag) {
    // Several rows are summed at once, so that no sum waits for its own last term.
    constexpr Index group = 4;
    static constexpr T one[4] = {1, 0, 0, 0};
    const Quad<T> zero = Quad<T>::all(0);
    const T* corner = &w(block.begin, block.begin);
    Series<T> known[largest_expanded_block];
    Series<T> x{Quad<T>::load(one), zero};
    for (Index last = block.size() - 1;; last -= group) {
        const T* row[group];
        Series<T> sum[group];
        FRANCIS_UNROLL
        for (Index r = 0; r < group; ++r) {
            row[r] = corner + larger(last - r, 0) * w.stride;
            sum[r] = {zero, zero};
        }
        for (Index j = block.size() - 1; j > last; --j) {
            FRANCIS_UNROLL
            for (Index r = 0; r < group; ++r) sum[r].add_multiple(row[r][j], known[j]);
        }
        FRANCIS_UNROLL
        for (Index r = 0; r < group; ++r) {
            const Index i = last - r;
            const Series<T> rest = close_row(sum[r], row[r][i], real, imag, x);
            if (i == 0) {
                Expansion<T> result;
                rest.real.store(result.real);
                rest.imag.store(result.imag);
                return result;
            }
            known[i] = x;
            FRANCIS_UNROLL
            for (Index above = r + 1; above < group; ++above) sum[above].add_multiple(row[above][i], x);
            const Quad<T> factor = Quad<T>::all(-1 / row[r][i - 1]);
            x = {rest.real * factor, rest.imag * factor};
        }
    }
}

}  // namespace francis::kernels::FRANCIS_TARGET
