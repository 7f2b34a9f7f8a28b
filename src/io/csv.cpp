#include "io/csv.hpp"

#include <fmt/compile.h>
#include <fmt/format.h>

namespace francis::io {
namespace {

template <class T>
void write_rows(const std::function<void(std::string_view)>& write, MatrixView<const T> m) {
    std::string text;
    for (Index i = 0; i < m.rows(); ++i) {
        text.clear();
        for (Index j = 0; j < m.cols(); ++j) {
            if (j > 0) text += ',';
            fmt::format_to(std::back_inserter(text), FMT_COMPILE("{}"), double{std::real(m(i, j))});
            if constexpr (is_complex<T>)
                fmt::format_to(std::back_inserter(text), "{:+}j", double{m(i, j).imag()});
        }
        write(text += '\n');
    }
}

}  // namespace

void write_csv_lines(const std::function<void(std::string_view)>& write, const AnyView& matrix) {
    std::visit([&](auto m) { write_rows(write, m); }, matrix);
}

void write_csv(OutputFile& file, const AnyView& matrix) {
    write_csv_lines([&](std::string_view line) { file.write(line); }, matrix);
}

}  // namespace francis::io
