add_library(francis_objects OBJECT
    balance/block_triangular.cpp
    balance/diagonal_scaling.cpp
    drivers/check.cpp
    drivers/complex_schur.cpp
    drivers/driver.cpp
    drivers/driver_reorder.cpp
    drivers/driver_vectors.cpp
    drivers/matrix.cpp
    drivers/solver.cpp
    drivers/system.cpp
    drivers/tuned_path.cpp
    eigenvectors/eigenvectors.cpp
    hessenberg/blocked_reduction.cpp
    hessenberg/panel_reduction.cpp
    qr/chain_sweep.cpp
    qr/double_shift.cpp
    qr/early_deflation.cpp
    qr/multishift_qr.cpp
    qr/swap.cpp
    qr/update_queue.cpp
    reference/reference.cpp
    reorder/ordering.cpp
    reorder/reordering.cpp
    runtime/buffer.cpp
    runtime/monitor.cpp
    runtime/pinning.cpp
    runtime/team.cpp
    runtime/thread_count.cpp
    runtime/topology.cpp)
francis_set_flags(francis_objects)
target_compile_definitions(francis_objects PRIVATE FRANCIS_VERSION="${PROJECT_VERSION}")
target_link_libraries(francis_objects PUBLIC TBB::tbb PkgConfig::hwloc Threads::Threads)

# The whole library, with the kernels of the sets that follow `type`.
function(francis_add_library target type)
    add_library(${target} ${type} ${PROJECT_SOURCE_DIR}/src/runtime/dispatch.cpp)
    francis_set_flags(${target})
    target_link_libraries(${target} PRIVATE francis_objects)
    foreach(set ${ARGN})
        target_link_libraries(${target} PRIVATE francis_${set})
        string(TOUPPER FRANCIS_WITH_${set} macro)
        target_compile_definitions(${target} PRIVATE ${macro})
    endforeach()
    target_include_directories(${target} INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
endfunction()

francis_add_library(francis SHARED ${francis_sets})
add_library(francis::francis ALIAS francis)
set_target_properties(francis PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
target_link_options(francis PRIVATE LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map)

# Tests and benchmarks reach the internals through this.
if(FRANCIS_BUILD_TESTS OR FRANCIS_BUILD_BENCHMARKS)
    francis_add_library(francis_internal STATIC ${francis_sets})
endif()

if(FRANCIS_BUILD_COMMAND OR FRANCIS_BUILD_TESTS OR FRANCIS_BUILD_BENCHMARKS)
    add_subdirectory(io)
endif()
if(FRANCIS_BUILD_COMMAND)
    add_subdirectory(cli)
endif()
