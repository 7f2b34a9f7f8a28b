// MATLAB's .mat files, of versions 4 to 7.3, through matio.
#pragma once

#include "io/any_matrix.hpp"
#include "io/input.hpp"

namespace francis::io {

/// Dense, sparse or logical, and perhaps inside a struct or a cell array. Single precision keeps its type,
/// and all else becomes double.
AnyMatrix read_mat(Input& input);

}  // namespace francis::io
