# It holds a private copy of the library, so that preloading this one file is enough.
add_library(francis_lapack SHARED call.cpp exports.cpp pencil_exports.cpp sylvester_exports.cpp)
add_library(francis::lapack ALIAS francis_lapack)
francis_set_flags(francis_lapack GLUE)
target_link_libraries(francis_lapack PRIVATE francis_internal)
target_link_options(francis_lapack PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
# A linker drops a library that the program does not call itself, though the program's LAPACK would call it.
target_link_options(francis_lapack INTERFACE
    LINKER:--push-state,--no-as-needed,$<TARGET_LINKER_FILE:francis::lapack>,--pop-state)
set_target_properties(francis_lapack PROPERTIES
    EXPORT_NAME lapack VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
