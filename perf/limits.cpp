#include "perf/limits.hpp"

#include "kernels/simd.hpp"

namespace francis::kernels::FRANCIS_TARGET {
namespace {

using V = Vector<double>;

double saturate(Index repeats) {
    constexpr Index chains = 14;
    volatile double opaque = 1;
    V sums[chains];
    FRANCIS_UNROLL
    for (V& value : sums) value = V::all(opaque);
    const V factor = V::all(opaque / 2);
    for (Index k = 0; k < repeats; ++k) {
        FRANCIS_UNROLL
        for (V& value : sums) value = multiply_add(value, factor, factor);
    }
    FRANCIS_UNROLL
    for (const V& value : sums) opaque = sum(value);
    return double(2 * chains * lanes<double> * repeats);
}

double read(const double* data, Index count) {
    constexpr Index streams = 8;
    const Index length = count / streams / lanes<double> * lanes<double>;
    V sums[streams];
    FRANCIS_UNROLL
    for (V& value : sums) value = V::all(0);
    for (Index i = 0; i < length; i += lanes<double>) {
        FRANCIS_UNROLL
        for (Index s = 0; s < streams; ++s) sums[s] = sums[s] + V::load(data + s * length + i);
    }
    double total = 0;
    FRANCIS_UNROLL
    for (const V& value : sums) total += sum(value);
    return total;
}

}  // namespace

Limits limits() {
    return {saturate, read};
}

}  // namespace francis::kernels::FRANCIS_TARGET
