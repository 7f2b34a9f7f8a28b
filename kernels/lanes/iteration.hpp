// Francis's double-shift iteration in every lane. Each lane has its own active block, and a sweep runs
// through the positions that any of them needs. The rules are those of `src/qr`, without the cures for a
// stall: a lane that stalls gives up.
#pragma once

#include "kernels/lanes/lanes.hpp"

namespace francis::kernels::FRANCIS_TARGET {

template <class T>
class LaneIteration {
public:
    using L = Lanes<T>;

    FRANCIS_INLINE LaneIteration(LaneMatrix<T> h, LaneMatrix<T> q, Mask<T> sound)
        : h_(h), q_(q), end_(h.order), sound_(sound), last_(T(h.order - 1)) {}

    /// Returns the sweeps of each lane, or -1 if it gave up.
    FRANCIS_INLINE L run(T most_sweeps) {
        L sweeps(0);
        L stalls(0);
        for (;;) {
            const L previous = last_;
            deflate();
            find_blocks();
            const Mask<T> is_active = last_ >= L(2);
            stalls = select(last_ == previous, stalls, L(0)) + select(is_active, L(1), L(0));
            sweeps += select(is_active, L(1), L(0));
            sound_ = sound_ & (stalls <= L(most_stalls)) & (sweeps <= L(most_sweeps));
            last_ = select(is_active & sound_, last_, L(0));
            while (end_ > 2 && !any(last_ == position(end_ - 1))) --end_;
            if (end_ <= 2) return select(sound_, sweeps, L(-1));
            sweep();
        }
    }

private:
    static constexpr T most_stalls = 14;
    static constexpr T floor = std::numeric_limits<T>::min() / epsilon_of<T>;

    static FRANCIS_INLINE L position(Index i) { return L(T(i)); }

    /// As `DeflationTest`. The matrix is scaled, so Ahues and Tisseur's products cannot overflow.
    FRANCIS_INLINE void deflate() {
        const L epsilon(epsilon_of<T>);
        for (Index i = end_ - 1; i > 0; --i) {
            const L c = abs(h_(i, i - 1));
            const L d = min(abs(h_(i - 1, i - 1)), abs(h_(i, i)));
            const L diagonal = abs(h_(i - 1, i - 1)) + abs(h_(i, i));
            const L beside = abs(h_(i + 1, i)) + (i > 1 ? abs(h_(i - 1, i - 2)) : L(0));
            const L gap = max(abs(h_(i - 1, i - 1) - h_(i, i)), epsilon * d);
            const Mask<T> is_small = c <= epsilon * select(is_zero(diagonal), beside, diagonal);
            const Mask<T> spares_eigenvalues = abs(h_(i - 1, i)) * c <= epsilon * d * gap;
            const Mask<T> is_negligible = (is_small & spares_eigenvalues) | (c <= L(floor));
            h_(i, i - 1) = select(is_negligible & (position(i) <= last_), L(0), h_(i, i - 1));
        }
    }

    /// Moves past the finished blocks, to the next one of order three or more, and takes its shifts.
    FRANCIS_INLINE void find_blocks() {
        L a(0);
        L d(0);
        L product(0);
        first_ = L(0);
        for (Index i = end_ - 1; i >= 2; --i) {
            const Mask<T> splits = is_zero(h_(i, i - 1));
            const L next =
                select(splits, position(i - 1), select(is_zero(h_(i - 1, i - 2)), position(i - 2), last_));
            last_ = select(last_ == position(i), next, last_);
            const Mask<T> ends_here = last_ == position(i);
            a = select(ends_here, h_(i - 1, i - 1), a);
            d = select(ends_here, h_(i, i), d);
            product = select(ends_here, h_(i - 1, i) * h_(i, i - 1), product);
        }
        for (Index i = 1; i + 2 < end_; ++i) {
            first_ = select(is_zero(h_(i, i - 1)) & (position(i) < last_), position(i), first_);
        }
        choose_shifts(a, d, product);
    }

