// The first sweeps for a pair that is a weighted cycle.
//
// Its trailing entries offer only shifts of 0, which gain nothing. Its eigenvalues are also very sensitive to
// errors where it has zeros, until some shifts of their own modulus have filled those in. Rotations do that
// with errors that are small beside each entry.
#pragma once

#include <algorithm>
#include <cmath>

#include "qz/graded_pencil_sweep.hpp"
#include "threads/monitor.hpp"

namespace francis {

/// Whether the first row and the last column are zero but where they meet.
template <class T>
bool has_border_of_a_cycle(ColumnView<T> h) {
    const Index last = h.rows - 1;
    for (Index k = 0; k < last; ++k) {
        if (h(0, k) != T{} || h(k + 1, last) != T{}) return false;
    }
    return last >= 2 && h(0, last) != T{};
}

/// The eigenvalues lie on a circle, whose radius is the geometric mean of the weights. All but one of those
/// are on the subdiagonal of h t⁻¹.
template <class T>
double radius_of_cycle(ColumnView<T> h, ColumnView<T> t, Range block) {
    double logarithms = 0;
    for (Index j = block.begin; j + 1 < block.end; ++j)
        logarithms += std::log(std::abs(over_diagonal<T>(h(j + 1, j), t, j)));
    return std::exp(logarithms / double(block.size() - 1));
}

template <class T>
void fill_in_cycle(const Pencil<T>& p, Range block, Monitor& monitor) {
    // Each sweep gains digits, up to about half the order, but they are unblocked and on one thread.
    const Index sweeps = std::clamp(block.size() / 4, Index{2}, Index{32});
    const double radius = radius_of_cycle(p.a, p.b, block);
    if (radius == 0) return;
    for (Index k = 1; k <= sweeps; ++k) {
        const double angle = golden_turns(k);
        const double real = radius * std::cos(angle);
        monitor.count_iteration();
        monitor.count_sweep(1);
        sweep_graded_pencil(view_of(p), block, {real, real, radius * std::sin(angle)});
        monitor.throw_if_stopped();
    }
}

}  // namespace francis
