# It holds a private copy of the library, so that preloading this one file is enough.
add_library(francis_lapack SHARED call.cpp exports.cpp pencil_exports.cpp sylvester_exports.cpp)
add_library(francis::lapack ALIAS francis_lapack)
francis_set_flags(francis_lapack GLUE)
target_link_libraries(francis_lapack PRIVATE francis_internal)
target_link_options(francis_lapack PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
set_target_properties(francis_lapack PROPERTIES
    EXPORT_NAME lapack VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
