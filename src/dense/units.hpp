// The units of the rows and columns of a matrix, for telling its small entries from its rounding errors.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>

#include "base/scalar.hpp"

namespace francis {

/// Entry (i, j) is expected to be no larger than `size * rows[i] * columns[j]`, and its errors to be in
/// proportion. The lists are empty if the units are all alike.
struct Units {
    std::span<double> rows{};
    std::span<double> columns{};
    double size = 1;

    [[nodiscard]] bool are_mixed() const { return !rows.empty(); }

    /// Infinite if the units are all alike, since they then say nothing that a norm does not.
    [[nodiscard]] double of(Index i, Index j) const {
        return are_mixed() ? size * rows[std::size_t(i)] * columns[std::size_t(j)]
                           : std::numeric_limits<double>::infinity();
    }

    /// The least in the leading block of this order.
    [[nodiscard]] double least(Index order) const {
        if (!are_mixed() || order == 0) return std::numeric_limits<double>::infinity();
        const auto count = std::size_t(order);
        return size * std::ranges::min(rows.first(count)) * std::ranges::min(columns.first(count));
    }

    [[nodiscard]] Units transposed() const { return {columns, rows, size}; }

    /// Follows the exchanges that bring entry (i, j) to (k, k).
    void pivot(Index i, Index j, Index k) const {
        if (!are_mixed()) return;
        std::swap(rows[std::size_t(i)], rows[std::size_t(k)]);
        std::swap(columns[std::size_t(j)], columns[std::size_t(k)]);
    }

    /// Follows the reflector I - τ v vᴴ on the rows from `first`. Each row takes on the errors of those that
    /// are added to it, and independent errors add in squares.
    template <class T>
    void reflect_rows(Index first, std::span<const T> v, double tau) const {
        if (!are_mixed()) return;
        const std::span own = rows.subspan(std::size_t(first), v.size());
        const auto share = [&](std::size_t k) { return square_modulus(Widened<T>(v[k])) * own[k] * own[k]; };
        double sum = 0;
        for (std::size_t k = 0; k < v.size(); ++k) sum += share(k);
        const double least_unit = std::ranges::min(own);
        for (std::size_t k = 0; k < v.size(); ++k) {
            const double weight = tau * square_modulus(Widened<T>(v[k]));
            const double kept = (1 - weight) * own[k];
            own[k] = std::max(std::sqrt(kept * kept + tau * weight * (sum - share(k))), least_unit);
        }
    }
};

}  // namespace francis