    /// As `trailing_shifts`, for [a b; c d] with b c = `product`.
    FRANCIS_INLINE void choose_shifts(L a, L d, L product) {
        const L half_gap = (a - d) * L(T(0.5));
        const L discriminant = multiply_add(half_gap, half_gap, product);
        const L root = root_like(half_gap, abs(discriminant));
        const L offset = half_gap + root;
        const Mask<T> is_pair = discriminant < L(0);
        shift_real_ = select(is_pair, d + half_gap, select(is_zero(offset), d, d - product / offset));
        shift_imag_ = select(is_pair, abs(root), L(0));
    }

    /// As `new_bulge`, in the lanes whose block starts at p.
    FRANCIS_INLINE void introduce_bulges(Index p, Mask<T> starts, L& x, L& y, L& z) const {
        const L gap = h_(p, p) - shift_real_;
        const L unit = L(1) / (abs(gap) + shift_imag_ + abs(h_(p + 1, p)));
        const L below = h_(p + 1, p) * unit;
        x = select(starts, gap * (gap * unit) + shift_imag_ * (shift_imag_ * unit) + h_(p, p + 1) * below, x);
        y = select(starts, below * (gap + (h_(p + 1, p + 1) - shift_real_)), y);
        z = select(starts, below * h_(p + 2, p + 1), z);
    }

    /// Outside a lane's block the entries below the subdiagonal are zero, so its reflector is the identity.
    FRANCIS_INLINE Reflector<L, L> next_reflector(Index p) {
        L x = p > 0 ? h_(p, p - 1) : L(0);
        L y = p > 0 ? h_(p + 1, p - 1) : L(0);
        L z = p > 0 ? h_(p + 2, p - 1) : L(0);
        const Mask<T> starts = (first_ == position(p)) & (position(p) < last_);
        if (any(starts)) introduce_bulges(p, starts, x, y, z);
        const LaneHouseholder<T> r(x, multiply_add(y, y, z * z), is_zero(y) & is_zero(z));
        sound_ = sound_ & r.is_sound;
        if (p > 0) {
            h_(p, p - 1) = select(starts, L(0), r.image);
            h_(p + 1, p - 1) = h_(p + 2, p - 1) = L(0);
        }
        const L v1 = y / r.pivot;
        const L v2 = z / r.pivot;
        return {v1, v2, r.tau, r.tau * v1, r.tau * v2};
    }

    /// Reflects `count` triples that start `gap` apart, and whose entries are `step` apart.
    static FRANCIS_INLINE void reflect_triples(const Reflector<L, L>& r, L* x, Index step, Index gap,
                                               Index count) {
        for (; count > 0; --count, x += gap) {
            const L x0 = x[0];
            const L x1 = x[step];
            const L x2 = x[2 * step];
            const L amount = multiply_add(r.v2, x2, multiply_add(r.v1, x1, x0));
            x[0] = multiply_subtract(r.t0, amount, x0);
            x[step] = multiply_subtract(r.t1, amount, x1);
            x[2 * step] = multiply_subtract(r.t2, amount, x2);
        }
    }

    FRANCIS_INLINE void sweep() {
        const bool is_whole = q_.data != nullptr;
        Index begin = 0;
        while (!any((first_ == position(begin)) & (position(begin) < last_))) ++begin;
        const Range reach = is_whole ? Range{0, h_.order} : Range{begin, end_};
        for (Index p = begin; p + 1 < end_; ++p) {
            const Reflector<L, L> r = next_reflector(p);
            reflect_triples(r, &h_(p, p), 1, h_.stride, reach.end - p);
            reflect_triples(r, &h_(reach.begin, p), h_.stride, 1, smaller(p + 4, end_) - reach.begin);
            if (is_whole) reflect_triples(r, &q_(0, p), q_.stride, 1, q_.order);
        }
    }

    LaneMatrix<T> h_;
    LaneMatrix<T> q_;
    Index end_;  ///< No lane has work from this row on.
    Mask<T> sound_;
    /// The first and last rows of each lane's block. `last_` is 0 once a lane is done.
    L first_ = L(0);
    L last_;
    L shift_real_ = L(0);
    L shift_imag_ = L(0);
};

}  // namespace francis::kernels::FRANCIS_TARGET
