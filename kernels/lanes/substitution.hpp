// Back substitution through one tile of a Schur form, with an eigenvector in each lane.
//
// It solves (α t - β s) x = 0 upwards, with t = I and β = 1 for one matrix. Every lane is complex, so a real
// vector has the same bits whichever others share its register.
//
// With 2^E the end of the range, the form is within 2^(E/8) of 1, no pivot is below 2^(-E/2) of it, and x is
// scaled back whenever an entry passes 2^(E/4). So nothing overflows.
#pragma once

#include <limits>

#include "kernels/lanes/division.hpp"

namespace francis::kernels::FRANCIS_TARGET {

template <class T>
class LaneSubstitution {
public:
    using R = Real<T>;
    using L = Lanes<T>;
    using C = Split<L>;

    FRANCIS_INLINE LaneSubstitution(const FormTile<T>& form, TileVector<R>* vectors, Index count)
        : form_(form), top_(form.tile.begin), vectors_(vectors), count_(count), is_pair_(form.t.rows > 0) {}

    FRANCIS_INLINE void run() {
        read_vectors();
        gather(form_.x, x_);
        if (is_pair_) gather(form_.t_sums, t_sums_);
        for (Index end = rows_; end > 0;) {
            const Index first = block_start(end);
            if (first + 1 == end) {
                solve_row(first);
            } else if constexpr (!is_complex<T>) {
                solve_two_rows(first);
            }
            keep_in_range(max(size_of(x_[first]), size_of(x_[end - 1])));
            end = first;
        }
        scatter();
    }

private:
    static constexpr int range = std::numeric_limits<R>::max_exponent;

    /// Two unknowns: left x₁ + right x₂ = side.
    struct Equation {
        C left, right, side;
    };

    /// A spare lane has every row given, as zeros.
    FRANCIS_INLINE void read_vectors() {
        for (Index k = 0; k < count_; ++k) {
            const TileVector<R>& vector = vectors_[k];
            lane<R>(alpha_.real, k) = vector.alpha_real;
            lane<R>(alpha_.imag, k) = vector.alpha_imag;
            lane<R>(beta_, k) = vector.beta;
            lane<R>(least_pivot_, k) = vector.least_pivot;
            lane<R>(unknown_rows_, k) = R(vector.own.begin - top_);
            rows_ = larger(rows_, smaller(vector.own.end, form_.tile.end) - top_);
        }
    }

    FRANCIS_INLINE void gather(ColumnView<T> source, C* rows) const {
        for (Index i = 0; i < rows_; ++i) rows[i] = C{L(0)};
        for (Index k = 0; k < count_; ++k) {
            const TileVector<R>& vector = vectors_[k];
            const R* real = reinterpret_cast<const R*>(&source(top_, vector.column));
            for (Index i = 0; i < rows_; ++i) lane<R>(rows[i].real, k) = real[i * parts_of<T>];
            if (!is_complex<T> && vector.own.size() == 1) continue;
            const R* imag = real + (is_complex<T> ? 1 : source.stride);
            for (Index i = 0; i < rows_; ++i) lane<R>(rows[i].imag, k) = imag[i * parts_of<T>];
        }
    }

    FRANCIS_INLINE void scatter() {
        for (Index k = 0; k < count_; ++k) {
            TileVector<R>& vector = vectors_[k];
            vector.exponent = int(lane<R>(exponent_, k));
            const Index rows = smaller(vector.own.end - top_, rows_);
            R* real = reinterpret_cast<R*>(&form_.x(top_, vector.column));
            for (Index i = 0; i < rows; ++i) real[i * parts_of<T>] = lane<R>(x_[i].real, k);
            if (!is_complex<T> && vector.own.size() == 1) continue;
            R* imag = real + (is_complex<T> ? 1 : form_.x.stride);
            for (Index i = 0; i < rows; ++i) imag[i * parts_of<T>] = lane<R>(x_[i].imag, k);
        }
    }

    [[nodiscard]] FRANCIS_INLINE const T& at(ColumnView<T> factor, Index i, Index j) const {
        return factor(top_ + i, top_ + j);
    }

    [[nodiscard]] FRANCIS_INLINE Index block_start(Index end) const {
        if constexpr (!is_complex<T>) {
            if (end > 1 && at(form_.s, end - 1, end - 2) != 0) return end - 2;
        }
        return end - 1;
    }

    [[nodiscard]] FRANCIS_INLINE C entry(Index i, Index j) const {
        const C of_s{everywhere(at(form_.s, i, j))};
        if (is_pair_) return alpha_ * everywhere(at(form_.t, i, j)) - of_s * beta_;
        return i == j ? alpha_ - of_s : -of_s;
    }

