// The largest magnitude in a matrix.
#pragma once

#include "kernels/complex.hpp"

namespace francis::kernels::FRANCIS_TARGET {

/// Magnitudes are ordered like their bit patterns, in which NaN comes after infinity. As integers they also
/// raise no floating-point flag, and stay subnormal in any mode.
template <class T>
Real<T> largest_part(ColumnView<T> a) {
    using Bits = std::make_signed_t<BitsOf<Real<T>>>;
    constexpr Index width = lanes<Real<T>>;
    static_assert(width <= least_scanned_parts);
    using Patterns = typename Native<Bits, width>::type;
    const auto raise = [](Patterns& so_far, const Real<T>* parts) {
        constexpr Bits all_but_the_sign = std::numeric_limits<Bits>::max();
        Patterns next;
        std::memcpy(&next, parts, sizeof(next));
        next &= all_but_the_sign;
        so_far = next > so_far ? next : so_far;
    };
    const Index count = a.rows * parts_of<T>;
    Patterns highest{};
    for (Index j = 0; j < a.cols; ++j) {
        const auto* const parts = reinterpret_cast<const Real<T>*>(a.column(j));
        // Only one comparison in five waits for the last round. A column's last vectors may overlap.
        for (Index i = 0; i < count; i += 4 * width) {
            Patterns own{};
            FRANCIS_UNROLL
            for (Index k = 0; k < 4; ++k) raise(own, parts + smaller(i + k * width, count - width));
            highest = own > highest ? own : highest;
        }
    }
    Bits largest = 0;
    for (Index k = 0; k < width; ++k) largest = highest[k] > largest ? highest[k] : largest;
    return FRANCIS_BIT_CAST(Real<T>, largest);
}

}  // namespace francis::kernels::FRANCIS_TARGET
