// Plane rotations of a window, for graded blocks.
//
// They fuse nothing, so they round exactly as the plain formulas do, such as `Givens::apply`.
#pragma once

#include "kernels/strip.hpp"

namespace francis::kernels::FRANCIS_TARGET {

template <class T>
using WholeVector = typename Native<Real<T>, lanes<Real<T>>>::type;

/// Rotations of single entries take these too. GCC 12 can pair up the sums and differences of scalars, and
/// fuse them even with contraction off.
template <class T>
using TwoParts = typename Native<Real<T>, 2>::type;

template <class W, class R>
FRANCIS_INLINE W in_turn(R even, R odd) {
    return [&]<std::size_t... K>(std::index_sequence<K...>) FRANCIS_INLINE_LAMBDA {
        return W{(K % 2 == 0 ? even : odd)...};
    }
    (std::make_index_sequence<sizeof(W) / sizeof(R)>{});
}

template <class W, class R>
FRANCIS_INLINE W everywhere(R value) {
    return in_turn<W>(value, value);
}

/// A real or complex factor S in every lane of the vector type W, which holds parts of numbers.
template <class S, class W>
struct SpreadFactor {
    static constexpr std::size_t width = sizeof(W) / sizeof(Real<S>);
    W real{};
    W imag{};  ///< (-im, im)

