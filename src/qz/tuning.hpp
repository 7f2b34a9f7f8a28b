// The sizes of the QZ algorithm.
#pragma once

#include <algorithm>

#include "base/scalar.hpp"
#include "dense/tuning.hpp"
#include "sweeps/tuning.hpp"

namespace francis {

struct QzTuning {
    /// Those of the iteration. A deflation window is always solved by double shifts, which caps the bulges.
    QrTuning sweeps{.small_block = 120, .most_bulges = 72, .pending_reflectors = 32};
    /// Double shifts alone solve a graded block up to `sweeps.small_block`, and so they do a whole pair, but
    /// an even complex one only up to `complex_small_order`. Beyond that the chains go on down to
    /// `even_block`, since threads can share their work.
    Index complex_small_order = 88;
    Index even_block = 60;
    /// Columns in a panel of the QR factorisation of b, which always pivots below `unpivoted_order`.
    Index qr_panel = 16;
    Index unpivoted_order = 33;
    /// An infinite eigenvalue that the iteration meets rises through windows of this order.
    Index rising_window = 20;

    /// The largest pair that takes no chains, and no second thread.
    template <class T>
    [[nodiscard]] constexpr Index small_order() const {
        return is_complex<T> ? std::min(complex_small_order, sweeps.small_block) : sweeps.small_block;
    }

    constexpr void check() const {
        sweeps.check();
        tuning_rule(even_block >= 2, "a sweep needs a block of three rows");
        tuning_rule(qr_panel >= 1 && qr_panel <= band_rows, "a panel must fit a band");
        tuning_rule(rising_window >= 3 && rising_window <= sweeps.small_block,
                    "a zero must rise through its window, which must fit the memory for a small block");
    }
};

}  // namespace francis
