find_package(GTest REQUIRED)
find_package(LAPACK REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(Python3 REQUIRED COMPONENTS Interpreter)
include(GoogleTest)

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

add_library(francis_test_support STATIC support/contracts.cpp support/families.cpp)
francis_set_flags(francis_test_support)
target_compile_options(francis_test_support PRIVATE -O1)
target_link_libraries(francis_test_support PUBLIC GTest::gtest LAPACK::LAPACK TBB::tbb)

add_library(francis_test_cases OBJECT
    blocks_test.cpp
    eig_test.cpp
    guest_test.cpp
    hard_test.cpp
    interface_test.cpp
    kernels_test.cpp
    reference_test.cpp
    reorder_test.cpp
    runtime_test.cpp
    schur_test.cpp)
francis_set_flags(francis_test_cases)
target_compile_options(francis_test_cases PRIVATE -O1)
target_compile_definitions(francis_test_cases PRIVATE FRANCIS_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
target_link_libraries(francis_test_cases PUBLIC francis_test_support GTest::gtest_main Eigen3::Eigen)

add_executable(francis_tests)
target_link_libraries(francis_tests PRIVATE francis_test_cases francis_internal)
gtest_discover_tests(francis_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES)

# It replaces the allocator, so it is a program of its own.
add_executable(francis_allocation_tests allocation_test.cpp)
francis_set_flags(francis_allocation_tests)
target_link_libraries(francis_allocation_tests PRIVATE GTest::gtest_main francis_internal)
target_link_options(francis_allocation_tests PRIVATE LINKER:--wrap=posix_memalign)
add_test(NAME allocation COMMAND francis_allocation_tests)

if(FRANCIS_BUILD_COMMAND)
    foreach(name command text_files)
        add_test(NAME ${name} COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.py)
        set_tests_properties(${name} PROPERTIES ENVIRONMENT FRANCIS_COMMAND=$<TARGET_FILE:francis_command>)
    endforeach()
endif()

# The rest is about the build that users get.
if(FRANCIS_SANITIZE)
    return()
endif()

add_executable(francis-soak soak.cpp)
francis_set_flags(francis-soak)
target_compile_options(francis-soak PRIVATE -O1)
target_link_libraries(francis-soak PRIVATE francis_test_support francis)
add_test(NAME short_soak COMMAND francis-soak 20000 4)

# The AVX-512 tile shapes on pairs of AVX2 registers, so that machines without AVX-512 test them too.
if(FRANCIS_AVX512)
    francis_add_kernels(francis_emulated_avx512 ${PROJECT_SOURCE_DIR}/kernels/table.cpp avx512 avx2)
    francis_add_library(francis_emulated STATIC sse2 avx2 emulated_avx512)
    add_executable(francis_emulated_tests)
    target_link_libraries(francis_emulated_tests PRIVATE francis_test_cases francis_emulated)
    add_test(NAME emulated_avx512 COMMAND francis_emulated_tests --gtest_filter=*/avx512)
    if(FRANCIS_BUILD_COMMAND)
        add_executable(francis_emulated_command)
        target_link_libraries(francis_emulated_command PRIVATE francis_front_end francis_emulated)
    endif()
endif()

list(SUBLIST francis_sets 1 -1 wide_sets)
foreach(set ${wide_sets})
    add_test(NAME ${set}_shares_no_symbols COMMAND ${CMAKE_COMMAND} -Dnm=${CMAKE_NM} -Dset=${set}
        -Dobject=$<TARGET_OBJECTS:francis_${set}> -P ${CMAKE_CURRENT_SOURCE_DIR}/isolated_symbols.cmake)
endforeach()

# Older processors: a wide instruction that leaks into common code would trap here.
find_program(FRANCIS_QEMU qemu-x86_64)
foreach(cpu Nehalem Haswell)
    if(FRANCIS_QEMU)
        add_test(NAME qemu_${cpu} COMMAND ${FRANCIS_QEMU} -cpu ${cpu} $<TARGET_FILE:francis_tests>
            --gtest_filter=*Kernels.*:*.Smoke*:Interface.*:Blocks.Swap*)
    endif()
endforeach()

add_test(NAME installed_package COMMAND ${CMAKE_COMMAND}
    -Dbuild=${PROJECT_BINARY_DIR} -Dconsumer=${CMAKE_CURRENT_SOURCE_DIR}/consumer
    -Dcompiler=${CMAKE_CXX_COMPILER} -Dcommand=${FRANCIS_BUILD_COMMAND}
    -P ${CMAKE_CURRENT_SOURCE_DIR}/installed_package.cmake)

if(FRANCIS_BUILD_BENCHMARKS)
    add_test(NAME harness COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/harness_test.py)
    list(GET LAPACK_LIBRARIES 0 lapack_library)
    set_tests_properties(harness PROPERTIES ENVIRONMENT
        "FRANCIS_BENCH=$<TARGET_FILE:francis-bench>;FRANCIS_LAPACK=${lapack_library}")
endif()
