set(francis_flags_sse2 -msse2 CACHE INTERNAL "")
# Haswell, the one processor with AVX2 that lacks the prefetch for writing, takes it for an instruction that does nothing.
set(francis_flags_avx2 -mavx2 -mfma -mprfchw CACHE INTERNAL "")
set(francis_flags_avx512 -mavx512f -mavx512cd -mavx512dq -mavx512vl -mfma -mprfchw CACHE INTERNAL "")

# Compiles `source` with the tile shapes of one instruction set and the compiler flags of another.
function(francis_add_kernels target source shapes flags)
    add_library(${target} OBJECT ${source})
    francis_set_flags(${target})
    # Only xsimd's headers: Debian's package also asks to link xtl, which is not a library.
    target_include_directories(${target} SYSTEM PRIVATE $<TARGET_PROPERTY:xsimd,INTERFACE_INCLUDE_DIRECTORIES>)
    target_compile_definitions(${target} PRIVATE
        FRANCIS_TARGET=${shapes} FRANCIS_TARGET_HEADER="kernels/targets/${shapes}.hpp" xsimd=xsimd_${shapes})
    # Optimised in every build type. Otherwise the small inline functions that kernels share with the rest of
    # the library would be emitted here with wide instructions, and the linker might keep those copies.
    target_compile_options(${target} PRIVATE -O2 ${francis_flags_${flags}})
    if(FRANCIS_SANITIZE)
        # Checks on each pointer would keep the accumulators in memory, and make the tests several times slower.
        # AddressSanitizer still sees every access. Such a build may share wide code, so it is for the machine that built it.
        target_compile_options(${target} PRIVATE
            -fno-sanitize=null,alignment,pointer-overflow,object-size,bounds -fno-sanitize-address-use-after-scope)
    endif()
    if(flags STREQUAL "avx2" AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 12
       AND NOT FRANCIS_LINT)
        # Otherwise a struct of vectors is copied in halves, and the next whole load from it stalls. Clang lacks these.
        target_compile_options(${target} PRIVATE -mmove-max=256 -mstore-max=256)
    endif()
    if(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
        # It spills wide registers with aligned moves, to a stack that it has aligned to 16 bytes only.
        target_compile_options(${target} PRIVATE -Wa,-muse-unaligned-vector-move)
    endif()
    if(flags STREQUAL "avx512" AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
        # GCC 12 warns about its own header for these instructions.
        target_compile_options(${target} PRIVATE -Wno-maybe-uninitialized)
    endif()
endfunction()

set(sets sse2 avx2)
if(francis_on_arm)
    set(sets neon)
elseif(FRANCIS_AVX512)
    list(APPEND sets avx512)
endif()
set(francis_sets ${sets} CACHE INTERNAL "")
foreach(set ${francis_sets})
    francis_add_kernels(francis_${set} table.cpp ${set} ${set})
endforeach()
