// Stands in for mat_file.cpp in a build without matio.
#include "io/mat_file.hpp"

namespace francis::io {

AnyMatrix read_mat(Input& input) {
    input.fail(
        "this is a MATLAB file, and francis was built without matio (libmatio-dev, on Linux alone); save the "
        "matrix with writematrix");
}

}  // namespace francis::io
