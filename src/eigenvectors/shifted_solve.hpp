// Solves (h - λ) x = b for a Hessenberg h, in O(n) memory and O(n²) operations, or O(n) on a narrow band.
#pragma once

#include <algorithm>
#include <span>

#include "base/column_view.hpp"
#include "base/powers_of_two.hpp"

namespace francis {

/// What one step did with the column that was carried along and the next column of h.
template <class T>
struct EliminationStep {
    Complex<T> multiplier;
    bool pivots_on_next;
};

/// For each column, a row above which it and all later columns of h - λ are zero.
template <class T>
void find_tops(ColumnView<T> h, std::span<Index> tops) {
    Index top = h.rows;
    for (Index j = h.rows - 1; j >= 0; --j) {
        const T* column = h.column(j);
        top = std::find_if(column, column + std::min(top, j), [](T entry) { return entry != T{}; }) - column;
        tops[std::size_t(j)] = top;
    }
}

/// Eliminating with columns, from the last, gives the columns of a triangular factor in the order that back
/// substitution needs them, so the factor is never stored (after Henry, 1994).
///
/// With 2^E the end of the range, h is near 1, no pivot is below 2^(-E/2), and the solution is scaled back
/// whenever an entry passes 2^(E/4). So nothing overflows.
///
/// C is the type of λ and b, which is real only if T is.
template <class T, class C>
class ShiftedSolve {
public:
    ShiftedSolve() = default;

    /// `tops` is from `find_tops`. `carried` and `steps` have room for n entries.
    ShiftedSolve(ColumnView<T> h, const Index* tops, C shift, C* b, C* carried, EliminationStep<T>* steps)
        : h_(h),
          tops_(tops),
          shift_(shift),
          // The matrix is meant to be singular. Raising a pivot to this is a rounding error in λ.
          least_pivot_(std::max(epsilon_of<T> * magnitude(shift), scaled(Real<T>{1}, -range / 2))),
          b_(b),
          carried_(carried),
          steps_(steps) {}

    /// Overwrites each b with a multiple of its x. The systems share h, and take its rows in turn: on a
    /// narrow band each step waits for a division, which the others fill, and a wide one is read from memory
    /// once.
    static void solve_together(std::span<const ShiftedSolve> systems) {
        for (const ShiftedSolve& system : systems) system.carry_last_column();
        for (Index k = systems.front().h_.rows - 1; k > 0; --k) {
            for (const ShiftedSolve& system : systems) system.eliminate_row(k);
        }
        for (const ShiftedSolve& system : systems) {
            system.divide(0, system.raised(system.carried_[0]));
            system.undo_eliminations();
        }
    }

private:
    static constexpr int range = std::numeric_limits<Real<T>>::max_exponent;

    template <class Y>
    static C product(C x, Y y) {
        if constexpr (is_complex<Y>) {
            return times(x, y);
        } else {
            return x * y;
        }
    }

    [[nodiscard]] C multiplier_of(Index k) const {
        if constexpr (is_complex<C>) {
            return steps_[k].multiplier;
        } else {
            return steps_[k].multiplier.real();
        }
    }

    void carry_last_column() const {
        const Index last = h_.rows - 1;
        std::copy_n(h_.column(last), h_.rows, carried_);
        carried_[last] -= shift_;
    }

    [[nodiscard]] C raised(C pivot) const {
        if (magnitude(pivot) < least_pivot_) [[unlikely]]
            return least_pivot_;
        return pivot;
    }

    void divide(Index k, C pivot) const {
        b_[k] = quotient(b_[k], pivot);
        const int exponent = exponent_of(magnitude(b_[k]));
        if (exponent > range / 4) scale(column_major(b_, h_.rows, 1), -exponent);
    }

    void eliminate_row(Index k) const {
        const T* next = h_.column(k - 1);
        const bool pivots_on_next = std::abs(next[k]) > std::abs(carried_[k]);
        const C pivot = raised(pivots_on_next ? C(next[k]) : carried_[k]);
        divide(k, pivot);
        const C multiplier = quotient(pivots_on_next ? carried_[k] : C(next[k]), pivot);
        const C weight = b_[k];
        steps_[k] = {multiplier, pivots_on_next};
        const auto for_entries_above = [&](const auto& body) {
            for (Index i = tops_[k - 1]; i < k - 1; ++i) body(i, next[i]);
            body(k - 1, next[k - 1] - shift_);
        };
        if (pivots_on_next) {
            for_entries_above([&](Index i, auto entry) {
                b_[i] -= product(weight, entry);
                carried_[i] -= product(multiplier, entry);
            });
        } else {
            for_entries_above([&](Index i, auto entry) {
                b_[i] -= times(weight, carried_[i]);
                carried_[i] = entry - times(multiplier, carried_[i]);
            });
        }
    }

    /// Turns the weights of the pivot columns into those of the columns of h - λ.
    void undo_eliminations() const {
        C pending = b_[0];
        for (Index k = 1; k < h_.rows; ++k) {
            const C next = b_[k] - times(multiplier_of(k), pending);
            b_[k - 1] = steps_[k].pivots_on_next ? next : pending;
            pending = steps_[k].pivots_on_next ? pending : next;
        }
        b_[h_.rows - 1] = pending;
    }

    ColumnView<T> h_;
    const Index* tops_ = nullptr;
    C shift_{};
    Real<T> least_pivot_{};
    C* b_ = nullptr;
    C* carried_ = nullptr;
    EliminationStep<T>* steps_ = nullptr;
};

}  // namespace francis
