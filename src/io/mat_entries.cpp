#include "io/mat_entries.hpp"

#include <fmt/format.h>

#include <cmath>

namespace francis::io {
namespace {

constexpr std::string_view damaged_sparse = "the sparse matrix is damaged";

double number_at(const Input& input, const void* data, matio_types type, std::size_t k) {
    if (data == nullptr) input.fail("the file is damaged");
    switch (type) {
        case MAT_T_DOUBLE:
            return static_cast<const double*>(data)[k];
        case MAT_T_SINGLE:
            return static_cast<const float*>(data)[k];
        case MAT_T_INT8:
            return static_cast<const std::int8_t*>(data)[k];
        case MAT_T_UINT8:
            return static_cast<const std::uint8_t*>(data)[k];
        case MAT_T_INT16:
            return static_cast<const std::int16_t*>(data)[k];
        case MAT_T_UINT16:
            return static_cast<const std::uint16_t*>(data)[k];
        case MAT_T_INT32:
            return static_cast<const std::int32_t*>(data)[k];
        case MAT_T_UINT32:
            return static_cast<const std::uint32_t*>(data)[k];
        case MAT_T_INT64:
            return double(static_cast<const std::int64_t*>(data)[k]);
        case MAT_T_UINT64:
            return double(static_cast<const std::uint64_t*>(data)[k]);
        default:
            input.fail("the file is damaged");
    }
}

template <class T>
T entry_at(const Input& input, const void* data, matio_types type, std::size_t k) {
    if constexpr (is_complex<T>) {
        if (data == nullptr) input.fail("the file is damaged");
        const auto* parts = static_cast<const mat_complex_split_t*>(data);
        return T(std::complex(number_at(input, parts->Re, type, k), number_at(input, parts->Im, type, k)));
    } else {
        return T(number_at(input, data, type, k));
    }
}

template <class T>
void set_entry(const Input& input, Matrix<T>& matrix, Index i, Index j, T value) {
    if (!is_finite(value)) input.fail(fmt::format("the entry at [{}, {}] is not finite", i, j));
    matrix(i, j) = value;
}

template <class T>
void copy_dense(const Input& input, const matvar_t& array, Matrix<T>& matrix) {
    std::size_t k = 0;
    for (Index j = 0; j < matrix.cols(); ++j) {
        for (Index i = 0; i < matrix.rows(); ++i)
            set_entry(input, matrix, i, j, entry_at<T>(input, array.data, array.data_type, k++));
    }
}

template <class T>
void copy_sparse(const Input& input, const matvar_t& array, Matrix<T>& matrix) {
    const auto& sparse = *static_cast<const mat_sparse_t*>(array.data);
    if (sparse.jc == nullptr || sparse.njc != matrix.cols() + 1 || sparse.jc[0] != 0)
        input.fail(damaged_sparse);
    for (Index j = 0; j < matrix.cols(); ++j) {
        if (sparse.jc[j] > sparse.jc[j + 1]) input.fail(damaged_sparse);
        for (std::size_t k = sparse.jc[j]; k < sparse.jc[j + 1]; ++k) {
            if (k >= sparse.nir || k >= sparse.ndata || sparse.ir[k] >= matrix.rows())
                input.fail(damaged_sparse);
            const Index i = sparse.ir[k];
            set_entry(input, matrix, i, j,
                      matrix(i, j) + entry_at<T>(input, sparse.data, array.data_type, k));
        }
    }
}

template <class T>
Matrix<T> copy_of(const Input& input, const matvar_t& array) {
    Matrix<T> matrix(Index(array.dims[0]), Index(array.dims[1]));
    if (array.class_type == MAT_C_SPARSE) {
        copy_sparse(input, array, matrix);
    } else {
        copy_dense(input, array, matrix);
    }
    return matrix;
}

double table_entry(const Input& input, const matvar_t& table, std::size_t row, std::size_t column) {
    return number_at(input, table.data, table.data_type, row + column * table.dims[0]);
}

Index whole_number(const Input& input, double value, Index least, Index most) {
    if (!(value >= double(least) && value <= double(most)) || value != std::floor(value))
        input.fail(damaged_sparse);
    return Index(value);
}

template <class T>
Matrix<T> sum_of_triplets(const Input& input, const matvar_t& table, Size size) {
    input.check_size(size.rows, size.cols, sizeof(T));
    Matrix<T> matrix(size.rows, size.cols);
    for (std::size_t k = 0; k + 1 < table.dims[0]; ++k) {
        const Index i = whole_number(input, table_entry(input, table, k, 0), 1, size.rows) - 1;
        const Index j = whole_number(input, table_entry(input, table, k, 1), 1, size.cols) - 1;
        T value = table_entry(input, table, k, 2);
        if constexpr (is_complex<T>) value.imag(table_entry(input, table, k, 3));
        set_entry(input, matrix, i, j, matrix(i, j) + value);
    }
    return matrix;
}

}  // namespace

void check_mat_shape(const Input& input, const matvar_t& array) {
    if (array.rank != 2) input.fail(fmt::format("the array has {} dimensions; a matrix has 2", array.rank));
    if (Index(array.dims[0]) < 0 || Index(array.dims[1]) < 0) input.fail("the file is damaged");
    const std::size_t part_bytes = array.class_type == MAT_C_SINGLE ? sizeof(float) : sizeof(double);
    input.check_size(Index(array.dims[0]), Index(array.dims[1]), (array.isComplex != 0 ? 2 : 1) * part_bytes);
}

AnyMatrix matrix_from_mat(const Input& input, const matvar_t& array) {
    // MATLAB 6.1 packs each part in the smallest type that holds it, and matio forces the imaginary part into
    // the type of the real one.
    if (array.class_type == MAT_C_SPARSE && array.isComplex != 0 && array.data_type != MAT_T_DOUBLE &&
        array.data_type != MAT_T_SINGLE)
        input.fail(
            "matio can misread a complex sparse matrix that is packed as integers; load it and save it "
            "again, or save full(a)");
    if (array.class_type == MAT_C_SINGLE) {
        if (array.isComplex != 0) return copy_of<std::complex<float>>(input, array);
        return copy_of<float>(input, array);
    }
    if (array.isComplex != 0) return copy_of<std::complex<double>>(input, array);
    return copy_of<double>(input, array);
}

Size size_of_triplets(const Input& input, const matvar_t& table) {
    if (table.isComplex != 0 || table.dims[0] == 0 || (table.dims[1] != 3 && table.dims[1] != 4))
        input.fail(damaged_sparse);
    const auto extent = [&](std::size_t column) {
        return whole_number(input, table_entry(input, table, table.dims[0] - 1, column), 0, Index{1} << 52);
    };
    return {extent(0), extent(1)};
}

AnyMatrix matrix_from_triplets(const Input& input, const matvar_t& table) {
    const Size size = size_of_triplets(input, table);
    if (table.dims[1] == 4) return sum_of_triplets<std::complex<double>>(input, table, size);
    return sum_of_triplets<double>(input, table, size);
}

}  // namespace francis::io
