// The floating-point modes of a thread.
#pragma once

#include <xmmintrin.h>

namespace francis {

/// Sets a thread's modes for a scope, then restores the modes and the exception flags that it had.
class FloatModes {
public:
    using Bits = unsigned;

    /// Round to nearest, no traps, gradual underflow.
    static constexpr Bits standard = 0x1f80;
    /// The same with subnormal numbers taken as zero. Many processors are a hundred times slower on them,
    /// and in a scaled matrix they are far below the rounding errors.
    static constexpr Bits flush_subnormals = standard | 0x8040;

    explicit FloatModes(Bits bits) : saved_(_mm_getcsr()) { _mm_setcsr(bits); }
    FloatModes(const FloatModes&) = delete;
    FloatModes& operator=(const FloatModes&) = delete;
    ~FloatModes() { _mm_setcsr(saved_); }

    static Bits current() { return _mm_getcsr(); }

private:
    Bits saved_;
};

}  // namespace francis
