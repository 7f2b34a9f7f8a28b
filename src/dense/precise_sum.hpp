// A matrix in twice the working precision, as a sum of matrices and of their products.
#pragma once

#include "dense/algebra.hpp"

namespace francis {

/// A factor, with the small matrix that is to be added to it, or an empty one.
template <class T>
struct PreciseFactor {
    PreciseFactor(Factor<T> leading, Factor<T> rest = ColumnView<T>{}) : high(leading), low(rest) {}
    PreciseFactor(const ColumnView<T>& entries) : PreciseFactor(Factor<T>(entries)) {}

    [[nodiscard]] PreciseFactor adjoint() const { return {high.adjoint(), low.adjoint()}; }
    [[nodiscard]] bool has_low() const { return low.entries.rows() > 0; }

    Factor<T> high;
    Factor<T> low;
};

/// The error of each entry is a multiple of eps² times the magnitudes of its own terms.
template <class T>
class PreciseSum {
public:
    PreciseSum(const Algebra<T>& algebra, Dense<T> first_term)
        : algebra_(&algebra), high_(std::move(first_term)) {}
    /// Starts with a b.
    PreciseSum(const Algebra<T>& algebra, PreciseFactor<T> a, PreciseFactor<T> b);

    // Each sign is 1 or -1.
    void add(Real<T> sign, PreciseFactor<T> term);
    void add_product(Real<T> sign, PreciseFactor<T> a, PreciseFactor<T> b);

    void add_own_adjoint();
    /// As in `Algebra`.
    void make_hermitian();
    void scale(Real<T> power_of_two);
    [[nodiscard]] PreciseSum adjoint() const;

    [[nodiscard]] PreciseFactor<T> factor() const { return {high_, low_}; }
    [[nodiscard]] ColumnView<T> rounded() const { return high_; }
    /// What `rounded` lacks. It is empty until something has been added.
    [[nodiscard]] ColumnView<T> rest() const { return low_; }
    /// Ends the sum.
    Dense<T> take_rounded() { return std::move(high_); }

private:
    void make_room_for_rest();

    const Algebra<T>* algebra_;
    Dense<T> high_;
    Dense<T> low_;
};

}  // namespace francis
