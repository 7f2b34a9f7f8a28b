// A matrix product in twice the precision, for residuals.
//
// Each sum starts from an offset that exceeds all its terms together, so its exponent hardly moves. What a
// term adds to it is then an exact difference, and what the term lost takes one more multiply-add (Rump,
// Ogita and Oishi, 2008, extract leading bits in this way). Each entry has an offset of its own, so its
// error is a multiple of eps² |a| |b|, whatever the units of the rows and columns.
#pragma once

#include "kernels/complex.hpp"

namespace francis::kernels::FRANCIS_TARGET {

/// A tile has two sums for each entry, which must fit the registers.
constexpr int precise_vectors = 2;
constexpr int precise_columns = product_vectors * product_columns > 16 ? 4 : 2;
/// The real terms that share an offset.
constexpr Index precise_depth = 128;

template <class V>
FRANCIS_INLINE V absolute(V x) {
    return V::from([&](Index k) { return xsimd::abs(x.part[k]); });
}

/// The upper half of the bits. Unlike Veltkamp's splitting, a mask cannot overflow.
template <class R>
FRANCIS_INLINE Vector<R> upper_half(Vector<R> x) {
    constexpr BitsOf<R> bits = ~BitsOf<R>{0} << (std::numeric_limits<R>::digits + 1) / 2;
    const auto mask = Vector<R>::all(FRANCIS_BIT_CAST(R, bits));
    return Vector<R>::from([&](Index k) { return x.part[k] & mask.part[k]; });
}

/// `part` − a b, for a `part` near a b, with no rounding of the product (Dekker, 1971).
template <class R>
FRANCIS_INLINE Vector<R> excess_over_product(Vector<R> part, Vector<R> a, Vector<R> b) {
    if constexpr (instruction_set == InstructionSet::sse2) {
        const Vector<R> a1 = upper_half<R>(a);
        const Vector<R> b1 = upper_half<R>(b);
        const Vector<R> product = a * b;
        const Vector<R> lost = (((a1 * b1 - product) + a1 * (b - b1)) + (a - a1) * b1) + (a - a1) * (b - b1);
        return (part - product) - lost;
    } else {
        return multiply_subtract(a, b, part);
    }
}

/// Adds `term` and its small `rest` to the first `count` numbers of high + low.
template <class R>
FRANCIS_INLINE void add_double_word(R* high, R* low, Index count, Vector<R> term, Vector<R> rest) {
    using V = Vector<R>;
    const auto sum_exactly = [](V& first, V& second) FRANCIS_INLINE_LAMBDA {
        const V sum = first + second;
        const V from_second = sum - first;
        second = (first - (sum - from_second)) + (second - from_second);
        first = sum;
    };
    const bool is_whole = count >= lanes<R>;
    R edge[2][lanes<R>];
    for (Index i = 0; i < lanes<R> && !is_whole; ++i) {
        edge[0][i] = i < count ? high[i] : 0;
        edge[1][i] = i < count ? low[i] : 0;
    }
    V sum = V::load(is_whole ? high : edge[0]);
    sum_exactly(sum, term);
    V error = V::load(is_whole ? low : edge[1]) + (term + rest);
    sum_exactly(sum, error);
    sum.store(is_whole ? high : edge[0]);
    error.store(is_whole ? low : edge[1]);
    for (Index i = 0; i < count && !is_whole; ++i) {
        high[i] = edge[0][i];
        low[i] = edge[1][i];
    }
}

/// Adds a packed strip times b to the tile high + low.
template <int Columns, class R>
FRANCIS_ROUTINE void add_precise_tile(ColumnView<R> high, ColumnView<R> low, const R* strip,
                                      ColumnView<R> b) {
    using V = Vector<R>;
    const auto for_entries = [](auto body) FRANCIS_INLINE_LAMBDA {
        FRANCIS_UNROLL
        for (Index j = 0; j < Columns; ++j) {
            FRANCIS_UNROLL
            for (Index r = 0; r < precise_vectors; ++r) body(j, r);
        }
    };
    const auto for_terms = [&](auto body) FRANCIS_INLINE_LAMBDA {
        for (Index k = 0; k < b.rows; ++k) {
            for_entries([&](Index j, Index r) FRANCIS_INLINE_LAMBDA {
                body(j, r, V::load(strip + (k * precise_vectors + r) * lanes<R>),
                     V::all(b.data[k + j * b.stride]));
            });
        }
    };
    V offsets[Columns][precise_vectors];
    V sums[Columns][precise_vectors];
    V excesses[Columns][precise_vectors];
    for_entries([&](Index j, Index r) FRANCIS_INLINE_LAMBDA { sums[j][r] = excesses[j][r] = V::all(0); });
    for_terms([&](Index j, Index r, V x, V y)
                  FRANCIS_INLINE_LAMBDA { sums[j][r] = multiply_add(absolute(x), absolute(y), sums[j][r]); });
    // Any two partial sums are then within a factor of 2, so their difference is exact.
    for_entries([&](Index j, Index r)
                    FRANCIS_INLINE_LAMBDA { offsets[j][r] = sums[j][r] = sums[j][r] * V::all(4); });
    for_terms([&](Index j, Index r, V x, V y) FRANCIS_INLINE_LAMBDA {
        const V next = multiply_add(x, y, sums[j][r]);
        excesses[j][r] = excesses[j][r] + excess_over_product<R>(next - sums[j][r], x, y);
        sums[j][r] = next;
    });
    for_entries([&](Index j, Index r) FRANCIS_INLINE_LAMBDA {
        const Index i = r * lanes<R>;
        if (i >= high.rows) return;
        add_double_word(high.data + i + j * high.stride, low.data + i + j * low.stride, high.rows - i,
                        sums[j][r] - offsets[j][r], V::all(0) - excesses[j][r]);
    });
}

/// As for an ordinary product, a complex column is packed with its multiple by i, and the rest is real.
template <class T>
void pack_precise_strip(Factor<T> a, Real<T> sign, Real<T>* strip) {
    constexpr Index height = precise_vectors * lanes<Real<T>>;
    const Real<T> imaginary_sign = a.is_conjugated ? -sign : sign;
    for (Index k = 0; k < a.entries.cols(); ++k, strip += height * parts_of<T>) {
        for (Index i = 0; i < height * parts_of<T>; i += lanes<Real<T>>)
            Vector<Real<T>>::all(0).store(strip + i);
        for (Index i = 0; i < a.entries.rows(); ++i) {
            strip[i * parts_of<T>] = sign * part_of(a.entries(i, k), 0);
            if constexpr (is_complex<T>) {
                strip[2 * i + 1] = imaginary_sign * part_of(a.entries(i, k), 1);
                strip[height + 2 * i] = -strip[2 * i + 1];
                strip[height + 2 * i + 1] = strip[2 * i];
            }
        }
    }
}

template <class T>
void add_precise_product(ColumnView<T> high, ColumnView<T> low, Real<T> sign, Factor<T> a, ColumnView<T> b) {
    using R = Real<T>;
    constexpr Index height = precise_vectors * lanes<T>;
    constexpr Index depth = precise_depth / parts_of<T>;
    const auto parts_in = [](ColumnView<T> m, Index i, Index rows, Index j) FRANCIS_INLINE_LAMBDA {
        return ColumnView<R>{reinterpret_cast<R*>(m.data + i + j * m.stride), rows * parts_of<T>, m.cols - j,
                             m.stride * parts_of<T>};
    };
    alignas(cache_line) R strip[precise_vectors * lanes<R> * precise_depth];
    for (Index k = 0; k < b.rows; k += depth) {
        const Index terms = smaller(depth, b.rows - k);
        for (Index i = 0; i < high.rows; i += height) {
            const Index rows = smaller(height, high.rows - i);
            pack_precise_strip(a.block(i, k, rows, terms), sign, strip);
            for (Index j = 0; j < b.cols; j += precise_columns) {
                with_constant<precise_columns>(b.cols - j, [&](auto columns) {
                    add_precise_tile<decltype(columns)::value>(parts_in(high, i, rows, j),
                                                               parts_in(low, i, rows, j), strip,
                                                               parts_in(b, k, terms, j));
                });
            }
        }
    }
}

}  // namespace francis::kernels::FRANCIS_TARGET
