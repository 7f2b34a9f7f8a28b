# Without FRANCIS_FUZZ the targets are only compiled, so that they cannot rot.
set(readers matrix_market npy npz mat text_file any)
foreach(reader ${readers})
    if(FRANCIS_FUZZ)
        add_executable(fuzz_${reader} reader_fuzzer.cpp
            ${PROJECT_SOURCE_DIR}/src/platform/linux/memory.cpp
            ${PROJECT_SOURCE_DIR}/src/storage/buffer.cpp ${PROJECT_SOURCE_DIR}/src/storage/matrix.cpp)
        target_link_options(fuzz_${reader} PRIVATE -fsanitize=fuzzer)
    elseif(reader STREQUAL "npy")
        add_library(fuzz_${reader} OBJECT reader_fuzzer.cpp)
    else()
        continue()
    endif()
    francis_set_flags(fuzz_${reader})
    string(REGEX REPLACE "^mat$" mat_layout function ${reader})
    target_compile_definitions(fuzz_${reader} PRIVATE FRANCIS_READER=read_${function})
    target_link_libraries(fuzz_${reader} PRIVATE francis_io)
endforeach()
