// Fused multiply-add on x86, spelled out: xsimd fuses only on some of its architecture tags, and the
// compiler is told never to fuse on its own.
#pragma once

#include <immintrin.h>

#include <type_traits>
#include <xsimd/xsimd.hpp>

#include "kernels/targets/fused_scalars.hpp"

namespace francis::kernels::FRANCIS_TARGET {

template <int Bytes>
using ArchFor = std::conditional_t<Bytes == 16, xsimd::sse4_2,
#ifdef __AVX512F__
                                   std::conditional_t<Bytes == 32, xsimd::avx2, xsimd::avx512f>>;
#else
                                   xsimd::avx2>;
#endif

#define FRANCIS_DEFINE_FUSED(T, bytes, add, subtract)                                              \
    inline auto multiply_add(BatchOf<T, bytes> a, BatchOf<T, bytes> b, BatchOf<T, bytes> c) {      \
        return BatchOf<T, bytes>(add(a, b, c));                                                    \
    }                                                                                              \
    inline auto multiply_subtract(BatchOf<T, bytes> a, BatchOf<T, bytes> b, BatchOf<T, bytes> c) { \
        return BatchOf<T, bytes>(subtract(a, b, c));                                               \
    }

template <class T, int Bytes>
using BatchOf = xsimd::batch<T, ArchFor<Bytes>>;

FRANCIS_DEFINE_FUSED(float, 16, _mm_fmadd_ps, _mm_fnmadd_ps)
FRANCIS_DEFINE_FUSED(float, 32, _mm256_fmadd_ps, _mm256_fnmadd_ps)
FRANCIS_DEFINE_FUSED(double, 32, _mm256_fmadd_pd, _mm256_fnmadd_pd)
#ifdef __AVX512F__
FRANCIS_DEFINE_FUSED(float, 64, _mm512_fmadd_ps, _mm512_fnmadd_ps)
FRANCIS_DEFINE_FUSED(double, 64, _mm512_fmadd_pd, _mm512_fnmadd_pd)
#endif

#undef FRANCIS_DEFINE_FUSED

}  // namespace francis::kernels::FRANCIS_TARGET
