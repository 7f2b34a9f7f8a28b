// A row of names and a column of names are recognised by being text. Numbers are taken for names only if they
// count 0, 1, 2, ... or 1, 2, 3, ... or repeat along both edges, and only if that leaves a square.
#include "io/text_table.hpp"

#include <fmt/compile.h>
#include <fmt/format.h>

#include <algorithm>

#include "io/numbers.hpp"
#include "io/text_row.hpp"

namespace francis::io {
namespace {

using Values = std::vector<std::complex<double>>;

bool counts(const Values& values) {
    for (std::size_t k = 0; k < values.size(); ++k) {
        if (values[k] != values[0] + double(k)) return false;
    }
    return !values.empty() && (values[0] == 0.0 || values[0] == 1.0);
}

/// The cells of a row that is kept. A label, or an empty corner, stands before the values.
struct RowShape {
    std::size_t indent = 0;
    bool has_label = false;
    Index width = 0;

    bool operator==(const RowShape&) const = default;
};

class TableReader {
public:
    explicit TableReader(Input& input) : input_(input) {}

    AnyMatrix read() {
        while (const auto line = input_.next_line()) take(*line);
        if (first_ && rows_ == 0) start_body_with_first_row();
        if (rows_ == 0)
            input_.fail_at(0, "found no row of numbers; it is not a matrix as text, Matrix Market or .npy");
        check_decimal_marks();
        const auto [top, left] = find_margins();
        if (headings_ > 0)
            input_.note(fmt::format("skipped {} before the numbers",
                                    headings_ == 1
                                        ? first_heading_
                                        : fmt::format("{} and {} more", first_heading_, headings_ - 1)));
        if (shape_.has_label || left > 0) input_.note("skipped the first column, as row names");
        if (top > 0) input_.note(fmt::format("skipped line {}, as column names", first_.line));
        if (imag_.empty()) return to_matrix<double>(top, left);
        return to_matrix<std::complex<double>>(top, left);
    }

private:
    /// The first row of numbers is held back until the next shows whether it is a heading.
    struct FirstRow {
        long line = 0;
        std::string text;
        RowShape shape;
        Values values;
        bool is_complex = false;

        explicit operator bool() const { return line > 0; }
    };

    [[nodiscard]] RowShape shape_of_row() const {
        return {row_.indent, row_.has_label, Index(row_.values.size())};
    }

    void take(std::string_view line) {
        const std::string_view text = trimmed(line);
        if (text.starts_with('%') || (text.starts_with('#') && !starts_with_spreadsheet_error(text)))
            return take_comment(text);
        if (line.find('\0') != std::string_view::npos)
            input_.fail("binary data; it is not a matrix as text, Matrix Market or .npy");
        const bool is_settled = rows_ > 0 || (first_ && !first_.shape.has_label);
        if (is_settled) row_.parse(line, separator_);
        if (!is_settled || (rows_ == 0 && !row_.is_numbers() && counts(first_.values))) {
            const Separator found = row_.parse_any(line);
            if (!row_.is_empty()) separator_ = found;
        }
        if (row_.is_empty() || text.empty()) return;
        if (!row_.is_numbers()) return take_heading(text);
        if (rows_ == 0 && !settle_first_row(text)) return;
        require_same_shape();
        append(row_.values, row_.is_complex, input_.line());
        record_marks();
    }

    void take_comment(std::string_view text) const {
        const std::string lower = lower_case(text.substr(0, 80));
        if (lower.find("matrixmarket") < 3) input_.fail("the %%MatrixMarket line must be the first");
        const auto mentions = [&](const char* word) { return lower.find(word) != std::string::npos; };
        if (lower.starts_with("# type:") &&
            (mentions("sparse") || mentions("diagonal") || mentions("permutation") || mentions("range"))) {
            input_.fail("Octave did not store this matrix in full; save full(a)");
        }
    }

