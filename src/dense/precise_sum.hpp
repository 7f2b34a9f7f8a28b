// Sums of matrix products in about 1.4 times the working precision, for residuals.
//
// Each factor is cut into leading bits and a rest, so that the ordinary kernel multiplies the leading parts
// without any rounding (Ozaki, Ogita, Oishi and Rump, 2012). That takes three products for one.
#pragma once

#include "dense/algebra.hpp"

namespace francis {

/// A factor, with the small matrix that is to be added to it, or an empty one.
template <class T>
struct PreciseFactor {
    PreciseFactor(Factor<T> leading, Factor<T> rest = ColumnView<T>{}) : high(leading), low(rest) {}
    PreciseFactor(const ColumnView<T>& entries) : PreciseFactor(Factor<T>(entries)) {}

    [[nodiscard]] PreciseFactor adjoint() const { return {high.adjoint(), low.adjoint()}; }

    Factor<T> high;
    Factor<T> low;
};

template <class T>
class PreciseSum {
public:
    PreciseSum(const Algebra<T>& algebra, Dense<T> first_term);
    /// Starts with a b.
    PreciseSum(const Algebra<T>& algebra, PreciseFactor<T> a, PreciseFactor<T> b);

    // Each sign is 1 or -1.
    void add(Real<T> sign, ColumnView<T> term);
    void add_product(Real<T> sign, PreciseFactor<T> a, PreciseFactor<T> b);
    void add_own_adjoint();

    [[nodiscard]] PreciseFactor<T> factor() const { return {high_, low_}; }
    [[nodiscard]] ColumnView<T> rounded() const { return high_; }
    /// Ends the sum.
    Dense<T> take_rounded() { return std::move(high_); }

private:
    const Algebra<T>& algebra_;
    Dense<T> high_;
    Dense<T> low_;
};

}  // namespace francis
