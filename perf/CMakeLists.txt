find_package(benchmark REQUIRED)
find_package(CLI11 REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(nlohmann_json REQUIRED)

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# A peer gets its best flags. It is a module of its own so that they cannot leak into anything else.
add_library(francis-bench-eigen MODULE eigen_module.cpp)
francis_set_flags(francis-bench-eigen)
set_target_properties(francis-bench-eigen PROPERTIES PREFIX "")
target_link_libraries(francis-bench-eigen PRIVATE Eigen3::Eigen)
target_compile_options(francis-bench-eigen PRIVATE
    -O3 -march=native -ffp-contract=fast $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)

add_executable(francis-bench-worker worker.cpp contenders.cpp)
francis_set_flags(francis-bench-worker)
target_link_libraries(francis-bench-worker PRIVATE
    francis_io francis_internal nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS})
target_link_options(francis-bench-worker PRIVATE LINKER:--export-dynamic-symbol=mkl_serv_intel_cpu_true)

add_executable(francis-bench main.cpp kernel_benchmarks.cpp solve_benchmarks.cpp)
francis_set_flags(francis-bench)
target_link_libraries(francis-bench PRIVATE
    francis_io francis_internal benchmark::benchmark CLI11::CLI11 nlohmann_json::nlohmann_json)
add_dependencies(francis-bench francis-bench-worker francis-bench-eigen)
foreach(set sse2 avx2 avx512)
    francis_add_kernels(francis_limits_${set} limits.cpp ${set} ${set})
    target_link_libraries(francis-bench PRIVATE francis_limits_${set})
endforeach()