    FRANCIS_INLINE explicit SpreadFactor(S value) {
        if constexpr (is_complex<S>) {
            real = everywhere<W>(value.real());
            imag = in_turn<W>(-value.imag(), value.imag());
        } else {
            real = everywhere<W>(value);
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

/// A rotation of two entries of a row. A vector holds both of them, or the parts of one.
template <class T, class G>
class EntryRotation {
public:
    FRANCIS_INLINE explicit EntryRotation(const G& g) : rotation_(g) {
        if constexpr (!is_complex<T>) rotation_.sine.real = W{g.sine, -g.sine};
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
    using W = TwoParts<T>;

    SpreadRotation<G, W> rotation_;
};

/// In a fan each rotation takes the first index with another. In a ladder it takes two neighbours, from the
/// last two up.
enum class Pattern { fan, ladder };

/// The rotations that move a bulge one place on, among `Order` neighbouring indices.
template <class G, int Order, Pattern Shape>
struct RotationStep {
    static constexpr int order = Order;
    G rotation[Order - 1];

    static constexpr int upper(int k) { return Shape == Pattern::fan ? 0 : Order - 2 - k; }
    static constexpr int lower(int k) { return Shape == Pattern::fan ? k + 1 : Order - 1 - k; }

    /// With `change(g)` in place of each rotation g.
    template <class Change>
    [[nodiscard]] FRANCIS_INLINE auto each(const Change& change) const {
        return [&]<int... K>(std::integer_sequence<int, K...>) FRANCIS_INLINE_LAMBDA {
            return Prepared<decltype(change(rotation[0]))>{{change(rotation[K])...}};
        }
        (std::make_integer_sequence<int, Order - 1>{});
    }

    template <class Form>
    struct Prepared {
        Form form[Order - 1];

        template <class X>
        FRANCIS_INLINE void apply(X (&x)[Order]) const {
            FRANCIS_UNROLL
            for (int k = 0; k < Order - 1; ++k) form[k].apply(x[upper(k)], x[lower(k)]);
        }
    };

    template <class W>
    [[nodiscard]] FRANCIS_INLINE auto for_vectors() const {
        return each([](const G& g) FRANCIS_INLINE_LAMBDA { return SpreadRotation<G, W>(g); });
    }

    template <class T>
    [[nodiscard]] FRANCIS_INLINE auto for_entries() const {
        return each([](const G& g) FRANCIS_INLINE_LAMBDA { return EntryRotation<T, G>(g); });
    }

    [[nodiscard]] FRANCIS_INLINE RotationStep conjugated() const {
        RotationStep other;
        FRANCIS_UNROLL
        for (int k = 0; k < Order - 1; ++k) other.rotation[k] = rotation[k].conjugated();
        return other;
    }
};

/// Rotates the rows from i on, right of column `first` and in it.
template <class T, class Step>
FRANCIS_INLINE void rotate_window_rows(const Window<T>& w, Index i, Index first, const Step& step) {
    using W = WholeVector<T>;
    const Index stride = w.stride;
    const auto rotate_at = [stride](T* top, const auto& rotations) FRANCIS_INLINE_LAMBDA {
        W x[Step::order];
        FRANCIS_UNROLL
        for (Index k = 0; k < Step::order; ++k) x[k] = load_parts<W>(top + k * stride);
        rotations.apply(x);
        FRANCIS_UNROLL
        for (Index k = 0; k < Step::order; ++k) store_parts(x[k], top + k * stride);
    };
    const Index begin = first & -lanes<T>;
    if (begin >= w.width) return;
    const auto whole = step.template for_vectors<W>();
    // The first vector is aligned like the rest, and its lanes left of column `first` keep their values.
    auto restricted = whole;
    const auto mask = FRANCIS_BIT_CAST(W, ones_from<T>(first - begin));
    FRANCIS_UNROLL
    for (Index k = 0; k + 1 < Step::order; ++k) restricted.form[k] = whole.form[k].restricted_to(mask);
    rotate_at(&w(i, begin), restricted);
    T* const end = &w(i, w.width);
    for (T* top = &w(i, begin + lanes<T>); top < end; top += lanes<T>) rotate_at(top, whole);
}

/// Rotates the columns from j on, a row at a time.
template <class T, class Step>
FRANCIS_INLINE void rotate_window_columns(const Window<T>& w, Index j, Range rows, const Step& step) {
    const Index stride = w.stride;
    const auto rotations = step.template for_entries<T>();
    T* const end = &w(rows.end, j);
    for (T* row = &w(rows.begin, j); row < end; row += stride)
        rotations.apply(*reinterpret_cast<T(*)[Step::order]>(row));
}

/// The columns of a strip go through some steps, each one column further on.
template <int Vectors, class T, class Step>
FRANCIS_INLINE void rotate_strip_by_steps(T* strip, const Step* steps, Index count) {
    using W = WholeVector<T>;
    constexpr Index height = Vectors * lanes<T>;
    constexpr Index last = Step::order - 1;
    W x[Vectors][Step::order];
    const auto for_carried = [&](const auto& body) FRANCIS_INLINE_LAMBDA {
        FRANCIS_UNROLL
        for (Index k = 0; k < Vectors * last; ++k) body(x[k % Vectors][k / Vectors], strip + k * lanes<T>);
    };
    for_carried([](W& carried, const T* place) FRANCIS_INLINE_LAMBDA { carried = load_parts<W>(place); });
    for (; count > 0; --count, ++steps, strip += height) {
        const auto rotations = steps->template for_vectors<W>();
        FRANCIS_UNROLL
        for (Index r = 0; r < Vectors; ++r) {
            x[r][last] = load_parts<W>(strip + last * height + r * lanes<T>);
            rotations.apply(x[r]);
            store_parts(x[r][0], strip + r * lanes<T>);
            FRANCIS_UNROLL
            for (Index k = 0; k < last; ++k) x[r][k] = x[r][k + 1];
        }
    }
    for_carried([](W& carried, T* place) FRANCIS_INLINE_LAMBDA { store_parts(carried, place); });
}

/// What the steps of a sweep do to their columns, above the diagonal block. No later step reads those rows.
/// So real ones wait for a run of steps, and are then turned over to put another row in each lane.
template <class T, class Step>
class RowsAbove {
public:
    /// The sweep starts at index `first`.
    FRANCIS_INLINE RowsAbove(const Window<T>& w, Index first)
        : w_(w), waiting_(is_complex<T> ? w.top : first) {}

    FRANCIS_INLINE void take(Index i, const Step& step) {
        rotate_window_columns(w_, i, {waiting_, i}, step);
        if constexpr (!is_complex<T>) {
            log_[i - waiting_] = step;
            if (i + 1 - waiting_ == longest_run) catch_up(i + 1);
        }
    }

    /// With the steps before `end`, which must be all that it has taken.
    FRANCIS_INLINE void catch_up(Index end) {
        if constexpr (!is_complex<T>) {
            if (waiting_ > w_.top && end > waiting_) rotate_waiting_rows(end - waiting_);
            waiting_ = end;
        }
    }

private:
    static constexpr Index longest_run = is_complex<T> ? 1 : 24;
    static constexpr int most_vectors = 3;
    static constexpr Index most_rows = most_vectors * lanes<T>;

    FRANCIS_ROUTINE void rotate_waiting_rows(Index steps) const {
        T strip[most_rows * (longest_run + Step::order - 1)];
        for (Index i = w_.top; i < waiting_; i += most_rows) {
            const MatrixView<T> rows(&w_(i, waiting_), smaller(most_rows, waiting_ - i),
                                     steps + Step::order - 1, w_.stride, 1);
            with_constant<most_vectors>(ceil_div(rows.rows(), lanes<T>), [&](auto count) {
                constexpr int vectors = decltype(count)::value;
                pack_strip<vectors, vectors, T>(rows, strip);
                rotate_strip_by_steps<vectors>(strip, log_, steps);
                unpack_strip<vectors, vectors>(strip, rows);
            });
        }
    }

    Window<T> w_;
    /// The rows before this one wait, for the steps from this one on.
    Index waiting_;
    Step log_[longest_run];
};

}  // namespace francis::kernels::FRANCIS_TARGET
