// Dividing by pivots that may be tiny, with a system in each lane.
#pragma once

#include "kernels/lanes/lanes.hpp"

namespace francis::kernels::FRANCIS_TARGET {

/// Smith's division, which squares nothing, and is the real one where the divisor is real.
template <class L>
class LaneDivisor {
public:
    FRANCIS_INLINE explicit LaneDivisor(Split<L> b) {
        const auto is_flat = abs(b.imag) <= abs(b.real);
        const L greater = select(is_flat, b.real, b.imag);
        const L lesser = select(is_flat, b.imag, b.real);
        const L ratio = lesser / greater;
        direction_ = {select(is_flat, L(1), ratio), select(is_flat, ratio, L(1))};
        length_ = multiply_add(lesser, ratio, greater);
    }

    friend FRANCIS_INLINE Split<L> operator/(Split<L> a, const LaneDivisor& b) {
        const Split<L> turned = conjugate_product(b.direction_, a);
        return {turned.real / b.length_, turned.imag / b.length_};
    }

private:
    Split<L> direction_;
    L length_;
};

/// The pivot as a divisor, or `least` where it is smaller.
template <class L>
FRANCIS_INLINE LaneDivisor<L> raised_to(L least, Split<L> pivot) {
    return LaneDivisor<L>(select(size_of(pivot) < least, Split<L>{least}, pivot));
}

template <class L>
FRANCIS_INLINE L raised_to(L least, L pivot) {
    return select(size_of(pivot) < least, least, pivot);
}

/// With 2^E the end of the range, calls `scale(factor)` until no `size` is over 2^(E/4). The factor is
/// 2^(-E/4) in the lanes that are over, and 1 in the others.
template <class R, class Scale>
FRANCIS_INLINE void bring_under_ceiling(Lanes<R> size, const Scale& scale) {
    using L = Lanes<R>;
    constexpr R ceiling = std::is_same_v<R, float> ? R(0x1p32) : R(0x1p256);
    // Three steps are enough for any finite size.
    for (int step = 0; step < 3 && any(size > L(ceiling)); ++step) {
        const L factor = select(size > L(ceiling), L(1 / ceiling), L(1));
        scale(factor);
        size *= factor;
    }
}

}  // namespace francis::kernels::FRANCIS_TARGET
