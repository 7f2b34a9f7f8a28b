// The two-sided products that take an equation's right side to the bases of its Schur forms, and back.
#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <vector>

#include "dense/algebra.hpp"

namespace francis {

/// The row of the 1 in each column, if the square q is a permutation.
template <class T>
std::optional<std::vector<Index>> permutation_in(ColumnView<T> q) {
    const auto is_nonzero = [](T entry) { return entry != T{}; };
    std::vector<Index> rows;
    for (Index j = 0; j < q.cols; ++j) {
        const std::span<const T> column(q.column(j), std::size_t(q.rows));
        const auto one = std::ranges::find_if(column, is_nonzero);
        if (one == column.end() || *one != T{1} || std::any_of(one + 1, column.end(), is_nonzero)) return {};
        const Index row = one - column.begin();
        if (std::ranges::find(rows, row) != rows.end()) return {};
        rows.push_back(row);
    }
    return rows;
}

/// Between x and leftᴴ x right. The bases of triangular matrices are permutations, and need no product.
template <class T>
class ChangeOfBasis {
public:
    /// `structure` is that of x in either basis.
    ChangeOfBasis(const Algebra<T>& algebra, ColumnView<T> left, ColumnView<T> right, Structure structure)
        : algebra_(algebra),
          left_(left),
          right_(right),
          structure_(structure),
          rows_(permutation_in(left)),
          cols_(rows_ && right.data != left.data ? permutation_in(right) : rows_),
          spare_(left.rows, right.rows) {}

    void enter(Dense<T>& x) {
        if (!rows_ || !cols_) return multiply(left_.adjoint(), x, right_);
        for_places(*rows_, *cols_,
                   [&](Index i, Index j, Index row, Index col) { spare_(i, j) = x(row, col); });
        std::swap(x, spare_);
    }

    void leave(Dense<T>& x) {
        if (!rows_ || !cols_) return multiply(left_, x, right_.adjoint());
        for_places(*rows_, *cols_,
                   [&](Index i, Index j, Index row, Index col) { spare_(row, col) = x(i, j); });
        std::swap(x, spare_);
    }

private:
    void multiply(Factor<T> before, ColumnView<T> x, Factor<T> after) {
        algebra_.multiply(spare_, kernels::Update::assign, before, x);
        algebra_.multiply(x, kernels::Update::assign, spare_, after, structure_);
    }

    template <class Move>
    void for_places(const std::vector<Index>& rows, const std::vector<Index>& cols, const Move& move) const {
        algebra_.for_columns(spare_.cols, [&](Index j) {
            for (Index i = 0; i < spare_.rows; ++i) move(i, j, rows[std::size_t(i)], cols[std::size_t(j)]);
        });
    }

    const Algebra<T>& algebra_;
    ColumnView<T> left_;
    ColumnView<T> right_;
    Structure structure_;
    std::optional<std::vector<Index>> rows_;
    std::optional<std::vector<Index>> cols_;
    Dense<T> spare_;
};

}  // namespace francis
