#include "io/octave_header.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/numbers.hpp"
#include "io/text_table.hpp"

namespace francis::io {
namespace {

bool mentions(std::string_view text, std::initializer_list<std::string_view> words) {
    return std::ranges::any_of(
        words, [&](std::string_view word) { return text.find(word) != std::string_view::npos; });
}

template <class T>
Matrix<T> copy_by_columns(const Input& input, Size size, std::span<const TextRow> entries) {
    Matrix<T> matrix(size.rows, size.cols);
    T* entry = matrix.data();
    for (const TextRow& row : entries) {
        if (row.size() != 1 || row.has_label() || !is_finite(row.value(0)))
            input.fail_at(row.line, fmt::format("{} is not one finite number", row.whole_text));
        if constexpr (is_complex<T>) {
            *entry++ = row.value(0);
        } else {
            *entry++ = row.value(0).real();
        }
    }
    return matrix;
}

AnyMatrix matrix_by_columns(const Input& input, std::span<const TextRow> rows) {
    const TextRow& size = rows.front();
    const auto shape = OctaveHeader::shape_by_columns(size);
    if (!shape || shape->size() != 2)
        input.fail_at(size.line, fmt::format("the size is {}; a matrix has 2 dimensions", size.whole_text));
    const Size declared{shape->front(), shape->back()};
    input.check_size(declared.rows, declared.cols, sizeof(double));
    const auto entries = rows.subspan(1);
    if (const Index count = declared.rows * declared.cols; std::ssize(entries) != count)
        input.fail_at(size.line, fmt::format("expected {} entries, but found {}", count, entries.size()));
    const auto is_real = [](const TextRow& row) { return (row.marks(0) & mark::complex) == 0; };
    if (std::ranges::all_of(entries, is_real)) return copy_by_columns<double>(input, declared, entries);
    return copy_by_columns<std::complex<double>>(input, declared, entries);
}

}  // namespace

void OctaveHeader::take(std::string_view comment) {
    if (comment.starts_with("# type:")) type_ = lower_case(comment);
    if (type_.empty()) return;
    if (comment.starts_with("# rows:")) rows_ = parse_count(trimmed(comment.substr(7)));
    if (comment.starts_with("# columns:")) cols_ = parse_count(trimmed(comment.substr(10)));
    if (comment.starts_with("# ndims:")) is_by_columns_ = true;
}

std::optional<Size> OctaveHeader::stated_size() const {
    return rows_ && cols_ ? std::optional(Size{*rows_, *cols_}) : std::nullopt;
}

std::optional<std::vector<Index>> OctaveHeader::shape_by_columns(const TextRow& first) {
    std::vector<Index> shape;
    for (std::size_t k = 0; k < first.size(); ++k) {
        if (first.kind(k) != CellKind::count || first.value(k).real() >= 1e9) return std::nullopt;
        shape.push_back(Index(first.value(k).real()));
    }
    return shape;
}

bool OctaveHeader::has_no_numbers() const {
    return mentions(type_, {"string", "cell", "struct", "function"});
}

bool OctaveHeader::is_range() const {
    return mentions(type_, {"range"});
}

bool OctaveHeader::is_not_full() const {
    return is_range() || mentions(type_, {"sparse", "diagonal", "permutation"});
}

AnyMatrix OctaveHeader::matrix(Input& input, std::span<const TextRow> rows) const {
    if (is_by_columns_) return matrix_by_columns(input, rows);
    if (rows_ != std::ssize(rows))
        input.fail(fmt::format("expected {} rows, but found {}", rows_.value_or(0), rows.size()));
    return matrix_from(input, {rows, 0}, 1);
}

}  // namespace francis::io
