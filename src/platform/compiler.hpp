// What standard C++ cannot say, for GCC and Clang. It includes nothing of the project, and so is the one part
// of this folder that `base` and the kernels may use.
#pragma once

#include <cstddef>

// A kernel's tiles live in registers only if every helper is inlined and every loop over them is unrolled.
// A routine is a function with its helpers inlined and all the registers to itself.
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
#define FRANCIS_INLINE __attribute__((always_inline)) inline
#define FRANCIS_INLINE_LAMBDA __attribute__((always_inline))
#define FRANCIS_ROUTINE __attribute__((noinline, flatten))
#define FRANCIS_UNROLL _Pragma("GCC unroll 32")
#else
// With a check on every access, the flattened kernels would take GCC over ten minutes to compile.
#define FRANCIS_INLINE inline
#define FRANCIS_INLINE_LAMBDA
#define FRANCIS_ROUTINE
#define FRANCIS_UNROLL
#endif

#define FRANCIS_UNROLL_TWICE _Pragma("GCC unroll 2")
#define FRANCIS_FLATTEN __attribute__((flatten))
#define FRANCIS_NEVER_INLINE __attribute__((noinline))

/// For a function that the host program may or may not have.
#define FRANCIS_NULL_IF_ABSENT __attribute__((weak, visibility("default")))

// Macros, because a function on vectors would be shared between the instruction sets.
#define FRANCIS_BIT_CAST(Type, value) __builtin_bit_cast(Type, value)
/// Takes two `Native` vectors and the index of each lane of the result, in both together.
#define FRANCIS_SHUFFLE(...) __builtin_shufflevector(__VA_ARGS__)
#define FRANCIS_PREFETCH(address) __builtin_prefetch(address)
#define FRANCIS_PREFETCH_TO_L2(address) __builtin_prefetch(address, 0, 2)
#define FRANCIS_PREFETCH_TO_WRITE(address) __builtin_prefetch(address, 1)

/// For a public class whose members are instantiated one by one. Clang would make them as hidden as libc++'s
/// std::complex is, whatever they say themselves.
#if defined(__clang__) && !defined(_WIN32)
#define FRANCIS_EXPORT_COMPLEX_MEMBERS(Class)                     \
    extern template class FRANCIS_API Class<std::complex<float>>; \
    extern template class FRANCIS_API Class<std::complex<double>>
#else
#define FRANCIS_EXPORT_COMPLEX_MEMBERS(Class) static_assert(true)
#endif

// These emit nothing. They only change what the optimiser believes.
#define FRANCIS_FORGET_MEMORY() asm("" ::: "memory")
#define FRANCIS_FORGET_VALUE(variable) asm("" : "+r"(variable))
#ifdef __x86_64__
#define FRANCIS_USE_VECTOR_REGISTER(value) asm("" : : "v"(value))
#else
#define FRANCIS_USE_VECTOR_REGISTER(value) asm("" : : "w"(value))
#endif

namespace francis {

/// The compiler's own vector type, for the shuffles that xsimd lacks.
template <class T, std::ptrdiff_t Lanes>
struct Native {
    typedef T type __attribute__((vector_size(Lanes * sizeof(T))));  // NOLINT(modernize-use-using): GCC
};

/// For the body of a loop that waits for another thread.
inline void relax_processor() {
#ifdef __x86_64__
    __builtin_ia32_pause();
#else
    asm volatile("yield");
#endif
}

/// As in <cmath>, but never emitted as a function, of which the linker might keep a wide copy.
namespace inlined {

FRANCIS_INLINE float sqrt(float x) {
    return __builtin_sqrtf(x);
}
FRANCIS_INLINE double sqrt(double x) {
    return __builtin_sqrt(x);
}
FRANCIS_INLINE float hypot(float x, float y) {
    return __builtin_hypotf(x, y);
}
FRANCIS_INLINE double hypot(double x, double y) {
    return __builtin_hypot(x, y);
}
FRANCIS_INLINE float copysign(float x, float sign) {
    return __builtin_copysignf(x, sign);
}
FRANCIS_INLINE double copysign(double x, double sign) {
    return __builtin_copysign(x, sign);
}
FRANCIS_INLINE float fma(float a, float b, float c) {
    return __builtin_fmaf(a, b, c);
}
FRANCIS_INLINE double fma(double a, double b, double c) {
    return __builtin_fma(a, b, c);
}

}  // namespace inlined
}  // namespace francis
