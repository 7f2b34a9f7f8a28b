// Arithmetic on several matrices at once, one to a lane.
//
// A lane with nothing to do takes the identity for its reflector. That changes no value but the sign of a
// zero, and no decision here looks at that sign, so a lane's result does not depend on the others.
#pragma once

#include "kernels/simd.hpp"

namespace francis::kernels::FRANCIS_TARGET {

template <class T>
using Lanes = typename Vector<T>::Batch;

template <class T>
using Mask = typename Lanes<T>::batch_bool_type;

template <class T>
struct LaneMatrix {
    using L = Lanes<T>;

    FRANCIS_INLINE LaneMatrix(T* entries, const LaneMatrices<T>& shape)
        : data(reinterpret_cast<L*>(entries)), order(shape.order), stride(shape.stride) {}

    FRANCIS_INLINE L& operator()(Index i, Index j) const { return data[i + j * stride]; }

    L* data;
    Index order;
    Index stride;
};

template <class L>
FRANCIS_INLINE auto is_zero(L x) {
    return x == L(0);
}

/// The root of `square` that does not cancel against x.
template <class L>
FRANCIS_INLINE L root_like(L x, L square) {
    const L root = sqrt(square);
    return select(x < L(0), -root, root);
}

/// I - τ v vᴴ, where v is 1 and then the tail of the vector over `pivot`.
template <class T>
struct LaneHouseholder {
    using L = Lanes<T>;

    FRANCIS_INLINE LaneHouseholder(L head, L tail_square, Mask<T> tail_is_zero) {
        const L square = multiply_add(head, head, tail_square);
        const L norm = root_like(head, square);
        pivot = select(tail_is_zero, L(1), head + norm);
        tau = select(tail_is_zero, L(0), pivot / norm);
        image = select(tail_is_zero, head, -norm);
        is_sound = tail_is_zero | (square >= L(safe_square<T>));
    }

    L pivot;
    L tau;
    L image;
    Mask<T> is_sound;  ///< No square that matters has underflowed.
};

}  // namespace francis::kernels::FRANCIS_TARGET
