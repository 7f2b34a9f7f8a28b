// Arithmetic that reads the same for real and complex numbers.
//
// Kernels use it too, so it is always inlined: no copy with wide instructions may reach the linker.
#pragma once

#include <complex>
#include <cstdint>
#include <limits>
#include <type_traits>

#include "francis/view.hpp"
#include "platform/compiler.hpp"

/// An instantiation of something public must repeat FRANCIS_API. With libc++ it would otherwise be as hidden
/// as std::complex is, and Windows would not export it.
#define FRANCIS_FOR_EACH_SCALAR(Do) Do(float) Do(double) Do(std::complex<float>) Do(std::complex<double>)

#define FRANCIS_INSTANTIATE_CLASS(Name)       \
    template class Name<float>;               \
    template class Name<double>;              \
    template class Name<std::complex<float>>; \
    template class Name<std::complex<double>>

namespace francis {

template <class T>
constexpr bool is_complex = !std::is_same_v<std::remove_const_t<T>, Real<T>>;

template <class T>
using Complex = std::complex<Real<T>>;

/// T, in double precision.
template <class T>
using Widened = std::conditional_t<is_complex<T>, std::complex<double>, double>;

/// The real numbers in a T.
template <class T>
constexpr int parts_of = is_complex<T> ? 2 : 1;

template <class T>
constexpr Real<T> epsilon_of = std::numeric_limits<Real<T>>::epsilon();

template <class R>
using BitsOf = std::conditional_t<sizeof(R) == 4, std::uint32_t, std::uint64_t>;

/// A sum of squares at least this large has lost nothing that matters to underflow. It is a power of two, and
/// dividing by it brings the terms of any smaller sum into range.
template <class T>
constexpr Real<T> safe_square = std::numeric_limits<Real<T>>::min() / (epsilon_of<T> * epsilon_of<T>);

/// The real part for 0, and the imaginary part for 1.
template <class T>
FRANCIS_INLINE const Real<T>& part_of(const T& x, Index part) {
    return reinterpret_cast<const Real<T>*>(&x)[part];
}

/// Unlike std::conj, it keeps a real number real.
template <class T>
FRANCIS_INLINE T conjugate(T x) {
    if constexpr (is_complex<T>) return {x.real(), -x.imag()};
    return x;
}

/// An entry of (a + aᴴ) / 2, from that of a and the one opposite. It cannot overflow.
template <class T>
FRANCIS_INLINE T hermitian_mean(T entry, T opposite) {
    return entry == conjugate(opposite) ? entry : entry / Real<T>{2} + conjugate(opposite) / Real<T>{2};
}

/// |re| + |im|: within √2 of the modulus, at no cost.
template <class T>
FRANCIS_INLINE Real<T> magnitude(T x) {
    if constexpr (is_complex<T>) {
        return std::abs(x.real()) + std::abs(x.imag());
    } else {
        return std::abs(x);
    }
}

template <class T>
FRANCIS_INLINE Real<T> square_modulus(T x) {
    if constexpr (is_complex<T>) {
        return x.real() * x.real() + x.imag() * x.imag();
    } else {
        return x * x;
    }
}

/// a b. The operator of std::complex guards against infinities, at several times the cost.
template <class T>
FRANCIS_INLINE T times(T a, T b) {
    if constexpr (is_complex<T>) {
        return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
    } else {
        return a * b;
    }
}

/// a / b, for any b whose reciprocal is in range.
template <class T>
FRANCIS_INLINE T quotient(T a, T b) {
    if constexpr (is_complex<T>) {
        const Real<T> scale = 1 / magnitude(b);
        const T direction = b * scale;
        return times(a, conjugate(direction)) * (scale / square_modulus(direction));
    } else {
        return a / b;
    }
}

/// Near a power of four, the root of every other number falls just short of halfway between two others, and
/// is rounded down. Nearly every norm in a unitary matrix is there, and over a whole solve that bias adds up
/// in Q. A step of Newton's method turns those cases into exact ties, which round either way.
template <class R>
FRANCIS_INLINE R unbiased_root(R square) {
    constexpr int fraction_bits = std::numeric_limits<R>::digits - 1;
    constexpr BitsOf<R> fraction = (BitsOf<R>{1} << fraction_bits) - 1;
    constexpr BitsOf<R> reach = BitsOf<R>{1} << (fraction_bits / 2);
    R root = inlined::sqrt(square);
    if (((FRANCIS_BIT_CAST(BitsOf<R>, square) + reach) & fraction) < 2 * reach) [[unlikely]] {
        if (root * root != square) root = (root + square / root) / 2;
    }
    return root;
}

/// τ = 2 / (1 + `tail_square`), for a reflector's vector that starts with 1. As it is written there, a short
/// tail would be rounded to twice the spacing that τ has. A periodic matrix makes thousands of reflectors
/// with the same tail, and their errors add up in Q.
template <class R>
FRANCIS_INLINE R tau_for(R tail_square) {
    return 2 - 2 * tail_square / (1 + tail_square);
}

template <class T>
struct Polar {
    T phase;  ///< Of modulus 1, also for zero.
    Real<T> modulus;
};

/// The square of x must not overflow, and a subnormal x needs the flushing mode.
template <class T>
FRANCIS_INLINE Polar<T> polar_of(T x) {
    if constexpr (is_complex<T>) {
        Real<T> unit = 1;
        if (square_modulus(x) < safe_square<T>) [[unlikely]] {
            if (x == T{}) return {1, 0};
            unit = safe_square<T>;
            x /= unit;
        }
        const Real<T> modulus = unbiased_root(square_modulus(x));
        return {x / modulus, modulus * unit};
    } else {
        return {std::copysign(T{1}, x), std::abs(x)};
    }
}

/// NaN in every part.
template <class T>
FRANCIS_INLINE T not_a_number() {
    constexpr Real<T> part = std::numeric_limits<Real<T>>::quiet_NaN();
    if constexpr (is_complex<T>) return {part, part};
    return part;
}

template <class T>
bool is_finite(T x) {
    return std::isfinite(std::real(x)) && std::isfinite(std::imag(x));
}

}  // namespace francis