    /// Adds the terms of the solved rows of the tile. The nearest come last, as they are known last.
    template <int Rows>
    FRANCIS_INLINE void complete_sums(ColumnView<T> factor, const C* begun, Index first,
                                      C (&sums)[Rows]) const {
        FRANCIS_UNROLL
        for (Index i = 0; i < Rows; ++i) sums[i] = begun[first + i];
        for (Index j = rows_ - 1; j >= first + Rows; --j) {
            FRANCIS_UNROLL
            for (Index i = 0; i < Rows; ++i)
                sums[i] = multiply_add(x_[j], everywhere(at(factor, first + i, j)), sums[i]);
        }
    }

    template <int Rows>
    FRANCIS_INLINE void find_right_sides(Index first, C (&sides)[Rows]) const {
        complete_sums(form_.s, x_, first, sides);
        if (!is_pair_) return;
        C with_t[Rows];
        complete_sums(form_.t, t_sums_, first, with_t);
        FRANCIS_UNROLL
        for (Index i = 0; i < Rows; ++i) sides[i] = sides[i] * beta_ - alpha_ * with_t[i];
    }

    [[nodiscard]] FRANCIS_INLINE LaneDivisor<L> raised(C pivot) const {
        return raised_to(least_pivot_, pivot);
    }

    FRANCIS_INLINE void set_if_unknown(Index i, C value) {
        x_[i] = select(L(R(i)) < unknown_rows_, value, x_[i]);
    }

    FRANCIS_INLINE void solve_row(Index i) {
        C side[1];
        find_right_sides(i, side);
        set_if_unknown(i, side[0] / raised(entry(i, i)));
    }

    static FRANCIS_INLINE void exchange_where(Mask<T> mask, C& a, C& b) {
        const C old = a;
        a = select(mask, b, a);
        b = select(mask, old, b);
    }

    /// By elimination with complete pivoting.
    FRANCIS_INLINE void solve_two_rows(Index i) {
        C sides[2];
        find_right_sides(i, sides);
        Equation upper{entry(i, i), entry(i, i + 1), sides[0]};
        Equation lower{entry(i + 1, i), entry(i + 1, i + 1), sides[1]};
        const Mask<T> lower_leads =
            max(size_of(upper.left), size_of(upper.right)) < max(size_of(lower.left), size_of(lower.right));
        exchange_where(lower_leads, upper.left, lower.left);
        exchange_where(lower_leads, upper.right, lower.right);
        exchange_where(lower_leads, upper.side, lower.side);
        const Mask<T> right_leads = size_of(upper.left) < size_of(upper.right);
        exchange_where(right_leads, upper.left, upper.right);
        exchange_where(right_leads, lower.left, lower.right);

        const LaneDivisor<L> pivot = raised(upper.left);
        const C factor = lower.left / pivot;
        C second = multiply_subtract(factor, upper.side, lower.side) /
                   raised(multiply_subtract(factor, upper.right, lower.right));
        C first = multiply_subtract(upper.right, second, upper.side) / pivot;
        exchange_where(right_leads, first, second);
        set_if_unknown(i, first);
        set_if_unknown(i + 1, second);
    }

    FRANCIS_INLINE void keep_in_range(L size) {
        bring_under_ceiling<R>(size, [&](L factor) {
            for (Index i = 0; i < rows_; ++i) x_[i] = x_[i] * factor;
            for (Index i = 0; is_pair_ && i < rows_; ++i) t_sums_[i] = t_sums_[i] * factor;
            exponent_ += select(factor < L(1), L(-R{range} / 4), L(0));
        });
    }

    const FormTile<T>& form_;
    /// The rows here are counted from this one.
    Index top_;
    TileVector<R>* vectors_;
    Index count_;
    bool is_pair_;
    /// Below these rows every lane is zero.
    Index rows_ = 0;
    C alpha_{L(0)};
    L beta_ = L(1);
    L least_pivot_ = L(1);
    L unknown_rows_ = L(0);
    L exponent_ = L(0);
    C x_[largest_form_tile];
    C t_sums_[largest_form_tile];
};

template <class T>
FRANCIS_ROUTINE void substitute_in_tile(const FormTile<T>& form, TileVector<Real<T>>* vectors, Index count) {
    constexpr Index width = Lanes<T>::size;
    for (Index first = 0; first < count; first += width)
        LaneSubstitution<T>(form, vectors + first, smaller(width, count - first)).run();
}

}  // namespace francis::kernels::FRANCIS_TARGET
