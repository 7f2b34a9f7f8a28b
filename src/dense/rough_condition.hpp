// A guess at the condition of a small matrix, from one Gaussian elimination and one solve.
#pragma once

#include <algorithm>
#include <array>
#include <utility>

#include "base/entries.hpp"
#include "base/powers_of_two.hpp"
#include "dense/context.hpp"
#include "dense/probe.hpp"

namespace francis {

/// For a matrix of up to `band_rows` rows. Unlike `LuFactors` it allocates nothing, but works in the
/// leader's scratch memory, and it measures the regular part of a singular matrix.
template <class T>
class RoughCondition {
public:
    RoughCondition(const Context<T>& context, MatrixView<const T> a)
        : context_(context), m_(context.band(0, a.rows(), a.rows())) {
        // The transpose has the same condition, and may be quicker to copy.
        copy(a.row_stride() == 1 ? a : a.transposed(), m_);
        // Positive, as the least mode of a mesh is, and uneven, so that it meets any other.
        Probe probe;
        for (Index i = 0; i < m_.rows; ++i) x_[std::size_t(i)] = 1 + probe.next<Real<T>>();
        while (rank_ < m_.rows && try_to_eliminate(rank_)) ++rank_;
        if (!is_singular()) substitute();
    }

    /// Whether a pivot is only rounding error. The other measures then cover the pivots before it.
    [[nodiscard]] bool is_singular() const { return rank_ < m_.rows; }

    /// The logarithm of the condition, to base 2.
    [[nodiscard]] int bits() const {
        // Pivots miss what builds up along a band or in a triangle, and the solve overrates a random matrix.
        constexpr int overrated_bits = 2;
        const int fall = rank_ > 0 ? exponent_of(highest_) - exponent_of(lowest_) : 0;
        return std::max(fall, exponent_of(growth_) - overrated_bits);
    }

private:
    bool try_to_eliminate(Index k) {
        const Index n = m_.rows;
        const Range below{k + 1, end_of_nonzero_rows(m_.columns({k, k + 1}), k + 1)};
        T* const column = m_.column(k);
        const Index lead =
            std::ranges::max_element(column + k, column + below.end, {}, magnitude<T>) - column;
        std::swap(column[k], column[lead]);
        highest_ = std::max(highest_, magnitude(column[k]));
        if (!(magnitude(column[k]) > Real<T>(16 * n) * epsilon_of<T> * highest_)) return false;
        lowest_ = std::min(lowest_, magnitude(column[k]));
        column[k] = quotient(T{1}, column[k]);
        if (below.empty()) return true;
        T* const row = context_.scratch(0).data;
        for (Index j = k + 1; j < n; ++j) {
            std::swap(m_(k, j), m_(lead, j));
            row[j] = conjugate(m_(k, j));
        }
        context_.kernels.subtract_outer_product(m_.block(below, {k + 1, n}), column[k], column + k + 1,
                                                row + k + 1);
        std::swap(x_[std::size_t(k)], x_[std::size_t(lead)]);
        subtract_from_x(k, below, times(column[k], x_[std::size_t(k)]));
        return true;
    }

    /// The diagonal holds the inverses of the pivots.
    void substitute() {
        for (Index k = m_.rows - 1; k >= 0; --k) {
            const T entry = times(m_(k, k), x_[std::size_t(k)]);
            growth_ = std::max(growth_, magnitude(entry) * highest_);
            subtract_from_x(k, {0, k}, entry);
        }
    }

    void subtract_from_x(Index column, Range rows, T factor) {
        for (Index i = rows.begin; i < rows.end; ++i) x_[std::size_t(i)] -= times(m_(i, column), factor);
    }

    const Context<T>& context_;
    ColumnView<T> m_;
    std::array<T, band_rows> x_;
    Index rank_ = 0;
    Real<T> highest_ = 0;
    Real<T> lowest_ = std::numeric_limits<Real<T>>::max();
    Real<T> growth_ = 1;
};

}  // namespace francis
