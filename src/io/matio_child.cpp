#include "io/matio_child.hpp"

#include <fmt/format.h>
#include <matio.h>

#include "io/npy.hpp"
#include "platform/command/child_process.hpp"
#include "platform/command/shared_library.hpp"

namespace francis::io {
namespace {

SharedLibrary load_matio(const Input& input) {
    SharedLibrary library(FRANCIS_MATIO);
    if (!library.failure().empty()) input.fail("this is a MATLAB file, which needs " + library.failure());
    return library;
}

std::string read_in_child(const Input& input, std::string_view file,
                          const std::function<std::string(const std::string&)>& work) {
    std::optional<std::string> answer = run_in_child(file, work);
    if (!answer) input.fail("the file is damaged");
    return std::move(*answer);
}

#define FRANCIS_MATIO_FUNCTION(library, name) reinterpret_cast<decltype(&(name))>(library.symbol(#name))

/// matio reports a short read only to its log.
bool has_complained = false;

/// The child ends at once, so nothing is closed or freed.
mat_t* open_file(const Input& input, const SharedLibrary& matio, const std::string& path) {
    FRANCIS_MATIO_FUNCTION(matio, Mat_LogInitFunc)
    ("francis", [](int /*level*/, char* /*message*/) { has_complained = true; });
    mat_t* file = FRANCIS_MATIO_FUNCTION(matio, Mat_Open)(path.c_str(), MAT_ACC_RDONLY);
    if (file == nullptr) input.fail("the file is damaged, or is not a MATLAB file");
    return file;
}

double number_at(const Input& input, const void* data, matio_types type, std::size_t k) {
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
        const auto* parts = static_cast<const mat_complex_split_t*>(data);
        return T(std::complex(number_at(input, parts->Re, type, k), number_at(input, parts->Im, type, k)));
    } else {
        return T(number_at(input, data, type, k));
    }
}

template <class T>
std::string as_npy(const Input& input, const matvar_t& variable) {
    const std::size_t rows = variable.dims[0];
    const std::size_t cols = variable.dims[1];
    std::vector<T> entries(rows * cols);
    if (variable.class_type == MAT_C_SPARSE) {
        const auto& sparse = *static_cast<const mat_sparse_t*>(variable.data);
        if (sparse.njc != cols + 1 || sparse.jc[0] != 0) input.fail("the sparse matrix is damaged");
        for (std::size_t j = 0; j < cols; ++j) {
            if (sparse.jc[j] > sparse.jc[j + 1]) input.fail("the sparse matrix is damaged");
            for (std::size_t k = sparse.jc[j]; k < sparse.jc[j + 1]; ++k) {
                if (k >= sparse.nir || k >= sparse.ndata || sparse.ir[k] >= rows)
                    input.fail("the sparse matrix is damaged");
                entries[sparse.ir[k] + j * rows] += entry_at<T>(input, sparse.data, variable.data_type, k);
            }
        }
    } else {
        for (std::size_t k = 0; k < entries.size(); ++k)
            entries[k] = entry_at<T>(input, variable.data, variable.data_type, k);
    }
    return npy_header(is_complex<T>, sizeof(T), Index(rows), Index(cols))
        .append(reinterpret_cast<const char*>(entries.data()), entries.size() * sizeof(T));
}

}  // namespace

std::string list_mat_variables(const Input& input, std::string_view file) {
    const SharedLibrary matio = load_matio(input);
    return read_in_child(input, file, [&](const std::string& path) {
        mat_t* opened = open_file(input, matio, path);
        std::string listing;
        while (const matvar_t* variable = FRANCIS_MATIO_FUNCTION(matio, Mat_VarReadNextInfo)(opened)) {
            // MATLAB's own record of its objects has no name.
            if (variable->name == nullptr || *variable->name == '\0') continue;
            const bool is_numbers =
                variable->class_type >= MAT_C_SPARSE && variable->class_type <= MAT_C_UINT64;
            listing += fmt::format("{}{}\n", is_numbers ? '+' : '-', variable->name);
        }
        return listing;
    });
}

std::string mat_variable_as_npy(const Input& input, std::string_view file, const std::string& name) {
    const SharedLibrary matio = load_matio(input);
    return read_in_child(input, file, [&](const std::string& path) {
        mat_t* opened = open_file(input, matio, path);
        const matvar_t* shape = FRANCIS_MATIO_FUNCTION(matio, Mat_VarReadInfo)(opened, name.c_str());
        if (shape == nullptr) input.fail("the file is damaged");
        if (shape->rank != 2)
            input.fail(fmt::format("{} has {} dimensions; a matrix has 2", excerpt(name), shape->rank));
        input.check_size(Index(shape->dims[0]), Index(shape->dims[1]), shape->isComplex != 0 ? 16 : 8);
        has_complained = false;
        const matvar_t* variable = FRANCIS_MATIO_FUNCTION(matio, Mat_VarRead)(opened, name.c_str());
        if (variable == nullptr || variable->data == nullptr || has_complained)
            input.fail("the file is damaged or truncated");
        const bool is_single = variable->class_type == MAT_C_SINGLE;
        if (variable->isComplex != 0)
            return is_single ? as_npy<std::complex<float>>(input, *variable)
                             : as_npy<std::complex<double>>(input, *variable);
        return is_single ? as_npy<float>(input, *variable) : as_npy<double>(input, *variable);
    });
}

}  // namespace francis::io
