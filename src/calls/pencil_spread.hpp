// Whether the spectrum of a pair is wide enough for `pencil_polish.hpp`, after the solve and before it.
#pragma once

#include <algorithm>
#include <span>

#include "base/powers_of_two.hpp"
#include "dense/norms.hpp"
#include "dense/rough_condition.hpp"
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

template <class T>
bool seems_dense(MatrixView<const T> a) {
    for (Index k = 0; k < a.rows(); ++k) {
        if (a(k, 0) == T{} || a(0, k) == T{}) return false;
    }
    return true;
}

/// Whether each index is coupled to the next both ways, and all about as strongly, as on an even mesh.
template <class T>
bool has_even_band(MatrixView<const T> a) {
    constexpr int widest_ratio = 256;
    Real<T> least = std::numeric_limits<Real<T>>::max();
    Real<T> most = 0;
    for (Index k = 0; k + 1 < a.rows(); ++k) {
        least = std::min({least, magnitude(a(k, k + 1)), magnitude(a(k + 1, k))});
        most = std::max({most, magnitude(a(k, k + 1)), magnitude(a(k + 1, k))});
    }
    return most < widest_ratio * least;
}

/// An ill-conditioned a makes small eigenvalues, and an ill-conditioned b large ones.
template <class T>
bool conditions_suggest_spread(const Context<T>& context, MatrixView<const T> a, MatrixView<const T> b) {
    static_assert(Spread::largest_order <= band_rows);
    if (a.rows() > Spread::largest_order) return false;
    // Any other pair may be solved in less time than this would take, or be ill conditioned only by its
    // units.
    if (!seems_dense(a) && !seems_dense(b) && !has_even_band(a) && !has_even_band(b)) return false;
    const RoughCondition<T> of_a(context, a);
    // Its zero eigenvalues come out as tiny ones. The infinite ones of a singular b are exact.
    if (of_a.is_singular()) return true;
    // A rough condition falls short by about this much.
    constexpr int hidden_bits = 3;
    Spread spread;
    spread.add(-of_a.bits());
    spread.add(RoughCondition<T>(context, b).bits() + hidden_bits);
    return spread.is_wide(a.rows());
}

/// A guess at `is_worth_polishing` before the solve. It affects only the time.
template <class T>
bool may_be_worth_polishing(const Context<T>& context, MatrixView<const T> a, MatrixView<const T> b) {
    return columns_suggest_spread(a, b) || columns_suggest_spread(a.transposed(), b.transposed()) ||
           conditions_suggest_spread(context, a, b);
}

}  // namespace francis
