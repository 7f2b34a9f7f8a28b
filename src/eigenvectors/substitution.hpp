// Back substitution for one eigenvector of a Schur form, safe from overflow.
#pragma once

#include <algorithm>

#include "base/powers_of_two.hpp"
#include "eigenvectors/split_vector.hpp"
#include "schur_form/diagonal_blocks.hpp"
#include "schur_form/small_system.hpp"

namespace francis {

/// Solves (λ - t) x = 0 upwards from the eigenvalue's own block. S is the type of λ: where it is complex and
/// T is not, x has two columns, for its real and imaginary parts. A row that is not solved yet holds the sum
/// of t(i, j) x(j) over the rows j that are.
///
/// With 2^E the end of the range, t is within 2^(E/8) of 1, no pivot is below 2^(-E/2) of it, and x is scaled
/// back whenever an entry passes 2^(E/4). So nothing overflows.
template <class T, class S>
class Substitution {
public:
    using R = Real<T>;

    /// `largest` is the largest magnitude in t, or 1 if there is none.
    Substitution(ColumnView<T> t, R largest, Range own, ColumnView<T> x)
        : t_(t), own_(own), x_(x), value_(t(own.begin, own.begin)) {
        if constexpr (is_split) value_.imag(upper_root() * lower_root());
        // A repeated eigenvalue makes a pivot vanish. Raising it is a rounding error in λ.
        least_pivot_ = std::max(epsilon_of<T> * magnitude(value_), largest * power_of_two(-range / 2));
    }

    /// The rows of `tile` that are not below the own block. Those below the tile must be solved.
    void solve(Range tile) {
        for (Index end = std::min(tile.end, own_.end); end > tile.begin;) {
            const Range block = block_ending_at(t_, end);
            if (end == own_.end) {
                start();
            } else {
                solve_block(block);
            }
            keep_in_range(block, tile.begin);
            add_to_rows_above(t_, block, tile.begin, x_, x_);
            end = block.begin;
        }
    }

private:
    static constexpr bool is_split = !std::is_same_v<T, S>;
    static constexpr int range = std::numeric_limits<R>::max_exponent;

    static R power_of_two(int exponent) { return std::ldexp(R{1}, exponent); }
    [[nodiscard]] R upper_root() const { return std::sqrt(magnitude(t_(own_.begin, own_.begin + 1))); }
    [[nodiscard]] R lower_root() const { return std::sqrt(magnitude(t_(own_.begin + 1, own_.begin))); }

    [[nodiscard]] S get(Index i) const { return entry_of_vector<S>(x_, i); }
    void set(Index i, S value) { set_entry_of_vector(x_, i, value); }

    /// The standard block [a b; c a] has the eigenvector (±√|b|, i √|c|), with the sign of b.
    void start() {
        if constexpr (is_split) {
            const R larger = std::max(upper_root(), lower_root());
            set(own_.begin, std::copysign(upper_root() / larger, t_(own_.begin, own_.begin + 1)));
            set(own_.begin + 1, {0, lower_root() / larger});
        } else {
            set(own_.begin, 1);
        }
    }

    void solve_block(Range block) {
        const Index i = block.begin;
        const S pivot = value_ - t_(i, i);
        if (block.size() == 1)
            return set(i, quotient(get(i), magnitude(pivot) < least_pivot_ ? S{least_pivot_} : pivot));
        const auto [first, second] =
            solve_two<S>({pivot, -t_(i, i + 1), get(i)},
                         {-t_(i + 1, i), value_ - t_(i + 1, i + 1), get(i + 1)}, least_pivot_);
        set(i, first);
        set(i + 1, second);
    }

    void keep_in_range(Range block, Index first_row) {
        const R size = std::max(magnitude(get(block.begin)), magnitude(get(block.end - 1)));
        if (size > power_of_two(range / 4))
            scale(x_.row_band({first_row, own_.end}).view(), -std::ilogb(size));
    }

    ColumnView<T> t_;
    Range own_;
    ColumnView<T> x_;
    S value_;
    R least_pivot_;
};

}  // namespace francis
