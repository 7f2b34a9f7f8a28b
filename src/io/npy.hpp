// NumPy's .npy format, versions 1 to 3.
#pragma once

#include "io/any_matrix.hpp"
#include "io/input.hpp"
#include "io/output_file.hpp"

namespace francis::io {

bool starts_like_npy(Input& input);

/// Either order and byte order. Single and double precision keep their type; integers and booleans become
/// double.
AnyMatrix read_npy(Input& input);

/// Version 1, in Fortran order.
void write_npy(OutputFile& file, const AnyView& matrix);

}  // namespace francis::io
