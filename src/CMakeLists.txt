add_library(francis_phases OBJECT
    balance/block_triangular.cpp
    balance/diagonal_scaling.cpp
    eigenvectors/eigenvectors.cpp
    eigenvectors/inverse_iteration.cpp
    hessenberg/blocked_reduction.cpp
    hessenberg/panel_reduction.cpp
    hessenberg/staircase_pass.cpp
    qr/chain_sweep.cpp
    qr/double_shift.cpp
    qr/early_deflation.cpp
    qr/multishift_qr.cpp
    qr/swap.cpp
    qr/update_queue.cpp
    reference/reference.cpp
    reorder/ordering.cpp
    reorder/reordering.cpp)
add_library(francis_drivers OBJECT
    c/functions.cpp
    c/status.cpp
    drivers/batch.cpp
    drivers/check.cpp
    drivers/compact_form.cpp
    drivers/complex_schur.cpp
    drivers/driver.cpp
    drivers/driver_reorder.cpp
    drivers/driver_repair.cpp
    drivers/driver_vectors.cpp
    drivers/matrix.cpp
    drivers/solver.cpp
    drivers/system.cpp
    drivers/tuned_path.cpp
    runtime/buffer.cpp
    runtime/fork.cpp
    runtime/monitor.cpp
    runtime/pinning.cpp
    runtime/team.cpp
    runtime/thread_count.cpp
    runtime/topology.cpp)
francis_set_flags(francis_phases)
if(NOT FRANCIS_SANITIZE AND NOT FRANCIS_LINT)
    # In one large file the compiler would inline less of the hot code.
    set_target_properties(francis_phases PROPERTIES UNITY_BUILD OFF)
else()
    # GCC takes each source of a unity build for a header, whose anonymous namespace might be repeated.
    target_compile_options(francis_phases PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
endif()
francis_set_flags(francis_drivers)
target_compile_definitions(francis_drivers PRIVATE FRANCIS_VERSION="${PROJECT_VERSION}")
target_link_libraries(francis_drivers PRIVATE TBB::tbb PkgConfig::francis_hwloc)
if(NOT FRANCIS_SANITIZE)
    # -O3 gains nothing in these, and doubles their time to compile.
    target_compile_options(francis_drivers PRIVATE $<$<CONFIG:Release>:-O2>)
endif()

# The whole library, with the kernels of the sets that follow `type`.
function(francis_add_library target type)
    add_library(${target} ${type} ${PROJECT_SOURCE_DIR}/src/runtime/dispatch.cpp)
    francis_set_flags(${target})
    foreach(part phases drivers ${ARGN})
        target_sources(${target} PRIVATE $<TARGET_OBJECTS:francis_${part}>)
    endforeach()
    foreach(set ${ARGN})
        string(TOUPPER FRANCIS_WITH_${set} macro)
        target_compile_definitions(${target} PRIVATE ${macro})
    endforeach()
    target_link_libraries(${target} PRIVATE TBB::tbb PkgConfig::francis_hwloc Threads::Threads)
    target_include_directories(${target} INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
endfunction()

if(BUILD_SHARED_LIBS)
    francis_add_library(francis SHARED ${francis_sets})
    set_target_properties(francis PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
    target_link_options(francis PRIVATE LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map)
else()
    francis_add_library(francis STATIC ${francis_sets})
endif()
add_library(francis::francis ALIAS francis)

# For the front ends that carry their own copy, and for the tests and benchmarks, which reach the internals.
francis_add_library(francis_internal STATIC ${francis_sets})
set_target_properties(francis_internal PROPERTIES EXCLUDE_FROM_ALL ON)

if(FRANCIS_BUILD_COMMAND OR FRANCIS_BUILD_BENCHMARKS)
    add_subdirectory(io)
endif()
if(FRANCIS_BUILD_COMMAND)
    add_subdirectory(cli)
endif()
if(FRANCIS_BUILD_LAPACK)
    add_subdirectory(lapack)
endif()
if(FRANCIS_BUILD_PYTHON)
    add_subdirectory(python)
endif()
