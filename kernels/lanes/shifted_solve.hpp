// Solves (h - λ) x = b for a Hessenberg h, with a λ in each lane. It takes O(n) memory and O(n²) operations,
// or O(n) on a narrow band.
//
// Eliminating with columns, from the last, gives the columns of a triangular factor in the order that back
// substitution needs them, so the factor is never stored (after Henry, 1994).
//
// With 2^E the end of the range, h is near 1, no pivot is below 2^(-E/2), and the solution is scaled back
// whenever an entry passes 2^(E/4). So nothing overflows.
#pragma once

#include "kernels/lanes/division.hpp"

namespace francis::kernels::FRANCIS_TARGET {

/// S is the type of λ and b, which is real only if T is.
template <class T, class S>
class LaneShiftedSolve {
public:
    using R = Real<T>;
    using L = Lanes<T>;
    using C = Entry<S>;

    FRANCIS_INLINE LaneShiftedSolve(const ShiftedSystems<T>& systems, Range own)
        : systems_(systems),
          own_(own),
          n_(systems.h.rows),
          b_(reinterpret_cast<C*>(systems.scratch)),
          carried_(b_ + n_),
          exchanges_(reinterpret_cast<L*>(carried_ + n_)) {
        static_assert(2 * parts_of<S> + 1 <= ShiftedSystems<T>::scratch_per_row);
    }

    FRANCIS_INLINE void run() {
        read_shifts();
        for (Index i = 0; i < n_; ++i) {
            b_[i] = entry_of<S>(0);
            carried_[i] = entry(i, n_ - 1);
        }
        carried_[n_ - 1] = carried_[n_ - 1] - shift_;
        for_each_part([](R& in_lane, R in_column, R sign) { in_lane = sign * in_column; });
        for (Index k = n_ - 1; k > 0; --k) eliminate_row(k);
        set_weight(0, b_[0] / raised_to(least_pivot_, carried_[0]));
        undo_eliminations();
        for_each_part([](R in_lane, R& in_column, R sign) { in_column = sign * in_lane; });
    }

private:
    static constexpr R root_of_range = std::is_same_v<R, float> ? R(0x1p64) : R(0x1p512);

    static FRANCIS_INLINE R& part_in_lane(C& all, Index part, Index k) {
        return lane<R>(reinterpret_cast<L*>(&all)[part], k);
    }

    /// A spare lane has zeros for λ and b.
    FRANCIS_INLINE void read_shifts() {
        for (Index k = 0; k < own_.size(); ++k) {
            for (Index part = 0; part < parts_of<S>; ++part)
                part_in_lane(shift_, part, k) = part_of(systems_.shifts[own_.begin + k], part);
        }
        // The matrix is meant to be singular. Raising a pivot to this is a rounding error in λ.
        least_pivot_ = max(L(epsilon_of<T>) * size_of(shift_), L(1 / root_of_range));
    }

    /// Calls `body` with each real number of b, its place in the caller's columns, and the sign between them.
    template <class Body>
    FRANCIS_INLINE void for_each_part(const Body& body) {
        constexpr Index pieces = parts_of<S> / parts_of<T>;
        const bool is_mirrored = systems_.is_mirrored;
        const Index step = is_mirrored ? -parts_of<T> : parts_of<T>;
        for (Index k = 0; k < own_.size(); ++k) {
            R* const real =
                reinterpret_cast<R*>(&systems_.x(is_mirrored ? n_ - 1 : 0, pieces * (own_.begin + k)));
            for (Index part = 0; part < parts_of<S>; ++part) {
                R* const column = real + part * (is_complex<T> ? 1 : systems_.x.stride);
                const R sign = is_mirrored && part == 1 ? -1 : 1;
                for (Index i = 0; i < n_; ++i) body(part_in_lane(b_[i], part, k), column[i * step], sign);
            }
        }
    }

    [[nodiscard]] FRANCIS_INLINE C entry(Index i, Index j) const { return C{everywhere(systems_.h(i, j))}; }

    /// By the modulus, since a multiplier over 1 could compound from row to row.
    static FRANCIS_INLINE Mask<T> is_larger(C a, C b) {
        if constexpr (is_complex<S>) {
            // So that the square of the least pivot does not underflow.
            const L lift(1 / epsilon_of<T>);
            return square_of(a * lift) > square_of(b * lift);
        } else {
            return abs(a) > abs(b);
        }
    }

    FRANCIS_INLINE void set_weight(Index k, C weight) {
        b_[k] = weight;
        bring_under_ceiling<R>(size_of(weight), [&](L factor) {
            for (Index i = 0; i < n_; ++i) b_[i] = b_[i] * factor;
        });
    }

    /// The pivot is in the carried column, or in the next of h. What is left of the other is carried on.
    FRANCIS_INLINE void eliminate_row(Index k) {
        const C below = entry(k, k - 1);
        const Mask<T> pivots_on_next = is_larger(below, carried_[k]);
        const auto pivot = raised_to(least_pivot_, select(pivots_on_next, below, carried_[k]));
        const C multiplier = select(pivots_on_next, carried_[k], below) / pivot;
        set_weight(k, b_[k] / pivot);
        const C weight = b_[k];
        carried_[k] = multiplier;
        exchanges_[k] = select(pivots_on_next, L(1), L(0));
        C* const b = b_;
        C* const carried = carried_;
        const auto update = [&](Index i, C next) FRANCIS_INLINE_LAMBDA {
            const C of_pivot = select(pivots_on_next, next, carried[i]);
            carried[i] = multiply_subtract(multiplier, of_pivot, select(pivots_on_next, carried[i], next));
            b[i] = multiply_subtract(weight, of_pivot, b[i]);
        };
        const T* const next = &systems_.h(0, k - 1);
        for (Index i = systems_.tops[k - 1]; i < k - 1; ++i) update(i, C{everywhere(next[i])});
        update(k - 1, entry(k - 1, k - 1) - shift_);
    }

    /// Turns the weights of the pivot columns into those of the columns of h - λ.
    FRANCIS_INLINE void undo_eliminations() {
        C pending = b_[0];
        for (Index k = 1; k < n_; ++k) {
            const Mask<T> pivots_on_next = exchanges_[k] > L(0);
            const C next = multiply_subtract(carried_[k], pending, b_[k]);
            b_[k - 1] = select(pivots_on_next, next, pending);
            pending = select(pivots_on_next, pending, next);
        }
        b_[n_ - 1] = pending;
    }

    const ShiftedSystems<T>& systems_;
    Range own_;
    Index n_;
    C* b_;
    /// The rows that have been eliminated hold their multipliers.
    C* carried_;
    /// 1 where a row took its pivot from h.
    L* exchanges_;
    C shift_ = entry_of<S>(0);
    L least_pivot_ = L(0);
};

template <class T>
FRANCIS_ROUTINE void solve_shifted(const ShiftedSystems<T>& systems) {
    constexpr Index width = Lanes<T>::size;
    for (Index first = 0; first < systems.count; first += width) {
        const Range own{first, smaller(first + width, systems.count)};
        if (systems.x.cols == systems.count) {
            LaneShiftedSolve<T, T>(systems, own).run();
        } else if constexpr (!is_complex<T>) {
            LaneShiftedSolve<T, Complex<T>>(systems, own).run();
        }
    }
}

}  // namespace francis::kernels::FRANCIS_TARGET
