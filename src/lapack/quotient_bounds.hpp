// ?GGEV promises that alpha is at most the norm of A, and usually near it, and beta likewise for B. Callers
// rely on that to tell an infinite eigenvalue. The diagonals of a pair's own Schur form are such numbers, but
// those of a balanced pair can have any size.
#pragma once

#include <algorithm>
#include <limits>

#include "base/powers_of_two.hpp"
#include "dense/norms.hpp"
#include "francis/pencil_results.hpp"

namespace francis::lapack {

/// The greatest e for which `size` 2^e is at most `bound`. Any will do for a zero.
template <class R>
int room_below(R size, R bound) {
    if (size == 0 || bound == 0) return std::numeric_limits<int>::max();
    const int exponent = std::ilogb(bound) - std::ilogb(size);
    return scaled(size, exponent) <= bound ? exponent : exponent - 1;
}

/// The least e, up to 0, for which x 2^e keeps all its digits.
template <class R>
int least_exact_exponent(R x) {
    if (x == 0) return std::numeric_limits<int>::min();
    return std::min(0, std::numeric_limits<R>::min_exponent - 1 - std::ilogb(x));
}

/// Scales each alpha with its beta, by the greatest power of two that keeps both within the largest entries
/// of their matrices, which no norm is below. Near underflow the quotient's digits come first.
template <class T>
void bring_to_size_of_pair(GeneralisedEigenpairs<T>& pairs, ColumnView<T> a, ColumnView<T> b) {
    const FloatModes modes(FloatModes::standard);
    const Real<T> a_bound = largest_in(a);
    const Real<T> b_bound = largest_in(b);
    for (auto& [alpha, beta] : pairs.eigenvalues) {
        const Real<T> modulus = std::abs(alpha);
        int room = std::min(room_below(modulus, a_bound), room_below(beta, b_bound));
        // A tiny alpha with a tiny beta is LAPACK's only sign of a singular pair, so those stay tiny.
        if (pairs.stats.singular) room = std::min(room, 0);
        if (room == std::numeric_limits<int>::max()) continue;
        // Callers know a conjugate pair by its imaginary part, so that may not underflow either.
        const Real<T> least_part = !is_complex<T> && alpha.imag() != 0 ? alpha.imag() : modulus;
        const int exponent = std::max({room, least_exact_exponent(least_part), least_exact_exponent(beta)});
        alpha = scaled(alpha, exponent);
        beta = scaled(beta, exponent);
    }
}

}  // namespace francis::lapack
