// First the lines become rows of cells, in a section for each matrix of the file. Then one section is chosen,
// and its rows become the matrix.
#include "io/text_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/bracketed_rows.hpp"
#include "io/numbers.hpp"
#include "io/octave_header.hpp"
#include "io/text_table.hpp"
#include "io/variables.hpp"

namespace francis::io {
namespace {

/// This bounds what an endless stream can take.
constexpr std::size_t most_headings = 1000;
/// So does this, for the variables that are passed over. A row takes as long as that many numbers.
constexpr double most_passed_numbers = 2e8;
constexpr std::size_t numbers_per_row = 20;

struct Section {
    /// Without a name in the file, its place among those with data.
    std::string name = "1";
    bool is_named = false;
    bool is_bracketed = false;
    OctaveHeader octave{};
    std::optional<double> scale{};
    std::optional<Separator> separator{};
    /// Empty if it cannot be the matrix that is read.
    std::vector<TextRow> rows{};
    std::size_t widest = 0;
    bool has_data = false;
};

/// Rows without a name might be a stray part of the matrix, so they never pass for a number or a vector.
std::optional<std::vector<Index>> shape_of(const Section& section) {
    if (const auto size = section.octave.stated_size()) return std::vector{size->rows, size->cols};
    if (section.octave.is_range()) return std::vector<Index>{};
    if (!section.is_named || section.rows.empty()) return std::nullopt;
    if (section.octave.is_by_columns()) return OctaveHeader::shape_by_columns(section.rows.front());
    return std::vector{Index(section.rows.size()), Index(section.widest)};
}

/// The two sides of "A = ...", or of a prompt's "Out[1]: ...".
std::pair<std::string_view, std::string_view> split_assignment(std::string_view text) {
    constexpr std::size_t longest_name = 100;
    const std::size_t sign = text.substr(0, longest_name).find_first_of("=:");
    const std::string_view name = trimmed(text.substr(0, sign));
    const auto is_of_name = [](char c) {
        return is_letter(c) || is_digit(c) || std::string_view("_.[]/").find(c) != nowhere;
    };
    const bool is_name =
        sign != nowhere && !name.empty() && is_letter(name[0]) && std::ranges::all_of(name, is_of_name);
    if (!is_name || (text[sign] == ':' && !name.starts_with("Out["))) return {{}, text};
    return {name, trimmed(text.substr(sign + 1))};
}

/// A quote inside a cell, as in 3" pipe, opens nothing.
bool ends_inside_quotes(std::string_view line) {
    bool is_inside = false;
    for (std::size_t at = line.find('"'); at != nowhere; at = line.find('"', at + 1))
        is_inside = !is_inside && (at == 0 || std::string_view(",;\t\"").find(line[at - 1]) != nowhere);
    return is_inside;
}

/// MATLAB and Octave print a common factor above a matrix, as 1.0e+03 *.
std::optional<double> scale_in(std::string_view text) {
    constexpr std::string_view in_words = "Common scale factor is";
    if (text.starts_with(in_words)) return parse_real(trimmed(text.substr(in_words.size())));
    return text.ends_with('*') ? parse_real(trimmed(text.substr(0, text.size() - 1))) : std::nullopt;
}

class TextReader {
public:
    explicit TextReader(Input& input) : input_(input) {}

    AnyMatrix read() {
        while (const auto line = input_.next_line()) take(*line);
        const Section& section = chosen_section();
        if (section.octave.is_not_full())
            input_.fail_at(0, "Octave did not store this matrix in full; save full(a)");
        if (section.is_bracketed || section.octave.has_size()) input_.refuse_margins();
        if (const auto size = section.octave.stated_size())
            input_.check_size(size->rows, size->cols, sizeof(double));
        if (section.octave.has_size()) return section.octave.matrix(input_, section.rows);
        if (section.scale)
            input_.note(fmt::format("multiplied the numbers by the factor above them, {}", *section.scale));
        const TableBody body = section.is_bracketed
                                   ? TableBody{section.rows, 0}
                                   : find_body(input_, section.rows, input_.wishes().margins);
        return matrix_from(input_, body, section.scale.value_or(1));
    }

private:
    void take(std::string_view line) {
        const std::string_view text = trimmed(line);
        if (text.empty() || text.starts_with("```")) return;
        if (text.starts_with('%') || (text.starts_with('#') && !starts_with_spreadsheet_error(text)))
            return take_comment(text);
        if (current().octave.has_no_numbers()) return;
        refuse_shortened(input_, text);
        if (line.find('\0') != nowhere) input_.fail("binary data, in no format that francis knows");
        const auto [name, value] = split_assignment(text);
        if (const auto start = bracketed_start(value)) return take_bracketed(name, *start);
        if (!name.empty() && value.empty()) return begin_section(name);
        if (const auto scale = scale_in(text); scale && !current().has_data && !current().scale) {
            current().scale = scale;
            return;
        }
        // What follows a matrix in brackets is never more of its rows.
        if (current().is_bracketed) begin_section({});
        const long first_line = input_.line();
        add_row({first_line, with_quotes_closed(line), current().separator});
    }

