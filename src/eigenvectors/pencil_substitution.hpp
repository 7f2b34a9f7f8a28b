// Back substitution for one eigenvector of a generalised Schur form, safe from overflow.
#pragma once

#include <algorithm>

#include "base/powers_of_two.hpp"
#include "eigenvectors/split_vector.hpp"
#include "schur_form/diagonal_blocks.hpp"
#include "schur_form/pencil_blocks.hpp"
#include "schur_form/small_system.hpp"

namespace francis {

/// Solves (β s - α t) x = 0 as `Substitution` does for one matrix. A row that is not solved yet holds its sum
/// with s in x, and that with t in `t_sums`. s and t are near 1.
template <class T, class S>
class PencilSubstitution {
public:
    using R = Real<T>;

    PencilSubstitution(const Pencil<T>& form, Range own, ColumnView<T> x, ColumnView<T> t_sums)
        : s_(form.a), t_(form.b), own_(own), x_(x), t_sums_(t_sums) {
        std::array<GeneralisedEigenvalue<T>, 2> values{};
        read_pencil_block<T>(s_.view(), t_.view(), own, values.data());
        const auto [alpha, beta] = values[0];
        // Both are 0 in a singular pair, and any vector will do.
        const R size = std::max({magnitude(alpha), beta, std::numeric_limits<R>::min()});
        if constexpr (is_complex<S>) {
            alpha_ = alpha / size;
        } else {
            alpha_ = alpha.real() / size;
        }
        beta_ = beta / size;
        // A repeated eigenvalue makes a pivot vanish. Raising it is a rounding error in α.
        least_pivot_ = std::max(epsilon_of<T> * magnitude(alpha) * beta_, std::ldexp(R{1}, -range / 2));
    }

    /// The rows of `tile` that are not below the own block. Those below the tile must be solved.
    void solve(Range tile) {
        for (Index end = std::min(tile.end, own_.end); end > tile.begin;) {
            const Range block = block_ending_at(s_, end);
            if (end == own_.end) {
                start();
            } else {
                solve_block(block);
            }
            keep_in_range(block, tile.begin);
            add_to_rows_above(s_, block, tile.begin, x_, x_);
            add_to_rows_above(t_, block, tile.begin, x_, t_sums_);
            end = block.begin;
        }
    }

private:
    static constexpr int range = std::numeric_limits<R>::max_exponent;

    [[nodiscard]] S get(Index i) const { return entry_of_vector<S>(x_, i); }
    void set(Index i, S value) { set_entry_of_vector(x_, i, value); }
    [[nodiscard]] S entry(Index i, Index j) const { return beta_ * s_(i, j) - times(alpha_, S(t_(i, j))); }
    [[nodiscard]] S right_side(Index i) const {
        return times(alpha_, entry_of_vector<S>(t_sums_, i)) - beta_ * get(i);
    }

    /// A 2×2 block is singular, and its longer row gives the null vector with the smaller residual.
    void start() {
        const Index i = own_.begin;
        if (own_.size() == 1) return set(i, 1);
        const auto length = [&](Index row) {
            return magnitude(entry(row, i)) + magnitude(entry(row, i + 1));
        };
        const Index row = length(i) >= length(i + 1) ? i : i + 1;
        if (length(row) == 0) return set(i, 1);
        set(i, -entry(row, i + 1) / length(row));
        set(i + 1, entry(row, i) / length(row));
    }

    void solve_block(Range block) {
        const Index i = block.begin;
        const S pivot = entry(i, i);
        if (block.size() == 1)
            return set(i, quotient(right_side(i), magnitude(pivot) < least_pivot_ ? S{least_pivot_} : pivot));
        const auto [first, second] =
            solve_two<S>({pivot, entry(i, i + 1), right_side(i)},
                         {entry(i + 1, i), entry(i + 1, i + 1), right_side(i + 1)}, least_pivot_);
        set(i, first);
        set(i + 1, second);
    }

    void keep_in_range(Range block, Index first_row) {
        const int exponent =
            exponent_of(std::max(magnitude(get(block.begin)), magnitude(get(block.end - 1))));
        if (exponent <= range / 4) return;
        scale(x_.row_band({first_row, own_.end}).view(), -exponent);
        scale(t_sums_.row_band({first_row, block.begin}).view(), -exponent);
    }

    ColumnView<T> s_;
    ColumnView<T> t_;
    Range own_;
    ColumnView<T> x_;
    ColumnView<T> t_sums_;
    S alpha_;
    R beta_;
    R least_pivot_;
};

}  // namespace francis
