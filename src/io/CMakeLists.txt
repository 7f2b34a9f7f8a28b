find_package(fmt REQUIRED)
find_package(ZLIB REQUIRED)

add_library(francis_io STATIC
    input.cpp matrix_file.cpp matrix_market.cpp memory_limit.cpp npy.cpp numbers.cpp output_file.cpp
    text_row.cpp text_table.cpp)
francis_set_flags(francis_io)
target_link_libraries(francis_io PUBLIC fmt::fmt PRIVATE ZLIB::ZLIB)
