// New units for a coefficient or an argument, only where they lower its norm.
//
// A solution's errors are even in the units that it was found in, and the way back multiplies some of them by
// the spread of those units. Balancing for eigenvalues can span a hundred decades to gain a factor of two.
#pragma once

#include <vector>

#include "balance/diagonal_scaling.hpp"
#include "dense/algebra.hpp"
#include "dense/norms.hpp"

namespace francis {

/// The exponents of d for d⁻¹ a d, or none if that would gain too little. The Frobenius norm of `a` must be
/// in range with a bit to spare.
template <class T>
std::vector<int> find_norm_balancing(const Algebra<T>& algebra, ColumnView<T> a) {
    // A companion matrix needs a spread that is its gain to the power of its order.
    constexpr int least_bits_gained = 2;
    constexpr int most_spread_for_each = 16;
    const Dense<T> balanced = algebra.copy_of(a);
    BlockTriangularOrder order(a.rows);
    order.find<T>(balanced);
    // A triangle's Schur form is exact, and substitution rounds alike in any units.
    if (std::ssize(order.blocks()) == a.rows) return {};
    order.apply<T>(balanced, algebra.context.band(0, a.rows, 1).data);
    std::vector<int> exponents(std::size_t(a.rows));
    DiagonalScaling<T>(a.rows).lower_norm(balanced, order, exponents, algebra.meter.monitor());
    algebra.assign(balanced, a);
    algebra.change_units(balanced, exponents, -1);
    const double gain = std::log2(frobenius_norm(a) / frobenius_norm(balanced));
    const auto [least, largest] = std::ranges::minmax(exponents);
    if (!(gain > least_bits_gained && largest - least <= most_spread_for_each * gain)) exponents.clear();
    return exponents;
}

}  // namespace francis
