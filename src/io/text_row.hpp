// One row of text, cut into cells.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/cell.hpp"

namespace francis::io {

/// What stands between cells. `blanks` is any run of spaces and tabs.
enum class Separator : char { semicolon = ';', tab = '\t', comma = ',', blanks = ' ' };

/// It keeps 10 bytes for a real cell, and of the text only what a message may quote.
class TextRow {
public:
    /// Quotes and brackets hold a cell together. With no separator given, it takes the one that makes the
    /// most sense of the text.
    TextRow(long line_number, std::string_view text, std::optional<Separator> known);

    /// Without the empty cells at either end.
    [[nodiscard]] std::size_t size() const { return forms_.size(); }
    [[nodiscard]] CellKind kind(std::size_t k) const { return forms_[k].kind; }
    [[nodiscard]] std::uint8_t marks(std::size_t k) const { return forms_[k].marks; }
    [[nodiscard]] std::complex<double> value(std::size_t k) const {
        return {real_[k], k < imag_.size() ? imag_[k] : 0};
    }

    /// The first cell after the first that is not a number, or `size()`.
    [[nodiscard]] std::size_t first_fault() const { return first_fault_.value_or(size()); }
    /// How many cells are numbers, or could have been meant as such.
    [[nodiscard]] std::size_t data_count() const;
    [[nodiscard]] bool has_label() const { return size() > 0 && !is_number(kind(0)); }
    /// Whether it is numbers alone, after at most a label.
    [[nodiscard]] bool is_numbers() const { return size() > (has_label() ? 1 : 0) && !first_fault_; }

    long line;
    Separator separator = Separator::blanks;
    std::size_t indent = 0;  ///< Empty cells before the first.
    /// Excerpts, in quotes.
    std::string whole_text, first_text, fault_text;

private:
    struct Form {
        CellKind kind;
        std::uint8_t marks;
    };

    void read(std::string_view text, Separator with);
    void read_with_best_separator(std::string_view text);

    std::vector<Form> forms_;
    std::vector<double> real_;
    std::vector<double> imag_;  ///< Up to the last complex cell.
    std::optional<std::size_t> first_fault_;
};

bool has_separator(std::string_view text, Separator separator);

}  // namespace francis::io
