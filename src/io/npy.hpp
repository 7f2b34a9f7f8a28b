// NumPy's .npy format, versions 1 to 3.
#pragma once

#include "io/any_matrix.hpp"
#include "io/input.hpp"
#include "io/variables.hpp"
#include "platform/command/output_file.hpp"

namespace francis::io {

bool starts_like_npy(Input& input);

/// Either order and byte order. Single and double precision keep their type; integers and booleans become
/// double.
AnyMatrix read_npy(Input& input);

/// What the header alone says of the array.
Variable describe_npy(Input& input, std::string name);

/// Version 1, in Fortran order.
void write_npy(OutputFile& file, const AnyView& matrix);

}  // namespace francis::io