    void take_heading(std::string_view text) {
        if (rows_ == 0 && row_.is_heading() && (!first_ || first_.shape.has_label)) {
            if (first_) demote_first_row();
            has_empty_corner_ = row_.indent > 0;
            return skip(input_.line(), text);
        }
        const std::string_view cell = row_.cells[row_.first_fault];
        const std::size_t position = row_.indent + row_.first_fault + 1;
        input_.fail(cell.empty()
                        ? fmt::format("cell {} is empty", position)
                        : fmt::format("cell {} is {}, which is not a number", position, excerpt(cell)));
    }

    void skip(long line, std::string_view text) {
        last_heading_ = fmt::format("line {} ({})", line, excerpt(text));
        if (headings_++ == 0) first_heading_ = last_heading_;
    }

    void demote_first_row() {
        skip(first_.line, first_.text);
        first_ = {};
    }

    /// Returns whether the body has begun, and the current row is part of it.
    bool settle_first_row(std::string_view text) {
        const RowShape shape = shape_of_row();
        input_.check_memory(shape.width - 1, row_.is_complex ? 16 : 8);
        if (first_ && first_.shape == shape) {
            start_body_with_first_row();
            return true;
        }
        const bool is_title = first_ && first_.shape.has_label && first_.shape.width == 1 &&
                              (shape.width > 2 || !shape.has_label);
        if (is_title && shape.width != 1) demote_first_row();
        if (!first_) {
            first_ = {input_.line(), std::string(text.substr(0, 80)), shape, row_.values, row_.is_complex};
            if (!shape.has_label || shape.width > 1) record_marks();
            return false;
        }
        // Column names are one fewer than the cells below them, or have a corner before them.
        if (first_.shape.width + 1 != Index(row_.cells.size())) start_body_with_first_row();
        if (rows_ == 0) shape_ = shape;
        has_numeric_names_ = rows_ == 0;
        return true;
    }

    void start_body_with_first_row() {
        shape_ = first_.shape;
        append(first_.values, first_.is_complex, first_.line);
    }

    void require_same_shape() const {
        const RowShape shape = shape_of_row();
        if (shape == shape_) return;
        const long first = has_numeric_names_ ? body_line_ : first_.line;
        if (shape.indent != shape_.indent)
            input_.fail_at(shape.indent > shape_.indent ? input_.line() : first, "the first cell is empty");
        if (shape.has_label && !shape_.has_label)
            input_.fail(fmt::format("the first cell is {}, which is not a number", excerpt(row_.cells[0])));
        if (shape.has_label != shape_.has_label)
            input_.fail_at(first, fmt::format("the first cell is not a number, though it is one on line {}",
                                              input_.line()));
        input_.fail(fmt::format("expected {} numbers, as on line {}, but found {}", shape_.width, first,
                                shape.width));
    }

    void append(const Values& values, bool is_complex, long line) {
        if (rows_++ == 0) body_line_ = line;
        if (rows_ > shape_.width + 1)
            input_.fail(fmt::format("the matrix has {} columns and at least {} rows; it must be square",
                                    shape_.width, rows_));
        for (std::size_t k = 0; k < values.size(); ++k) {
            if (!is_finite(values[k]))
                input_.fail_at(line, fmt::format("number {} on the line is not finite", k + 1));
            if (is_complex || !imag_.empty()) {
                imag_.resize(real_.size());
                imag_.push_back(values[k].imag());
            }
            real_.push_back(values[k].real());
        }
    }

    void record_marks() {
        if (row_.marks.comma && comma_line_ == 0) comma_line_ = input_.line();
        if (row_.marks.pair && pair_line_ == 0) pair_line_ = input_.line();
        marks_.single |= row_.marks.single;
        marks_.point |= row_.marks.point;
        marks_.certain_comma |= row_.marks.certain_comma;
    }

    void check_decimal_marks() {
        if (pair_line_ != 0 && marks_.single)
            input_.fail_at(pair_line_,
                           "only some numbers are in brackets, which could mean complex or negative; save "
                           "them as 1+5i or -1.5");
        if (comma_line_ == 0) return;
        if (marks_.point)
            input_.fail_at(
                comma_line_,
                "a number has a comma, and others a point; save them without thousands separators");
        if (!marks_.certain_comma)
            input_.fail_at(
                comma_line_,
                "the commas in the numbers could mark decimals or thousands; save them with decimal points");
        input_.note("read commas as decimal marks");
    }

