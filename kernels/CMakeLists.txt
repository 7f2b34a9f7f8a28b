set(francis_flags_sse2 -msse2 CACHE INTERNAL "")
set(francis_flags_avx2 -mavx2 -mfma CACHE INTERNAL "")
set(francis_flags_avx512 -mavx512f -mavx512cd -mavx512dq -mavx512vl -mfma CACHE INTERNAL "")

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
        # To compile in a minute. Such a build may share wide code, so it is for the machine that built it.
        target_compile_options(${target} PRIVATE -O1 -fno-sanitize-address-use-after-scope)
    endif()
    if(flags STREQUAL "avx512" AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
        # GCC 12 warns about its own header for these instructions.
        target_compile_options(${target} PRIVATE -Wno-maybe-uninitialized)
    endif()
endfunction()

set(sets sse2 avx2)
if(CMAKE_SYSTEM_PROCESSOR STREQUAL "aarch64")
    set(sets neon)
elseif(FRANCIS_AVX512)
    list(APPEND sets avx512)
endif()
set(francis_sets ${sets} CACHE INTERNAL "")
foreach(set ${francis_sets})
    francis_add_kernels(francis_${set} table.cpp ${set} ${set})
endforeach()
