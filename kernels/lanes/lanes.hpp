// Arithmetic on several matrices at once, one to a lane.
//
// A lane with nothing to do takes the identity for its reflector. That changes no value but the sign of a
// zero, and no decision here looks at that sign, so a lane's result does not depend on the others.
#pragma once

#include "kernels/lanes/twin.hpp"

namespace francis::kernels::FRANCIS_TARGET {

/// The widest vectors go singly: two would push the largest matrices out of the second-level cache.
template <class T, class Batch = typename Vector<Real<T>>::Batch>
using Lanes = std::conditional_t<(vector_bytes < 64), Twin<Batch>, Batch>;

template <class T>
using Mask = typename Lanes<T>::batch_bool_type;

/// A complex number in each lane. The parts are in separate vectors, so no product needs a shuffle.
template <class L>
struct Split {
    L real;
    L imag;

    Split() = default;
    FRANCIS_INLINE explicit Split(L real_part) : real(real_part), imag(0) {}
    FRANCIS_INLINE Split(L real_part, L imaginary_part) : real(real_part), imag(imaginary_part) {}

    friend FRANCIS_INLINE Split operator+(Split a, Split b) { return {a.real + b.real, a.imag + b.imag}; }
    friend FRANCIS_INLINE Split operator-(Split a, Split b) { return {a.real - b.real, a.imag - b.imag}; }
    friend FRANCIS_INLINE Split operator-(Split a) { return {-a.real, -a.imag}; }
    friend FRANCIS_INLINE Split operator*(Split a, L b) { return {a.real * b, a.imag * b}; }
    friend FRANCIS_INLINE Split operator*(Split a, Split b) {
        return {multiply_subtract(a.imag, b.imag, a.real * b.real),
                multiply_add(a.imag, b.real, a.real * b.imag)};
    }
    friend FRANCIS_INLINE Split multiply_add(Split a, L b, Split c) {
        return {multiply_add(a.real, b, c.real), multiply_add(a.imag, b, c.imag)};
    }
    friend FRANCIS_INLINE Split multiply_add(Split a, Split b, Split c) {
        return {multiply_subtract(a.imag, b.imag, multiply_add(a.real, b.real, c.real)),
                multiply_add(a.imag, b.real, multiply_add(a.real, b.imag, c.imag))};
    }
    friend FRANCIS_INLINE Split multiply_subtract(Split a, Split b, Split c) {
        return {multiply_add(a.imag, b.imag, multiply_subtract(a.real, b.real, c.real)),
                multiply_subtract(a.imag, b.real, multiply_subtract(a.real, b.imag, c.imag))};
    }
    /// ā b.
    friend FRANCIS_INLINE Split conjugate_product(Split a, Split b) {
        return {multiply_add(a.imag, b.imag, a.real * b.real),
                multiply_subtract(a.imag, b.real, a.real * b.imag)};
    }
    /// c + ā b.
    friend FRANCIS_INLINE Split conjugate_multiply_add(Split a, Split b, Split c) {
        return {multiply_add(a.imag, b.imag, multiply_add(a.real, b.real, c.real)),
                multiply_subtract(a.imag, b.real, multiply_add(a.real, b.imag, c.imag))};
    }
    friend FRANCIS_INLINE Split select(typename L::batch_bool_type mask, Split a, Split b) {
        return {select(mask, a.real, b.real), select(mask, a.imag, b.imag)};
    }
};

/// A number of type T in each lane.
template <class T>
using Entry = std::conditional_t<is_complex<T>, Split<Lanes<T>>, Lanes<T>>;

template <class T>
FRANCIS_INLINE Entry<T> entry_of(Real<T> value) {
    return Entry<T>{Lanes<T>(value)};
}

template <class T>
FRANCIS_INLINE Entry<T> everywhere(const T& value) {
    if constexpr (is_complex<T>) {
        return {Lanes<T>(part_of(value, 0)), Lanes<T>(part_of(value, 1))};
    } else {
        return Lanes<T>(value);
    }
}

template <class R>
FRANCIS_INLINE R& lane(Lanes<R>& all, Index k) {
    return reinterpret_cast<R*>(&all)[k];
}

template <class T>
struct LaneMatrix {
    FRANCIS_INLINE LaneMatrix(Real<T>* entries, LaneShape shape)
        : data(reinterpret_cast<Entry<T>*>(entries)), order(shape.order), stride(shape.stride) {}

    FRANCIS_INLINE Entry<T>& operator()(Index i, Index j) const { return data[i + j * stride]; }

    Entry<T>* data;
    Index order;
    Index stride;
};

/// The sum of the absolute values of the parts.
template <class L>
FRANCIS_INLINE L size_of(L x) {
    return abs(x);
}

template <class L>
FRANCIS_INLINE L size_of(Split<L> x) {
    return abs(x.real) + abs(x.imag);
}

template <class L>
FRANCIS_INLINE L plus_square(L x, L sum) {
    return multiply_add(x, x, sum);
}

template <class L>
FRANCIS_INLINE L plus_square(Split<L> x, L sum) {
    return plus_square(x.real, plus_square(x.imag, sum));
}

template <class L>
FRANCIS_INLINE L square_of(Split<L> x) {
    return plus_square(x.real, x.imag * x.imag);
}

template <class L>
FRANCIS_INLINE L conjugated(L x) {
    return x;
}

template <class L>
FRANCIS_INLINE L conjugate_multiply_add(L a, L b, L c) {
    return multiply_add(a, b, c);
}

template <class L>
FRANCIS_INLINE Split<L> conjugated(Split<L> x) {
    return {x.real, -x.imag};
}

/// The square of b must be in range.
template <class L>
FRANCIS_INLINE Split<L> over(Split<L> a, Split<L> b) {
    return a * (conjugated(b) * (L(1) / square_of(b)));
}

template <class L>
FRANCIS_INLINE auto is_zero(Split<L> x) {
    return (x.real == L(0)) & (x.imag == L(0));
}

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

}  // namespace francis::kernels::FRANCIS_TARGET
