// Making and applying a reflector of order three.
#pragma once

#include "kernels/simd.hpp"

namespace francis::kernels::FRANCIS_TARGET {

/// A reflector with each coefficient in every lane.
template <class V, class T>
FRANCIS_INLINE Reflector<V> spread(const Reflector<T>& r) {
    return {V::all(r.v1), V::all(r.v2), V::all(r.t0), V::all(r.t1), V::all(r.t2)};
}

/// vᵀx. The last term is x2, which in a wavefront is the last to be ready.
template <class V>
FRANCIS_INLINE V projection(const Reflector<V>& r, V x0, V x1, V x2) {
    return multiply_add(r.v2, x2, multiply_add(r.v1, x1, x0));
}

template <class V>
FRANCIS_INLINE void subtract_multiple(const Reflector<V>& r, V amount, V& x0, V& x1, V& x2) {
    x0 = multiply_subtract(r.t0, amount, x0);
    x1 = multiply_subtract(r.t1, amount, x1);
    x2 = multiply_subtract(r.t2, amount, x2);
}

/// Five multiply-adds, on scalars or on vectors.
template <class V>
FRANCIS_INLINE void reflect(const Reflector<V>& r, V& x0, V& x1, V& x2) {
    subtract_multiple(r, projection(r, x0, x1, x2), x0, x1, x2);
}

FRANCIS_INLINE float root_with_sign(float square, float sign) {
    return __builtin_copysignf(__builtin_sqrtf(square), sign);
}
FRANCIS_INLINE double root_with_sign(double square, double sign) {
    return __builtin_copysign(__builtin_sqrt(square), sign);
}

template <class T>
FRANCIS_INLINE Reflector<T> reflector_with_norm(T x, T y, T z, T norm) {
    const T pivot = x + norm;
    const T v1 = y / pivot;
    const T v2 = z / pivot;
    const T tau = pivot / norm;
    return {v1, v2, tau, tau * v1, tau * v2};
}

/// The reflector that maps (x, y, z) to (image, 0, 0). No square overflows, as the driver scales the matrix.
template <class T>
FRANCIS_INLINE Reflector<T> make_reflector(T x, T y, T z, T& image) {
    const T tail = multiply_add(z, z, y * y);
    T unscale = -1;
    T square = multiply_add(x, x, tail);
    if (tail < safe_square<T>) [[unlikely]] {
        if (y == 0 && z == 0) {
            image = x;
            return {};
        }
        if (square < safe_square<T>) {
            x /= safe_square<T>;
            y /= safe_square<T>;
            z /= safe_square<T>;
            square = multiply_add(x, x, multiply_add(z, z, y * y));
            unscale = -safe_square<T>;
        }
    }
    const T norm = root_with_sign(square, x);
    image = norm * unscale;
    return reflector_with_norm(x, y, z, norm);
}

}  // namespace francis::kernels::FRANCIS_TARGET
