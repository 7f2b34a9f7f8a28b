#include "io/matrix_market.hpp"

#include <fmt/compile.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>

#include "io/numbers.hpp"

namespace francis::io {
namespace {

enum class Layout { coordinate, array };
enum class Field { real, complex, pattern };
enum class Symmetry { general, symmetric, skew, hermitian };

struct Header {
    Layout layout;
    Field field;
    Symmetry symmetry;
};

/// The first few words of a line, and how many it has in all.
struct Words {
    std::array<std::string_view, 5> word{};
    std::size_t count = 0;

    explicit Words(std::string_view line) {
        const auto is_blank = [](char c) { return c == ' ' || c == '\t'; };
        for (const char* at = line.begin();
             (at = std::find_if_not(at, line.end(), is_blank)) != line.end();) {
            const char* end = std::find_if(at, line.end(), is_blank);
            if (count < word.size()) word[count] = {at, end};
            ++count;
            at = end;
        }
    }
};

template <class Value>
Value keyword(const Input& input, std::string_view what, std::string_view word,
              std::initializer_list<std::pair<std::string_view, Value>> choices) {
    std::string known;
    for (const auto& [spelling, value] : choices) {
        if (lower_case(word) == spelling) return value;
        known += fmt::format("{}{}", known.empty() ? "" : ", ", spelling);
    }
    input.fail(fmt::format("the {} is {}; it must be one of: {}", what, excerpt(word), known));
}

/// The next line that is neither blank nor a comment.
std::optional<Words> next_data(Input& input) {
    while (const auto line = input.next_line()) {
        const Words words(*line);
        if (words.count > 0 && !words.word[0].starts_with('%')) return words;
    }
    return std::nullopt;
}

Header read_banner(Input& input) {
    Words banner("");
    while (banner.count == 0) {
        const auto line = input.next_line();
        if (!line) input.fail("the file has no %%MatrixMarket line");
        banner = Words(*line);
    }
    if (banner.count < 5 || lower_case(banner.word[1]) != "matrix") {
        input.fail("expected '%%MatrixMarket matrix LAYOUT FIELD SYMMETRY'");
    }
    if (banner.count > 5) input.note_skipped("the words after the fifth on the %%MatrixMarket line");
    const Header header{
        keyword<Layout>(input, "layout", banner.word[2],
                        {{"coordinate", Layout::coordinate}, {"array", Layout::array}}),
        keyword<Field>(input, "field", banner.word[3],
                       {{"real", Field::real},
                        {"double", Field::real},
                        {"integer", Field::real},
                        {"unsigned-integer", Field::real},
                        {"complex", Field::complex},
                        {"pattern", Field::pattern}}),
        keyword<Symmetry>(input, "symmetry", banner.word[4],
                          {{"general", Symmetry::general},
                           {"symmetric", Symmetry::symmetric},
                           {"skew-symmetric", Symmetry::skew},
                           {"hermitian", Symmetry::hermitian}}),
    };
    if (header.layout == Layout::array && header.field == Field::pattern) {
        input.fail("a pattern must have the coordinate layout");
    }
    return header;
}

template <class T>
class BodyReader {
public:
    BodyReader(Input& input, Header header) : input_(input), header_(header) {}

    Matrix<T> read() {
        read_size();
        if (header_.layout == Layout::array) {
            read_array();
        } else {
            read_coordinates();
        }
        if (next_data(input_)) input_.fail(fmt::format("the file goes on after its {} entries", declared_));
        return std::move(matrix_);
    }

private:
    void read_size() {
        const bool is_array = header_.layout == Layout::array;
        const auto words = next_data(input_);
        if (!words) input_.fail("the file ends before the size of the matrix");
        const auto rows = parse_count(words->word[0]);
        const auto cols = parse_count(words->word[1]);
        const auto entries = is_array ? 0 : parse_count(words->word[2]);
        if (!rows || !cols || !entries || words->count != (is_array ? 2 : 3)) {
            input_.fail(fmt::format("expected the size, as 'ROWS COLUMNS{}'", is_array ? "" : " ENTRIES"));
        }
        input_.check_size(*rows, *cols, sizeof(T));
        if (*rows != *cols && header_.symmetry != Symmetry::general)
            input_.fail("only a square matrix can have a symmetry; declare 'general'");
        matrix_ = Matrix<T>(*rows, *cols);
        declared_ = *entries;
        for (Index j = 0; is_array && j < *cols; ++j) declared_ += *rows - first_stored_row(j);
    }

    [[nodiscard]] Index first_stored_row(Index j) const {
        if (header_.symmetry == Symmetry::general) return 0;
        return header_.symmetry == Symmetry::skew ? j + 1 : j;
    }

