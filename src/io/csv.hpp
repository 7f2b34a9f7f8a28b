// Writing CSV. It is read as any other text is.
#pragma once

#include <functional>

#include "io/any_matrix.hpp"
#include "platform/command/output_file.hpp"

namespace francis::io {

/// Commas, no header, and complex entries as 1+2j.
void write_csv(OutputFile& file, const AnyView& matrix);

/// The same, to anywhere.
void write_csv_lines(const std::function<void(std::string_view)>& write, const AnyView& matrix);

}  // namespace francis::io
