// The shift that ends a stall in a block that is far from normal, where Francis's wander for ever (Day,
// 1996).
#pragma once

#include <complex>
#include <vector>

#include "base/range.hpp"

namespace francis::reference {

/// Of the runs of ten sweeps without a deflation, it has every second one.
inline bool takes_newton_shift(Index stalls) {
    return stalls % 20 > 10;
}

/// p(μ) / p′(μ) for p(μ) = det(h - μ t) on these rows, by Hyman's method: each row but the first gives an
/// entry of the vector that it annihilates, and what the first leaves is a multiple of p.
template <class H, class Triangle>
std::complex<double> newton_step(const H& h, const Triangle& t, Range rows, std::complex<double> mu) {
    using C = std::complex<double>;
    struct WithDerivative {
        C value;
        C derivative;
    };
    std::vector<WithDerivative> x{{1, 0}};
    for (Index i = rows.end - 1;; --i) {
        WithDerivative sum;
        for (Index j = rows.end; const auto& [value, derivative] : x) {
            --j;
            const C entry = C(h(i, j)) - mu * C(t(i, j));
            sum = {sum.value + entry * value, sum.derivative + entry * derivative - C(t(i, j)) * value};
        }
        if (i == rows.begin) return sum.value / sum.derivative;
        x.push_back({-sum.value / C(h(i, i - 1)), -sum.derivative / C(h(i, i - 1))});
        const double size = std::max(1.0, std::abs(x.back().value));
        for (WithDerivative& entry : x) entry = {entry.value / size, entry.derivative / size};
    }
}

/// An eigenvalue of the last rows of an unreduced block, or `start` if Newton's method finds none from there.
template <class H, class Triangle>
std::complex<double> newton_shift(const H& h, const Triangle& t, Range block, std::complex<double> start) {
    constexpr Index most_rows = 32;
    // Towards a cluster, each step gains only a bit or less.
    constexpr int most_steps = 100;
    const Range rows = block.within({block.end - most_rows, block.end});
    std::complex<double> mu = start;
    double change = 1;
    for (int k = 0; k < most_steps && change > 1e-13; ++k) {
        const std::complex<double> step = newton_step(h, t, rows, mu);
        change = std::abs(step / mu);
        mu -= step;
    }
    return change < 1e-3 ? mu : start;
}

}  // namespace francis::reference
