#include "io/mat_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/mat_entries.hpp"
#include "io/mat_layout.hpp"
#include "io/matio_file.hpp"
#include "io/variables.hpp"

namespace francis::io {
namespace {

bool has_numbers(const matvar_t& array) {
    return array.class_type >= MAT_C_SPARSE && array.class_type <= MAT_C_UINT64;
}

bool is_described(const matvar_t* array) {
    return array != nullptr && (!has_numbers(*array) || array->dims != nullptr);
}

class MatReader {
public:
    explicit MatReader(Input& input) : input_(input), archive_(input), layout_(archive_), file_(archive_) {}

    AnyMatrix read() {
        list_variables();
        require_enough_listed();
        const std::size_t chosen = choose_variable(input_, variables_);
        const Source& source = sources_[chosen];
        const Input part(input_, variables_[chosen].name);
        if (source.array == nullptr) input_.fail("the file is damaged");
        if (source.is_triplets) return matrix_from_triplets(part, *source.array);
        check_mat_shape(part, *source.array);
        if (layout_.is_version_5()) {
            const matvar_t& array = *source.array;
            // Octave gives a sparse logical matrix the class of a dense one, so only its parts tell.
            const bool may_be_sparse = array.class_type == MAT_C_SPARSE || array.isLogical != 0;
            const std::size_t most = (may_be_sparse ? 2 : 0) + value_parts_of(array);
            std::vector<MatPart> parts = layout_.parts_of(source.place, most, may_be_sparse);
            if (may_be_sparse && parts.size() == most) return matrix_from_sparse_parts(part, array, parts);
            check_dense_parts(part, array, parts);
        }
        file_.load(*source.array);
        return matrix_from_mat(part, *source.array);
    }

private:
    struct Source {
        /// Null if matio could not describe it.
        matvar_t* array;
        MatPlace place;
        bool is_triplets = false;
    };

    void list_variables() {
        auto found = file_.variables();
        if (layout_.is_cut_short()) found = found.first(std::min(found.size(), layout_.variable_count()));
        for (std::size_t place = 0; place < found.size(); ++place) {
            matvar_t& array = *found[place];
            const bool has_name = array.name != nullptr && *array.name != '\0';
            // MATLAB ends a file with its own record of the objects in it.
            if (!has_name && array.class_type == MAT_C_UINT8 && place + 1 == found.size()) continue;
            const std::string name = has_name ? array.name : std::to_string(place + 1);
            if (layout_.is_version_4() && array.class_type == MAT_C_SPARSE) {
                list_triplets(name, array, place);
            } else {
                list(name, {&array, {place}}, false);
            }
        }
    }

    /// What could not be listed might have the matrix that is meant, unless that has been found by its name.
    void require_enough_listed() const {
        const auto is_named = [&](const Variable& variable) { return variable.name == input_.wishes().name; };
        if (std::ranges::any_of(variables_, is_named)) return;
        if (layout_.is_cut_short()) input_.fail("the file is damaged or truncated");
        if (file_.variables().size() < layout_.variable_count()) input_.fail("the file is damaged");
        if (!file_.is_cut_short()) return;
        input_.fail(
            "the file is damaged, or has a function handle or an object, which matio cannot pass in version "
            "7.3; save the "
            "matrix alone, or with -v7");
    }

    /// matio would misplace entries that are not sorted by columns, as SciPy's need not be. So it is told
    /// that the table of them is a dense array.
    void list_triplets(const std::string& name, matvar_t& table, std::size_t place) {
        table.class_type = MAT_C_DOUBLE;
        file_.load(table);
        const Size size = size_of_triplets(input_, table);
        variables_.push_back({name, true, std::vector{size.rows, size.cols}});
        sources_.push_back({&table, {place}, true});
    }

    void list(const std::string& name, const Source& source, bool is_nested) {
        if (!is_described(source.array)) {
            // It might be a matrix of any shape, so it counts as one, and is refused only if it is chosen.
            variables_.push_back({.name = name, .is_numbers = true, .is_nested = is_nested});
            sources_.push_back({nullptr, source.place});
            return;
        }
        const matvar_t& array = *source.array;
        const bool is_container = array.class_type == MAT_C_STRUCT || array.class_type == MAT_C_CELL;
        if (is_container && array.data != nullptr) return list_contents(name, source);
        Variable variable{.name = name, .is_numbers = false, .is_nested = is_nested};
        if (has_numbers(array)) {
            variable.is_numbers = true;
            variable.shape.emplace(array.dims, array.dims + array.rank);
        }
        variables_.push_back(std::move(variable));
        sources_.push_back(source);
    }

    /// Under the names that MATLAB would use: s.A, s(2).A and c{2}.
    void list_contents(const std::string& name, const Source& source) {
        matvar_t& container = *source.array;
        const std::span contents(static_cast<matvar_t**>(container.data),
                                 container.nbytes / sizeof(matvar_t*));
        const std::span<char* const> fields = file_.fields_of(container);
        // Once matio has lost its place, it calls all that follows empty.
        const auto described =
            std::size_t(std::ranges::find_if_not(contents, is_described) - contents.begin());
        for (std::size_t k = 0; k < contents.size(); ++k) {
            std::string inner = name;
            if (fields.empty()) {
                inner += fmt::format("{{{}}}", k + 1);
            } else {
                if (contents.size() > fields.size()) inner += fmt::format("({})", k / fields.size() + 1);
                inner += fmt::format(".{}", fields[k % fields.size()]);
            }
            Source content{k < described ? contents[k] : nullptr, source.place};
            content.place.path.push_back(k);
            list(inner, content, true);
        }
    }

    Input& input_;
    Archive archive_;
    MatLayout layout_;
    MatioFile file_;
    std::vector<Variable> variables_;
    /// One for each of the variables.
    std::vector<Source> sources_;
};

}  // namespace

AnyMatrix read_mat(Input& input) {
    return MatReader(input).read();
}

}  // namespace francis::io
