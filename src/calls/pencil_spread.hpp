// Whether the spectrum of a pair is wide enough for `pencil_polish.hpp`, after the solve and before it.
#pragma once

#include <algorithm>
#include <span>
#include <utility>

#include "base/entries.hpp"
#include "base/powers_of_two.hpp"
#include "dense/context.hpp"
#include "dense/norms.hpp"
#include "francis/pencil.hpp"

namespace francis {

/// The polish needs every vector of both sides, so it is for sizes that span over 1024 n. A narrower
/// spectrum loses too few digits to pay for it. Above the largest order, QZ alone keeps up with LAPACK.
class Spread {
public:
    static constexpr Index largest_order = 96;

    void add(int bits) {
        lowest_ = std::min(lowest_, bits);
        highest_ = std::max(highest_, bits);
    }

    [[nodiscard]] bool is_wide(Index n) const {
        constexpr int least_bits = 10;
        return n <= largest_order && lowest_ < highest_ &&
               highest_ - lowest_ > least_bits + exponent_of(double(n));
    }

private:
    int lowest_ = std::numeric_limits<int>::max();
    int highest_ = std::numeric_limits<int>::min();
};

template <class T>
bool is_worth_polishing(std::span<const GeneralisedEigenvalue<T>> eigenvalues) {
    Spread spread;
    for (const auto& [alpha, beta] : eigenvalues) {
        if (beta != 0 && alpha != Real<T>{0}) spread.add(exponent_of(magnitude(alpha)) - exponent_of(beta));
    }
    return spread.is_wide(std::ssize(eigenvalues));
}

template <class T>
bool columns_suggest_spread(MatrixView<const T> a, MatrixView<const T> b) {
    const Index n = a.rows();
    Spread spread;
    for (Index j = 0; j < n && n <= Spread::largest_order; ++j) {
        const Real<T> of_a = largest_in(a.block(0, j, n, 1));
        const Real<T> of_b = largest_in(b.block(0, j, n, 1));
        if (of_a != 0 && of_b != 0) spread.add(exponent_of(of_a) - exponent_of(of_b));
    }
    return spread.is_wide(n);
}

/// By how many bits the pivots of Gaussian elimination fall, as a rough measure of the condition of a. A
/// pivot that is only rounding error ends the count: it stands for an eigenvalue that is 0 or infinite.
template <class T>
int fall_of_pivots(const Context<T>& context, MatrixView<const T> a) {
    static_assert(Spread::largest_order <= band_rows);
    const Index n = a.rows();
    // A sparse or triangular pair can take less time to solve than this would.
    for (Index k = 0; k < n; ++k) {
        if (a(k, 0) == T{} || a(0, k) == T{}) return 0;
    }
    const ColumnView<T> m = context.band(0, n, n);
    // The transpose has the same condition, and may be quicker to copy.
    copy(a.row_stride() == 1 ? a : a.transposed(), m);
    T* const row = context.scratch(0).data;
    Real<T> highest = 0;
    Real<T> lowest = std::numeric_limits<Real<T>>::max();
    for (Index k = 0; k < n; ++k) {
        T* const column = m.column(k);
        const Index lead = std::ranges::max_element(column + k, column + n, {}, magnitude<T>) - column;
        const T pivot = std::exchange(column[lead], column[k]);
        highest = std::max(highest, magnitude(pivot));
        if (!(magnitude(pivot) > Real<T>(16 * n) * epsilon_of<T> * highest)) break;
        lowest = std::min(lowest, magnitude(pivot));
        for (Index j = k + 1; j < n; ++j) row[j] = conjugate(std::exchange(m(lead, j), m(k, j)));
        context.kernels.subtract_outer_product(m.block({k + 1, n}, {k + 1, n}), quotient(T{1}, pivot),
                                               column + k + 1, row + k + 1);
    }
    return lowest <= highest ? exponent_of(highest) - exponent_of(lowest) : 0;
}

/// An ill-conditioned a makes small eigenvalues, and an ill-conditioned b large ones.
template <class T>
bool pivots_suggest_spread(const Context<T>& context, MatrixView<const T> a, MatrixView<const T> b) {
    if (a.rows() > Spread::largest_order) return false;
    // Partial pivoting hides about this much of the condition.
    constexpr int hidden_bits = 3;
    Spread spread;
    spread.add(-fall_of_pivots(context, a));
    spread.add(fall_of_pivots(context, b) + hidden_bits);
    return spread.is_wide(a.rows());
}

/// A guess at `is_worth_polishing` before the solve. It affects only the time.
template <class T>
bool may_be_worth_polishing(const Context<T>& context, MatrixView<const T> a, MatrixView<const T> b) {
    return columns_suggest_spread(a, b) || columns_suggest_spread(a.transposed(), b.transposed()) ||
           pivots_suggest_spread(context, a, b);
}

}  // namespace francis
