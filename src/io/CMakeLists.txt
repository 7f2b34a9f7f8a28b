find_package(fmt QUIET)
francis_require(fmt_FOUND "fmt for the command" libfmt-dev fmt-devel)
find_package(ZLIB QUIET)
francis_require(ZLIB_FOUND "zlib for the command" zlib1g-dev zlib-devel)
# It is loaded at run time, by the kind of name that libraries have on Linux. The fuzzers are for our own code.
if(LINUX AND NOT FRANCIS_FUZZ)
    pkg_check_modules(francis_matio QUIET matio>=1.5.20)
endif()

add_library(francis_io STATIC
    archive.cpp bracketed_rows.cpp cell.cpp csv.cpp foreign_formats.cpp input.cpp mat_layout.cpp mat_parts.cpp
    matrix_file.cpp matrix_market.cpp memory_limit.cpp npy.cpp npz.cpp numbers.cpp octave_header.cpp
    table_margins.cpp text_file.cpp text_row.cpp text_table.cpp variables.cpp)
list(TRANSFORM francis_system_folders PREPEND ../platform/command/ OUTPUT_VARIABLE system)
francis_sources_in(platform ../platform/command ${system})
target_sources(francis_io PRIVATE ${platform})
francis_set_flags(francis_io)
# A wheel cannot count on the system's fmt.
target_link_libraries(francis_io PUBLIC $<IF:$<BOOL:${SKBUILD}>,fmt::fmt-header-only,fmt::fmt> PRIVATE ZLIB::ZLIB Threads::Threads)

if(francis_matio_FOUND)
    # It is loaded at run time, by the name of the version whose header was compiled in.
    list(GET francis_matio_LINK_LIBRARIES 0 matio)
    file(REAL_PATH ${matio} matio)
    string(REGEX MATCH "libmatio\\.so\\.[0-9]+" matio ${matio})
    target_sources(francis_io PRIVATE hdf5_settings.cpp mat_entries.cpp mat_file.cpp matio_file.cpp)
    target_compile_definitions(francis_io PRIVATE FRANCIS_MATIO="${matio}")
    target_include_directories(francis_io SYSTEM PRIVATE ${francis_matio_INCLUDE_DIRS})
    target_link_libraries(francis_io PRIVATE ${CMAKE_DL_LIBS})
    if(FRANCIS_LINT)
        add_library(francis_no_matio OBJECT no_matio.cpp)
        francis_set_flags(francis_no_matio)
    endif()
else()
    message(STATUS "francis: matio was not found, so the command will not read .mat files")
    target_sources(francis_io PRIVATE no_matio.cpp)
endif()
