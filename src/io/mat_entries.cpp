#include "io/mat_entries.hpp"

#include <fmt/format.h>

#include <algorithm>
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

Index whole_number(const Input& input, double value, Index least, Index most) {
    if (!(value >= double(least) && value <= double(most)) || value != std::floor(value))
        input.fail(damaged_sparse);
    return Index(value);
}

/// `entry(k)` is the value that goes with `rows[k]`, and there are `entry_count` of them.
template <class T, class Numbers, class Entry>
void add_columns(const Input& input, const Numbers& rows, const Numbers& starts, std::size_t entry_count,
                 const Entry& entry, Matrix<T>& matrix) {
    if (Index(starts.size()) != matrix.cols() + 1 || starts[0] != 0) input.fail(damaged_sparse);
    const auto count = Index(std::min(rows.size(), entry_count));
    std::size_t k = 0;
    for (Index j = 0; j < matrix.cols(); ++j) {
        const Index end = whole_number(input, starts[std::size_t(j) + 1], Index(k), count);
        for (; Index(k) < end; ++k) {
            const Index i = whole_number(input, rows[k], 0, matrix.rows() - 1);
            set_entry(input, matrix, i, j, matrix(i, j) + entry(k));
        }
    }
}

template <class T>
void copy_sparse(const Input& input, const matvar_t& array, Matrix<T>& matrix) {
    const auto& sparse = *static_cast<const mat_sparse_t*>(array.data);
    if (sparse.jc == nullptr) input.fail(damaged_sparse);
    const auto entry = [&](std::size_t k) { return entry_at<T>(input, sparse.data, array.data_type, k); };
    add_columns(input, std::span(sparse.ir, sparse.nir), std::span(sparse.jc, sparse.njc), sparse.ndata,
                entry, matrix);
}

template <class T>
Matrix<T> sum_of_parts(const Input& input, const matvar_t& array, std::span<const MatPart> parts) {
    const MatPart& real = parts[2];
    const auto entry = [&](std::size_t k) {
        T value = real[k];
        if constexpr (is_complex<T>) value.imag(parts.back()[k]);
        return value;
    };
    Matrix<T> matrix(Index(array.dims[0]), Index(array.dims[1]));
    add_columns(input, parts[0], parts[1], std::min(real.size(), parts.back().size()), entry, matrix);
    return matrix;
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
    if (array.class_type == MAT_C_SINGLE) {
        if (array.isComplex != 0) return copy_of<std::complex<float>>(input, array);
        return copy_of<float>(input, array);
    }
    if (array.isComplex != 0) return copy_of<std::complex<double>>(input, array);
    return copy_of<double>(input, array);
}

void check_dense_parts(const Input& input, const matvar_t& array, std::span<const MatPart> parts) {
    const auto is_whole = [&](const MatPart& part) {
        return part.has_exactly(array.dims[0] * array.dims[1]);
    };
    if (array.class_type == MAT_C_SPARSE) input.fail(damaged_sparse);
    if (parts.size() != value_parts_of(array) || !std::ranges::all_of(parts, is_whole))
        input.fail("the file is damaged; the count of the entries does not fit the shape");
}

AnyMatrix matrix_from_sparse_parts(const Input& input, const matvar_t& array, std::span<MatPart> parts) {
    // MATLAB gives the values of a logical matrix a byte each, under the code for doubles.
    const MatPart& starts = parts[1];
    MatPart& values = parts[2];
    if (array.isLogical != 0 && starts.size() > 0 &&
        (double(values.size()) < starts[starts.size() - 1] || values.byte_count == parts[0].size()))
        values.type = MatPart::byte_type;
    if (array.isComplex != 0) return sum_of_parts<std::complex<double>>(input, array, parts);
    return sum_of_parts<double>(input, array, parts);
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
