#include "io/text_row.hpp"

#include <algorithm>
#include <tuple>

#include "io/input.hpp"
#include "io/numbers.hpp"

namespace francis::io {
namespace {

char closer_of(char opener) {
    if (opener == '(') return ')';
    return opener == '[' ? ']' : opener;
}

/// The length of the token that `rest` starts with.
std::size_t token_length(std::string_view rest, Separator separator) {
    const char other = separator == Separator::blanks ? '\t' : char(separator);
    char closer = 0;
    std::size_t at = 0;
    for (; at < rest.size(); ++at) {
        const char c = rest[at];
        if (closer != 0) {
            if (c == closer) closer = 0;
        } else if (c == char(separator) || c == other) {
            break;
        } else if (c == '"' || c == '(' || c == '[') {
            closer = closer_of(c);
        }
    }
    return at;
}

/// Among blanks a sign that stands alone joins its neighbours, as in 1 + 2i.
std::size_t cell_length(std::string_view rest, Separator separator) {
    const std::size_t length = token_length(rest, separator);
    if (separator != Separator::blanks) return length;
    const std::string_view after = trimmed(rest.substr(length));
    if (!after.starts_with("+ ") && !after.starts_with("- ")) return length;
    const std::string_view last = trimmed(after.substr(1));
    return std::size_t(last.data() - rest.data()) + token_length(last, separator);
}

std::string_view unquoted(std::string_view cell) {
    cell = trimmed(cell);
    const bool is_quoted =
        cell.size() >= 2 && cell.front() == cell.back() && (cell.front() == '"' || cell.front() == '\'');
    return is_quoted ? trimmed(cell.substr(1, cell.size() - 2)) : cell;
}

std::vector<std::string_view> split(std::string_view text, Separator separator) {
    std::vector<std::string_view> cells;
    for (bool more = true; more;) {
        if (separator == Separator::blanks) text = trimmed(text);
        const std::size_t length = cell_length(text, separator);
        cells.push_back(unquoted(text.substr(0, length)));
        more = length < text.size();
        text.remove_prefix(more ? length + 1 : length);
    }
    while (!cells.empty() && cells.back().empty()) cells.pop_back();
    return cells;
}

}  // namespace

bool has_separator(std::string_view text, Separator separator) {
    return token_length(text, separator) < text.size();
}

TextRow::TextRow(long line_number, std::string_view text, std::optional<Separator> known)
    : line(line_number), whole_text(excerpt(trimmed(text))) {
    if (known) {
        read(text, *known);
    } else {
        read_with_best_separator(text);
    }
}

std::size_t TextRow::data_count() const {
    return std::size_t(std::ranges::count_if(forms_, [](Form form) { return form.kind < CellKind::word; }));
}

void TextRow::read(std::string_view text, Separator with) {
    const std::vector<std::string_view> cells = split(text, with);
    separator = with;
    indent = std::size_t(std::ranges::find_if_not(cells, &std::string_view::empty) - cells.begin());
    forms_.resize(cells.size() - indent);
    real_.resize(size());
    imag_.clear();
    first_fault_.reset();
    for (std::size_t k = 0; k < size(); ++k) {
        Cell cell = read_cell(cells[indent + k]);
        // Only where the comma marks decimals do programs separate with semicolons.
        if ((cell.marks & mark::comma) != 0 && with == Separator::semicolon)
            cell.marks |= mark::certain_comma;
        forms_[k] = {cell.kind, cell.marks};
        real_[k] = cell.value.real();
        if ((cell.marks & mark::complex) != 0) {
            imag_.resize(k);
            imag_.push_back(cell.value.imag());
        }
        if (k > 0 && !first_fault_ && !is_number(cell.kind)) first_fault_ = k;
    }
    if (size() > 0) first_text = excerpt(cells[indent]);
    if (first_fault_) fault_text = excerpt(cells[indent + *first_fault_]);
}

void TextRow::read_with_best_separator(std::string_view text) {
    Separator best = Separator::blanks;
    std::tuple<bool, bool, std::ptrdiff_t> best_score{false, false, -1};
    for (const auto candidate : {Separator::semicolon, Separator::tab, Separator::comma, Separator::blanks}) {
        if (candidate != Separator::blanks && !has_separator(text, candidate)) continue;
        read(text, candidate);
        if (size() == 0 || (is_numbers() && !has_label())) return;
        const std::tuple score{is_numbers(), candidate != Separator::blanks,
                               std::ranges::count_if(forms_, is_number, &Form::kind)};
        if (score > best_score) best = candidate;
        best_score = std::max(score, best_score);
    }
    read(text, best);
}

}  // namespace francis::io
