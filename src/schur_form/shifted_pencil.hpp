// Solves with β s - α t and with its adjoint, for a generalised Schur form, in O(n²).
#pragma once

#include <algorithm>
#include <cmath>

#include "base/powers_of_two.hpp"
#include "dense/householder.hpp"
#include "schur_form/diagonal_blocks.hpp"
#include "schur_form/small_system.hpp"

namespace francis {

/// s, t and the larger of α and β are near 1, and the matrix may be singular. Pivots are raised to far under
/// a rounding error, and the solution is scaled back as it grows, so nothing overflows.
///
/// Each solve overwrites x with the solution, of norm 1, and returns the binary logarithm of its true norm.
template <class T>
class ShiftedPencil {
public:
    using C = Complex<T>;

    ShiftedPencil(ColumnView<T> s, ColumnView<T> t, C alpha, Real<T> beta)
        : s_(s), t_(t), alpha_(alpha), beta_(beta) {}

    double solve(C* x) const {
        double bits = 0;
        for (Range block{s_.rows, s_.rows}; block.begin > 0;) {
            block = block_ending_at(s_, block.begin);
            bits += solve_block(x, block, [this](Index i, Index j) { return entry(i, j); });
            for (Index j = block.begin; j < block.end; ++j) {
                const C of_s = beta_ * x[j];
                const C of_t = times(alpha_, x[j]);
                for (Index i = 0; i < block.begin; ++i)
                    x[i] -= product(of_s, s_(i, j)) - product(of_t, t_(i, j));
            }
        }
        return bits + normalise(x);
    }

    double solve_adjoint(C* x) const {
        double bits = 0;
        for (Range block; block.end < s_.rows;) {
            block = block_starting_at(s_, s_.rows, block.end);
            for (Index j = block.begin; j < block.end; ++j) {
                C with_s = 0;
                C with_t = 0;
                for (Index i = 0; i < block.begin; ++i) {
                    with_s += product(x[i], conjugate(s_(i, j)));
                    with_t += product(x[i], conjugate(t_(i, j)));
                }
                x[j] -= beta_ * with_s - times(conjugate(alpha_), with_t);
            }
            bits += solve_block(x, block, [this](Index i, Index j) { return conjugate(entry(j, i)); });
        }
        return bits + normalise(x);
    }

private:
    static constexpr Real<T> least_pivot = epsilon_of<T> / 1024;

    static C product(C x, C y) { return times(x, y); }
    static C product(C x, Real<T> y) { return x * y; }

    [[nodiscard]] C entry(Index i, Index j) const { return beta_ * s_(i, j) - product(alpha_, t_(i, j)); }

    /// Returns the bits by which it scaled all of x down.
    template <class Entry>
    int solve_block(C* x, Range block, const Entry& m) const {
        const Index i = block.begin;
        if (block.size() == 1) {
            x[i] = solve_small(Small<C, 1, 2>{{{m(i, i), x[i]}}}, least_pivot)[0];
        } else {
            const Small<C, 2, 3> system{
                {{m(i, i), m(i, i + 1), x[i]}, {m(i + 1, i), m(i + 1, i + 1), x[i + 1]}}};
            std::ranges::copy(solve_small(system, least_pivot), x + i);
        }
        const int bits = exponent_of(magnitude(x[i]) + magnitude(x[block.end - 1]));
        if (bits <= std::numeric_limits<Real<T>>::max_exponent / 4) return 0;
        scale(column_major(x, s_.rows, 1), -bits);
        return bits;
    }

    double normalise(C* x) const {
        const Real<T> norm = std::sqrt(sum_of_squares(x, s_.rows));
        for (Index i = 0; i < s_.rows; ++i) x[i] /= norm;
        return std::log2(norm);
    }

    ColumnView<T> s_;
    ColumnView<T> t_;
    C alpha_;
    Real<T> beta_;
};

}  // namespace francis
