// Shifts for a block on which Francis's have stalled.
//
// His are the eigenvalues of the last two rows, which owe their accuracy to a small entry beside them. In a
// block that is far from normal, that entry is multiplied by a huge one above the diagonal. The shifts then
// wander around a cluster of eigenvalues for ever, in any precision, and an exceptional shift only starts
// them again. Day's Hamiltonian matrices (1996) do this. A root of the characteristic polynomial has no such
// error, and no scaling of the rows and columns changes it.
#pragma once

#include <array>

#include "sweeps/refined_shifts.hpp"

namespace francis {

/// These shifts wait for two exceptional ones to fail, since the block that Francis's leave by then keeps
/// more digits. After that they take turns with his, so a block that defeats either kind still converges.
inline bool is_turn_of_exact_shifts(Index stalls) {
    const Index periods = stalls / exceptional_period;
    return periods >= 2 && periods % 2 == 0 && stalls % exceptional_period != 0;
}

/// A multiple of det(h - μ (1 + δ) t) as a series in δ, by Hyman's recurrence. The kernel for refined shifts
/// is many times faster, but overflows on the blocks that stall. Here no term grows beyond 1.
template <class H, class Triangle>
kernels::Expansion<double> expand_in_range(const H& h, const Triangle& t, Range rows,
                                           std::complex<double> mu) {
    using C = std::complex<double>;
    using Series = std::array<C, 4>;
    std::array<Series, kernels::largest_expanded_block> x{Series{1.0}};
    for (std::size_t known = 1;; ++known) {
        const Index i = rows.end - Index(known);
        Series rest{};
        for (std::size_t k = 0; k < known; ++k) {
            const Index j = rows.end - 1 - Index(k);
            const C slope = times(mu, C(t(i, j)));
            const C entry = C(h(i, j)) - slope;
            for (std::size_t d = 0; d < rest.size(); ++d)
                rest[d] += times(entry, x[k][d]) - (d > 0 ? times(slope, x[k][d - 1]) : C{});
        }
        if (i == rows.begin) {
            return {{rest[0].real(), rest[1].real(), rest[2].real(), rest[3].real()},
                    {rest[0].imag(), rest[1].imag(), rest[2].imag(), rest[3].imag()}};
        }
        // To multiply the known terms by the subdiagonal entry is as good as to divide the new one by it.
        const C below(h(i, i - 1));
        double size = magnitude(below);
        for (const C term : rest) size = std::max(size, magnitude(term));
        for (std::size_t d = 0; d < rest.size(); ++d) {
            for (std::size_t k = 0; k < known; ++k) x[k][d] = times(x[k][d], below / size);
            x[known][d] = -rest[d] / size;
        }
    }
}

/// An eigenvalue of the last rows of an unreduced block of the pair (h, t), or `start` if none is found from
/// there.
template <class H, class Triangle>
std::complex<double> eigenvalue_near(const H& h, const Triangle& t, Range block, std::complex<double> start) {
    constexpr int most_steps = 8;
    // The steps converge with order four, but only once they are small beside the gaps in the cluster.
    constexpr double last_step = 0x1p-40;
    // In a cluster, rounding errors can keep them from shrinking that far.
    constexpr double widest_cluster = 0x1p-10;
    const Range rows = block.within({block.end - kernels::largest_expanded_block, block.end});
    std::complex<double> root = start;
    double size = 1;
    for (int k = 0; k < most_steps && size > last_step; ++k) {
        const std::complex<double> step = step_to_root(expand_in_range(h, t, rows, root));
        root += times(root, step);
        size = magnitude(step);
    }
    return size <= widest_cluster ? root : start;
}

/// The same for the first of a pair of shifts. A real block takes its conjugate too.
template <class T, class H, class Triangle>
ShiftPair<T> exact_shifts(const H& h, const Triangle& t, Range block, ShiftPair<T> shifts) {
    const std::complex<double> root = eigenvalue_near(
        h, t, block, std::complex<double>(shifts.first) + std::complex<double>(0, shifts.imag));
    if constexpr (is_complex<T>) {
        return {T(root), T(root), 0};
    } else {
        return {T(root.real()), T(root.real()), T(std::abs(root.imag()))};
    }
}

/// For one matrix.
template <class T, class H>
ShiftPair<T> exact_shifts(const H& h, Range block, ShiftPair<T> shifts) {
    return exact_shifts(
        h, [](Index i, Index j) { return i == j ? 1.0 : 0.0; }, block, shifts);
}

}  // namespace francis
