// From an array that matio has loaded to a matrix.
#pragma once

#include <matio.h>

#include "io/any_matrix.hpp"
#include "io/input.hpp"
#include "io/mat_parts.hpp"

namespace francis::io {

/// Fails unless the array's description is that of a matrix which is wanted and can be solved.
void check_mat_shape(const Input& input, const matvar_t& array);

/// From a dense or sparse array whose shape has been checked.
AnyMatrix matrix_from_mat(const Input& input, const matvar_t& array);

/// Version 4 stores a sparse matrix as a table, with the row, the column and the one or two parts of an entry
/// in each row. Its last row gives the size of the matrix.
Size size_of_triplets(const Input& input, const matvar_t& table);
AnyMatrix matrix_from_triplets(const Input& input, const matvar_t& table);

inline std::size_t value_parts_of(const matvar_t& array) {
    return array.isComplex != 0 ? 2 : 1;
}

/// matio takes as many numbers as the shape calls for, from whatever follows the name. This fails unless
/// the parts of version 5 are just those numbers.
void check_dense_parts(const Input& input, const matvar_t& array, std::span<const MatPart> parts);

/// For version 5, where matio would force the imaginary parts into the type that the real ones are packed in.
AnyMatrix matrix_from_sparse_parts(const Input& input, const matvar_t& array, std::span<MatPart> parts);

}  // namespace francis::io
