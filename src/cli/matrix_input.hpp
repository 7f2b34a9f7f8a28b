// The matrices that the flags name: those of files, or random ones.
#pragma once

#include "cli/flags.hpp"
#include "io/any_matrix.hpp"

namespace francis::cli {

/// The first matrix and the operands, with an empty one for a file that is not given, all in one type: that
/// of --type, or else the least that holds them. Prints what the readers skipped or assumed, and leaves that
/// in `notes`.
std::vector<io::AnyMatrix> load_inputs(const Arguments& arguments, io::Notes& notes);

/// The files among them.
std::vector<std::string> input_paths(const Arguments& arguments);

}  // namespace francis::cli