    /// A spreadsheet saves a name that has a line break as a quoted cell on several lines.
    std::string with_quotes_closed(std::string_view line) {
        std::string row(line);
        const long first_line = input_.line();
        for (bool is_open = ends_inside_quotes(row); is_open;) {
            const auto next = input_.next_line();
            if (!next) input_.fail_at(first_line, "a quoted cell begins here, and never ends");
            row.append(" ").append(*next);
            is_open = std::ranges::count(*next, '"') % 2 == 0;
        }
        return row;
    }

    void take_comment(std::string_view text) {
        if (lower_case(text.substr(0, 80)).find("matrixmarket") < 3)
            input_.fail("the %%MatrixMarket line must be the first");
        if (text.starts_with("# name:")) begin_section(trimmed(text.substr(7)));
        current().octave.take(text);
    }

    void take_bracketed(std::string_view name, std::string_view start) {
        // Rows that each have brackets, with none around them all, are one matrix.
        const bool may_continue = name.empty() && current().is_bracketed && last_had_one_row_;
        if (!may_continue && (!name.empty() || current().has_data || !current().rows.empty()))
            begin_section(name);
        current().is_bracketed = true;
        long count = 0;
        read_bracketed_rows(input_, start, [&](TextRow row) {
            if (++count > 1 && may_continue) input_.fail("a second matrix begins here");
            add_row(std::move(row));
        });
        last_had_one_row_ = count == 1;
    }

    void begin_section(std::string_view name) {
        check_variable_count(input_, sections_.size());
        place_ += current().has_data ? 1 : 0;
        sections_.push_back(
            {.name = name.empty() ? std::to_string(place_) : std::string(name), .is_named = !name.empty()});
    }

    void add_row(TextRow row) {
        if (row.size() == 0) return;
        input_.count_numbers(row.data_count());
        Section& section = current();
        // A row with a label may yet be a title, and a later row knows better.
        if (row.is_numbers() && row.size() > 1 && (!row.has_label() || section.has_data))
            section.separator = row.separator;
        section.has_data = section.has_data || section.is_bracketed || !is_heading(row);
        if (!is_wanted()) return pass_over(row);
        if (row.is_numbers()) input_.check_memory(Index(row.size()) - 1, sizeof(double));
        section.widest = std::max(section.widest, row.size());
        section.rows.push_back(std::move(row));
        if (section.octave.is_by_columns()) {
            input_.check_memory(Index(std::sqrt(double(section.rows.size()))), sizeof(TextRow) / 2);
        } else if (section.rows.size() >
                   section.widest + most_headings + std::size_t(input_.wishes().size.value_or(Size{}).rows)) {
            input_.fail(fmt::format("the matrix has {} columns and at least {} rows; it must be {}",
                                    section.widest, section.rows.size(), input_.wanted_shape()));
        }
    }

    /// Whether the rows that are being read can be the matrix.
    [[nodiscard]] bool is_wanted() const {
        const Section& section = sections_.back();
        const auto& name = input_.wishes().name;
        const auto size = section.octave.stated_size();
        return (!name || *name == section.name) && !section.octave.is_not_full() &&
               (!size || input_.wants_shape(*size));
    }

    void pass_over(const TextRow& row) {
        passed_numbers_ += double(std::max(row.size(), numbers_per_row));
        if (!is_stream_ || passed_numbers_ <= most_passed_numbers) return;
        input_.fail(fmt::format(
            "through gzip or a pipe, the variables that are not read may have {:g} million numbers, or {:g} "
            "million rows; give a plain file",
            most_passed_numbers / 1e6, most_passed_numbers / numbers_per_row / 1e6));
    }

    const Section& chosen_section() {
        // A name and one number is a title, unless there is nothing else.
        if (std::ranges::none_of(sections_, &Section::has_data) && !current().rows.empty())
            current().has_data = current().rows.back().is_numbers();
        if (std::ranges::none_of(sections_, &Section::has_data))
            input_.fail_at(0, "found no row of numbers, and no format that francis knows");
        std::vector<const Section*> listed;
        std::vector<Variable> variables;
        for (const Section& section : sections_) {
            if (!section.has_data) note_headings(input_, section.rows);
            if (!section.has_data && !section.octave.has_no_numbers()) continue;
            listed.push_back(&section);
            variables.push_back({section.name, section.has_data, shape_of(section)});
        }
        return *listed[choose_variable(input_, variables)];
    }

    Section& current() { return sections_.back(); }

    Input& input_;
    std::vector<Section> sections_{1};
    bool is_stream_ = !input_.plain_file();
    double passed_numbers_ = 0;
    long place_ = 1;
    bool last_had_one_row_ = false;
};

}  // namespace

AnyMatrix read_text_file(Input& input) {
    return TextReader(input).read();
}

}  // namespace francis::io
