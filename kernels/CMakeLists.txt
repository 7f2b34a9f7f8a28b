# Compiles table.cpp for one instruction set. The remaining arguments are its compiler flags.
function(francis_add_kernels target set)
    add_library(${target} OBJECT ${PROJECT_SOURCE_DIR}/kernels/table.cpp)
    francis_set_flags(${target})
    target_link_libraries(${target} PRIVATE xsimd)
    target_compile_definitions(${target} PRIVATE
        FRANCIS_TARGET=${set} FRANCIS_TARGET_HEADER="kernels/targets/${set}.hpp" xsimd=xsimd_${set})
    # Optimised in every build type. Otherwise the small inline functions that kernels share with the rest of
    # the library would be emitted here with wide instructions, and the linker might keep those copies.
    target_compile_options(${target} PRIVATE -O2 ${ARGN})
endfunction()

francis_add_kernels(francis_sse2 sse2 -msse2)
francis_add_kernels(francis_avx2 avx2 -mavx2 -mfma)
francis_add_kernels(francis_avx512 avx512 -mavx512f -mavx512cd -mavx512dq -mavx512vl -mfma)