    void read_array() {
        for (Index j = 0; j < matrix_.cols(); ++j) {
            for (Index i = first_stored_row(j); i < matrix_.rows(); ++i) {
                const T value = value_of(next_entry(0), 0);
                matrix_(i, j) = -T{};  // Unlike +0, adding to this keeps the sign of a zero.
                add(i, j, value);
            }
        }
    }

    void read_coordinates() {
        bool below = false;
        bool above = false;
        while (seen_ < declared_) {
            const Words words = next_entry(2);
            const Index i = index_of(words.word[0], "row", matrix_.rows());
            const Index j = index_of(words.word[1], "column", matrix_.cols());
            below |= i > j;
            above |= i < j;
            if (below && above && header_.symmetry != Symmetry::general) {
                input_.fail(
                    "entries on both sides of the diagonal; store one triangle, or declare 'general'");
            }
            add(i, j, value_of(words, 2));
        }
    }

    Words next_entry(std::size_t indices) {
        const auto words = next_data(input_);
        if (!words) input_.fail(fmt::format("the file ends after {} of its {} entries", seen_, declared_));
        const std::size_t expected = indices + (header_.field == Field::pattern ? 0 : is_complex<T> ? 2 : 1);
        if (words->count != expected) {
            input_.fail(fmt::format("expected {} on the line, but found {}",
                                    expected == 1 ? "1 number" : fmt::format("{} numbers", expected),
                                    words->count));
        }
        ++seen_;
        input_.count_numbers(expected);
        return *words;
    }

    [[nodiscard]] Index index_of(std::string_view word, std::string_view what, Index count) const {
        const auto index = parse_count(word);
        if (!index || *index < 1 || *index > count) {
            input_.fail(fmt::format("the {} is {}; it must be from 1 to {}", what, excerpt(word), count));
        }
        return *index - 1;
    }

    [[nodiscard]] double number_of(std::string_view word) const {
        const auto number = parse_real(word);
        if (!number) input_.fail(fmt::format("{} is not a number", excerpt(word)));
        return *number;
    }

    [[nodiscard]] T value_of(const Words& words, std::size_t first) const {
        if (header_.field == Field::pattern) return 1;
        if constexpr (is_complex<T>) {
            return {number_of(words.word[first]), number_of(words.word[first + 1])};
        } else {
            return number_of(words.word[first]);
        }
    }

    [[nodiscard]] T mirror_of(T value) const {
        if constexpr (is_complex<T>) {
            if (header_.symmetry == Symmetry::hermitian) return std::conj(value);
        }
        return header_.symmetry == Symmetry::skew ? -value : value;
    }

    void add(Index i, Index j, T value) {
        const T total = matrix_(i, j) += value;
        if (!is_finite(total)) {
            input_.fail(fmt::format("the entry in row {}, column {} is not finite", i + 1, j + 1));
        }
        if (header_.symmetry == Symmetry::general) return;
        if (i == j && mirror_of(value) != value) {
            input_.fail(header_.symmetry == Symmetry::skew
                            ? "a skew-symmetric matrix has zeros on its diagonal"
                            : "a Hermitian matrix has a real diagonal");
        }
        if (i != j) matrix_(j, i) = mirror_of(total);
    }

    Input& input_;
    Header header_;
    Matrix<T> matrix_;
    Index declared_ = 0;
    Index seen_ = 0;
};

template <class T>
void write_array(OutputFile& file, MatrixView<const T> m) {
    file.write(fmt::format("%%MatrixMarket matrix array {} general\n{} {}\n",
                           is_complex<T> ? "complex" : "real", m.rows(), m.cols()));
    std::string text;
    for (Index j = 0; j < m.cols(); ++j) {
        text.clear();
        for (Index i = 0; i < m.rows(); ++i) {
            // As doubles, because that is how every reader takes them.
            fmt::format_to(std::back_inserter(text), FMT_COMPILE("{}"), double{std::real(m(i, j))});
            if constexpr (is_complex<T>)
                fmt::format_to(std::back_inserter(text), " {}", double{m(i, j).imag()});
            text += '\n';
        }
        file.write(text);
    }
}

}  // namespace

bool starts_like_matrix_market(Input& input) {
    std::string_view start = input.peek(256);
    start.remove_prefix(std::min(start.size(), start.find_first_not_of(" \t\r\n%")));
    return lower_case(start).starts_with("matrixmarket");
}

AnyMatrix read_matrix_market(Input& input) {
    const Header header = read_banner(input);
    if (header.field == Field::complex) return BodyReader<std::complex<double>>(input, header).read();
    return BodyReader<double>(input, header).read();
}

void write_matrix_market(OutputFile& file, const AnyView& matrix) {
    std::visit([&](auto m) { write_array(file, m); }, matrix);
}

}  // namespace francis::io
