find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

add_library(francis_front_end OBJECT
    arguments.cpp info_command.cpp interrupt.cpp main.cpp progress_bar.cpp report.cpp solve_command.cpp
    spectrum_plot.cpp)
francis_set_flags(francis_front_end GLUE)
target_link_libraries(francis_front_end PUBLIC
    francis_io CLI11::CLI11 nlohmann_json::nlohmann_json Threads::Threads)

add_executable(francis_command)
target_link_libraries(francis_command PRIVATE francis_front_end francis)
set_target_properties(francis_command PROPERTIES
    OUTPUT_NAME francis RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
