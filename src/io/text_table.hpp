// From rows of cells to a matrix.
#pragma once

#include "io/any_matrix.hpp"
#include "io/table_margins.hpp"

namespace francis::io {

/// Fails, naming the line, unless the body is finite numbers in the shape that is wanted. Each is multiplied
/// by `scale`.
AnyMatrix matrix_from(Input& input, const TableBody& body, double scale);

}  // namespace francis::io
