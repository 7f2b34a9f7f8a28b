// The sweep for a pair whose entries differ widely in size.
#pragma once

#include <algorithm>

#include "qz/pencil_shifts.hpp"
#include "schur_form/pencil_view.hpp"

namespace francis {

/// Two shifts square the spread of the entries in the bulge, so only a conjugate pair goes together.
template <class T>
kernels::Bulge<T> graded_pencil_bulge(const PencilView<T>& p, Index top, PencilShifts<T> shifts) {
    using W = Widened<T>;
    W shift = shifts.first;
    if constexpr (is_complex<T>) {
        shift += W(0, shifts.imag);
    } else if (shifts.imag != 0) {
        return new_pencil_bulge<T>(p.a, p.b, top, shifts);
    }
    const W x = W(p.a(top, top)) - times(shift, W(p.b(top, top)));
    const double size = std::max(1.0, magnitude(x));
    return {.x = T(x / size), .y = T(W(p.a(top + 1, top)) / size)};
}

/// By rotations, for the reason in `qr/graded_sweep.hpp`. A window has a kernel that gives the same bits.
template <class T>
void sweep_graded_pencil(const PencilView<T>& p, Range block, PencilShifts<T> shifts) {
    kernels::Bulge<T> bulge = graded_pencil_bulge<T>(p, block.begin, shifts);
    const auto clear = [&](Index i, Index first, T& upper, T& lower) {
        if (lower == T{}) return;
        p.rotate_rows(i, clear_second(upper, lower), first);
        p.clear_by_columns(p.b, i + 1, i, std::min(first + 4, block.end));
    };
    clear(block.begin + 1, block.begin, bulge.y, bulge.z);
    clear(block.begin, block.begin, bulge.x, bulge.y);
    for (Index i = block.begin + 1; i + 1 < block.end; ++i) {
        if (i + 2 < block.end) clear(i + 1, i, p.a(i + 1, i - 1), p.a(i + 2, i - 1));
        clear(i, i, p.a(i, i - 1), p.a(i + 1, i - 1));
    }
}

}  // namespace francis
