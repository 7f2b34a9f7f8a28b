// Matrices as plain text, as NumPy, MATLAB, Octave, R, pandas and spreadsheets write them.
#pragma once

#include "io/any_matrix.hpp"
#include "io/input.hpp"
#include "io/output_file.hpp"

namespace francis::io {

/// Leaves a note on the input for whatever it skips.
AnyMatrix read_text_table(Input& input);

/// Commas, no header, and complex entries as 1+2j.
void write_csv(OutputFile& file, const AnyView& matrix);

}  // namespace francis::io
