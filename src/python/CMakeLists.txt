find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
    OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(francis_python NB_SUPPRESS_WARNINGS native.cpp)
francis_set_flags(francis_python GLUE)
target_link_libraries(francis_python PRIVATE francis_internal)
target_link_options(francis_python PRIVATE LINKER:--exclude-libs,ALL)
install(TARGETS francis_python LIBRARY DESTINATION francis COMPONENT python EXCLUDE_FROM_ALL)

# The build folder has the whole package too, for the tests.
set(package ${PROJECT_BINARY_DIR}/python/francis)
set_target_properties(francis_python PROPERTIES OUTPUT_NAME _native LIBRARY_OUTPUT_DIRECTORY ${package})
file(MAKE_DIRECTORY ${package})
foreach(name __init__.py _arrays.py _eig.py _ordering.py _schur.py)
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/francis/${name} ${package}/${name} SYMBOLIC COPY_ON_ERROR)
endforeach()
