// Which variable of a file is the matrix, by one rule for every format.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "io/input.hpp"

namespace francis::io {

struct Variable {
    std::string name;
    bool is_numbers = true;
    /// Without it, the variable counts as a matrix.
    std::optional<std::vector<Index>> shape{};
    /// Whether it is inside a struct or a cell array.
    bool is_nested = false;
};

/// Fails past a limit, which bounds the time that a file can take before any matrix is found in it.
void check_variable_count(const Input& input, std::size_t count);

/// The place of the variable that was asked for by name, or else of the only matrix. Numbers, vectors and
/// text beside that are skipped, with a note. Fails, naming the candidates, if there is no single one.
std::size_t choose_variable(Input& input, std::span<const Variable> variables);

}  // namespace francis::io
