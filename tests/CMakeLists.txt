find_package(GTest REQUIRED)
find_package(LAPACK REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(Python3 REQUIRED COMPONENTS Interpreter)
include(GoogleTest)
enable_language(C)

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# Runs NAME_test.py, with the variables that follow.
function(francis_add_script name python)
    add_test(NAME ${name} COMMAND ${python} -B ${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.py ${script_arguments})
    set_tests_properties(${name} PROPERTIES ENVIRONMENT "${ARGN}" COST 100)
endfunction()

add_library(francis_test_support STATIC support/contracts.cpp support/exact_errors.cpp support/families.cpp
    support/pencil_contracts.cpp support/pencil_families.cpp support/plain_algebra.cpp)
francis_set_flags(francis_test_support)
target_compile_options(francis_test_support PRIVATE -O2 -ftree-vectorize)
target_link_libraries(francis_test_support PUBLIC GTest::gtest LAPACK::LAPACK TBB::tbb)

add_library(francis_test_cases OBJECT
    balancing_test.cpp
    batch_test.cpp
    blocks_test.cpp
    double_word_test.cpp
    eig_test.cpp
    engine_test.cpp
    envelope_test.cpp
    equation_interface_test.cpp
    functions_test.cpp
    graded_test.cpp
    guest_test.cpp
    hard_test.cpp
    interface_test.cpp
    kernels_test.cpp
    large_window_test.cpp
    normal_test.cpp
    pencil_eig_test.cpp
    pencil_polish_test.cpp
    pencil_interface_test.cpp
    pencil_reorder_test.cpp
    qz_test.cpp
    reference_test.cpp
    reorder_test.cpp
    riccati_test.cpp
    runtime_test.cpp
    schur_test.cpp
    shifted_solve_test.cpp
    spare_blocks_test.cpp
    staircase_test.cpp
    substitution_test.cpp
    sylvester_test.cpp
    threads_test.cpp
    vector_measures_test.cpp
    window_kernels_test.cpp
    window_updates_test.cpp)
francis_set_flags(francis_test_cases)
target_compile_options(francis_test_cases PRIVATE -O0)
target_compile_definitions(francis_test_cases PRIVATE FRANCIS_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
target_link_libraries(francis_test_cases PUBLIC francis_test_support GTest::gtest_main Eigen3::Eigen)

add_executable(francis_tests)
target_link_libraries(francis_tests PRIVATE francis_test_cases francis_internal)
gtest_discover_tests(francis_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES)

# It replaces the allocator, so it is a program of its own.
add_executable(francis_allocation_tests allocation_test.cpp)
francis_set_flags(francis_allocation_tests)
target_compile_options(francis_allocation_tests PRIVATE -O0)
target_link_libraries(francis_allocation_tests PRIVATE GTest::gtest_main francis_internal)
add_test(NAME allocation COMMAND francis_allocation_tests)
set_tests_properties(allocation PROPERTIES COST 100)

add_executable(francis_c_test c_test.c)
francis_set_flags(francis_c_test GLUE)
set_target_properties(francis_c_test PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF)
target_link_libraries(francis_c_test PRIVATE francis m)
add_test(NAME c_interface COMMAND francis_c_test)

if(FRANCIS_BUILD_COMMAND)
    foreach(script command pencil_command equation_command collection pasted_text binary_files text_files)
        francis_add_script(${script} Python3::Interpreter FRANCIS_COMMAND=$<TARGET_FILE:francis_command>
            FRANCIS_SANITIZED=$<BOOL:${FRANCIS_SANITIZE}>)
    endforeach()
endif()

# The rest is about the build that users get on this machine.
if(FRANCIS_SANITIZE OR CMAKE_TOOLCHAIN_FILE)
    return()
endif()

add_executable(francis-soak soak.cpp)
francis_set_flags(francis-soak GLUE)
target_link_libraries(francis-soak PRIVATE francis_test_support francis)
add_test(NAME short_soak COMMAND francis-soak 20000 4)
add_test(NAME short_soak_of_pairs COMMAND francis-soak pairs 20000 4)
add_test(NAME every_order COMMAND francis-soak orders 1)
set_tests_properties(every_order PROPERTIES PROCESSORS 2 TIMEOUT 1200)

# The AVX-512 tile shapes on pairs of AVX2 registers, so that machines without AVX-512 test them too.
file(STRINGS /proc/cpuinfo has_avx512 REGEX avx512vl LIMIT_COUNT 1)
if(avx512 IN_LIST francis_sets AND NOT has_avx512)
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

set(wide_sets ${francis_sets})
list(POP_FRONT wide_sets)
foreach(set ${wide_sets})
    add_test(NAME ${set}_shares_no_symbols COMMAND ${CMAKE_COMMAND} -Dnm=${CMAKE_NM} -Dset=${set}
        -Dobject=$<TARGET_OBJECTS:francis_${set}> -P ${CMAKE_CURRENT_SOURCE_DIR}/isolated_symbols.cmake)
endforeach()

# Older processors: a wide instruction that leaks into common code would trap here.
find_program(FRANCIS_QEMU qemu-x86_64)
set(old_cpus Nehalem Haswell)
set(their_sets sse2 avx2)
foreach(cpu set IN ZIP_LISTS old_cpus their_sets)
    if(FRANCIS_QEMU AND sse2 IN_LIST francis_sets)
        add_test(NAME qemu_${cpu} COMMAND ${FRANCIS_QEMU} -cpu ${cpu} $<TARGET_FILE:francis_tests>
            --gtest_filter=*Kernels.*/${set}:*.Smoke*:Interface.Known*:Interface.AReal*:Blocks.Swap*)
    endif()
endforeach()

# Built by the test of the installed package. This is for clang-tidy.
add_library(francis_consumer OBJECT EXCLUDE_FROM_ALL consumer/main.cpp)
francis_set_flags(francis_consumer)

file(GLOB pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/docs/*.md)
foreach(language c cpp)
    add_custom_command(OUTPUT examples.${language} DEPENDS collect_examples.py ${pages} COMMAND Python3::Interpreter
        ${CMAKE_CURRENT_SOURCE_DIR}/collect_examples.py ${language} examples.${language} ${pages})
    add_executable(francis_${language}_examples examples.${language})
    target_compile_options(francis_${language}_examples PRIVATE -O0)
    target_link_libraries(francis_${language}_examples PRIVATE francis Eigen3::Eigen m)
    add_test(NAME ${language}_examples COMMAND francis_${language}_examples)
endforeach()

if(FRANCIS_BUILD_LAPACK)
    francis_add_script(drop_in Python3::Interpreter FRANCIS_DROP_IN=$<TARGET_FILE:francis_lapack>)
    francis_add_script(drop_in_footprint Python3::Interpreter FRANCIS_DROP_IN=$<TARGET_FILE:francis_lapack>)

    add_executable(francis_drop_in_memory_tests drop_in_memory_test.cpp)
    francis_set_flags(francis_drop_in_memory_tests GLUE)
    target_link_libraries(francis_drop_in_memory_tests PRIVATE GTest::gtest_main francis_lapack francis)
    add_test(NAME drop_in_memory COMMAND francis_drop_in_memory_tests)

    find_package(OpenMP REQUIRED COMPONENTS CXX)
    add_executable(francis_hosts host/hosts.cpp)
    francis_set_flags(francis_hosts GLUE)
    target_link_libraries(francis_hosts PRIVATE francis OpenMP::OpenMP_CXX TBB::tbb)
    add_executable(francis_unloading host/unloading.c)
    francis_set_flags(francis_unloading GLUE)
    target_link_libraries(francis_unloading PRIVATE ${CMAKE_DL_LIBS})
    francis_add_script(host Python3::Interpreter FRANCIS_HOSTS=$<TARGET_FILE:francis_hosts>
        FRANCIS_UNLOADING=$<TARGET_FILE:francis_unloading> FRANCIS_DROP_IN=$<TARGET_FILE:francis_lapack>)
endif()
francis_add_script(layers Python3::Interpreter)
if(BUILD_SHARED_LIBS AND FRANCIS_BUILD_LAPACK AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    francis_add_script(releases Python3::Interpreter FRANCIS_COMPILER=${CMAKE_CXX_COMPILER}
        FRANCIS_LIBRARY=$<TARGET_SONAME_FILE:francis> FRANCIS_DROP_IN=$<TARGET_SONAME_FILE:francis_lapack>)
endif()
francis_add_script(diagnostics Python3::Interpreter FRANCIS_COMPILER=${CMAKE_CXX_COMPILER})
if(FRANCIS_BUILD_PYTHON)
    find_package(Python REQUIRED COMPONENTS Interpreter)
    francis_add_script(python Python::Interpreter PYTHONPATH=${PROJECT_BINARY_DIR}/python)
    francis_add_script(accelerate Python::Interpreter PYTHONPATH=${PROJECT_BINARY_DIR}/python)
endif()
if(FRANCIS_BUILD_PYTHON AND FRANCIS_BUILD_LAPACK AND FRANCIS_BUILD_COMMAND)
    francis_add_script(python_host Python::Interpreter PYTHONPATH=${PROJECT_BINARY_DIR}/python
        FRANCIS_DROP_IN=$<TARGET_FILE:francis_lapack> FRANCIS_COMMAND=$<TARGET_FILE:francis_command>
        FRANCIS_LIBRARY=$<TARGET_FILE:francis> FRANCIS_CURRENT_PYTHON=${FRANCIS_CURRENT_PYTHON})
endif()
# FRANCIS_CURRENT_PYTHON is the same version of Python, with NumPy, SciPy and pytest from pip.
if(FRANCIS_BUILD_PYTHON AND FRANCIS_BUILD_LAPACK AND FRANCIS_CURRENT_PYTHON)
    set(variables PYTHONPATH=${PROJECT_BINARY_DIR}/python FRANCIS_DROP_IN=$<TARGET_FILE:francis_lapack>)
    francis_add_script(linalg ${FRANCIS_CURRENT_PYTHON} ${variables})
    francis_add_script(pencil_linalg ${FRANCIS_CURRENT_PYTHON} ${variables})
    francis_add_script(equations_linalg ${FRANCIS_CURRENT_PYTHON} ${variables})
    add_test(NAME accelerate_current COMMAND ${FRANCIS_CURRENT_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/accelerate_test.py)
    set_tests_properties(accelerate_current PROPERTIES ENVIRONMENT "${variables}")
    set(script_arguments Nearest Control)
    francis_add_script(suites ${FRANCIS_CURRENT_PYTHON} ${variables})
    unset(script_arguments)
endif()
if(FRANCIS_BUILD_PYTHON AND FRANCIS_BUILD_LAPACK AND FRANCIS_BUILD_COMMAND)
    set(variables PYTHONPATH=${PROJECT_BINARY_DIR}/python FRANCIS_COMMAND=$<TARGET_FILE:francis_command>
        FRANCIS_DROP_IN=$<TARGET_FILE:francis_lapack>)
    add_test(NAME accuracy COMMAND Python::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/accuracy/run.py)
    add_test(NAME accuracy_of_pairs COMMAND Python::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/accuracy/pairs.py)
    add_test(NAME accuracy_of_solutions COMMAND Python::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/accuracy/solutions.py)
    set_tests_properties(accuracy accuracy_of_pairs accuracy_of_solutions
        PROPERTIES PROCESSORS 2 TIMEOUT 1200 ENVIRONMENT "${variables}")
endif()
if(FRANCIS_BUILD_BENCHMARKS)
    add_executable(francis_replay_tests replay_test.cpp)
    francis_set_flags(francis_replay_tests GLUE)
    target_link_libraries(francis_replay_tests PRIVATE GTest::gtest_main francis_replay)
    add_test(NAME replay COMMAND francis_replay_tests)
    list(GET LAPACK_LIBRARIES 0 lapack_library)
    francis_add_script(harness Python3::Interpreter FRANCIS_BENCH=$<TARGET_FILE:francis-bench>
        FRANCIS_PAPER=$<TARGET_FILE:francis-paper> FRANCIS_LAPACK=${lapack_library})
endif()
if(FRANCIS_INSTALL AND FRANCIS_BUILD_COMMAND AND FRANCIS_BUILD_LAPACK AND BUILD_SHARED_LIBS)
    set(script_arguments Installed)
    francis_add_script(packages Python3::Interpreter FRANCIS_BUILD=${PROJECT_BINARY_DIR})
endif()
