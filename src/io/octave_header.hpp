// The comments with which Octave's text format describes a variable.
#pragma once

#include <optional>
#include <span>

#include "io/any_matrix.hpp"
#include "io/input.hpp"
#include "io/text_row.hpp"

namespace francis::io {

class OctaveHeader {
public:
    /// Takes any comment, and keeps what it says if it is one of Octave's.
    void take(std::string_view comment);

    /// Whether it is a string, a cell or anything else that cannot be a matrix.
    [[nodiscard]] bool has_no_numbers() const;
    /// Whether the comments state the size. The rows then have no names.
    [[nodiscard]] bool has_size() const { return rows_ || is_by_columns_; }
    [[nodiscard]] std::optional<Size> stated_size() const;
    /// Whether the size comes on the first line, and then the entries one to a line.
    [[nodiscard]] bool is_by_columns() const { return is_by_columns_; }
    /// What that first line says, if it is a list of sizes.
    static std::optional<std::vector<Index>> shape_by_columns(const TextRow& first);

    /// Whether it is a vector such as 0:0.1:1, of which only the ends and the step are stored.
    [[nodiscard]] bool is_range() const;
    /// Whether it is a sparse matrix or the like, whose lines could pass for a table.
    [[nodiscard]] bool is_not_full() const;
    AnyMatrix matrix(Input& input, std::span<const TextRow> rows) const;

private:
    std::string type_;
    std::optional<Index> rows_;
    std::optional<Index> cols_;
    bool is_by_columns_ = false;
};

}  // namespace francis::io