    [[nodiscard]] std::complex<double> at(Index i, Index j) const {
        const auto k = std::size_t(i * shape_.width + j);
        return {real_[k], imag_.empty() ? 0 : imag_[k]};
    }

    /// The rows at the top and the columns at the left that are names, among the numbers.
    std::pair<Index, Index> find_margins() {
        Values across;
        Values down;
        for (Index j = 0; j < shape_.width; ++j) across.push_back(at(0, j));
        for (Index i = 0; i < rows_; ++i) down.push_back(at(i, 0));
        if (has_numeric_names_) {
            const bool are_names = shape_.has_label || first_.values == down ||
                                   (counts(first_.values) && (counts(down) || first_.shape.indent > 0));
            if (!are_names)
                input_.fail_at(first_.line,
                               "it is unclear whether this line is column names or lacks its first number");
            input_.note(fmt::format("skipped line {}, as column names", first_.line));
        }
        const bool has_index = !shape_.has_label && shape_.indent == 0 &&
                               (has_numeric_names_ || has_empty_corner_ ||
                                (shape_.width == rows_ + 1 && rows_ > 1 && counts(down)));
        const Index left = has_index ? 1 : 0;
        const Index top = !has_numeric_names_ && rows_ == shape_.width + 1 && left == 0 && shape_.width > 1 &&
                                  counts(across)
                              ? 1
                              : 0;
        if (headings_ > 0 && rows_ - top < shape_.width - left)
            input_.fail(fmt::format("the matrix is {} x {} after skipping {}; it must be square", rows_ - top,
                                    shape_.width - left, last_heading_));
        input_.check_size(rows_ - top, shape_.width - left, imag_.empty() ? 8 : 16);
        return {top, left};
    }

    template <class T>
    [[nodiscard]] Matrix<T> to_matrix(Index top, Index left) const {
        Matrix<T> matrix(rows_ - top, rows_ - top);
        for (Index i = 0; i < matrix.rows(); ++i) {
            for (Index j = 0; j < matrix.cols(); ++j) {
                if constexpr (is_complex<T>) {
                    matrix(i, j) = at(top + i, left + j);
                } else {
                    matrix(i, j) = at(top + i, left + j).real();
                }
            }
        }
        return matrix;
    }

    Input& input_;
    TextRow row_;
    Separator separator_ = Separator::blanks;
    long headings_ = 0;
    std::string first_heading_;
    std::string last_heading_;
    /// The last heading starts with an empty cell, as it does above an index column.
    bool has_empty_corner_ = false;
    FirstRow first_;
    bool has_numeric_names_ = false;

    RowShape shape_;
    long body_line_ = 0;
    Index rows_ = 0;
    std::vector<double> real_;
    std::vector<double> imag_;  ///< Empty until an entry is complex.
    long comma_line_ = 0;
    long pair_line_ = 0;
    DecimalMarks marks_;
};

template <class T>
void write_rows(OutputFile& file, MatrixView<const T> m) {
    std::string text;
    for (Index i = 0; i < m.rows(); ++i) {
        text.clear();
        for (Index j = 0; j < m.cols(); ++j) {
            if (j > 0) text += ',';
            fmt::format_to(std::back_inserter(text), FMT_COMPILE("{}"), double{std::real(m(i, j))});
            if constexpr (is_complex<T>)
                fmt::format_to(std::back_inserter(text), "{:+}j", double{m(i, j).imag()});
        }
        file.write(text += '\n');
    }
}

}  // namespace

AnyMatrix read_text_table(Input& input) {
    return TableReader(input).read();
}

void write_csv(OutputFile& file, const AnyView& matrix) {
    std::visit([&](auto m) { write_rows(file, m); }, matrix);
}

}  // namespace francis::io
