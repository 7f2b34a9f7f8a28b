// Matrix files in any supported format.
#pragma once

#include <filesystem>
#include <span>
#include <stop_token>
#include <string>
#include <vector>

#include "io/any_matrix.hpp"
#include "io/input.hpp"

namespace francis::io {

/// A square, finite matrix from a file, or from standard input for "-". The content decides the format.
AnyMatrix read_matrix(const std::string& path);

/// The same, from an input that then has the notes, and whose wishes may name another shape. `path` matters
/// only for its extension.
AnyMatrix read_matrix(Input& input, const std::filesystem::path& path);

/// In any letter case.
bool has_extension(const std::filesystem::path& path, const char* extension);

/// Throws `InvalidInput` unless the extension names a format.
void check_matrix_name(const std::filesystem::path& path);

/// Throws `InvalidInput` if two paths are one file, or one cannot be written. That is better learnt before a
/// long solve.
void check_writable(std::span<const std::filesystem::path> paths);

/// If writing the outputs would replace `input`, gives it a second name first, and returns that.
std::optional<std::filesystem::path> keep_if_replaced(const std::filesystem::path& input,
                                                      std::span<const std::filesystem::path> outputs);

struct Output {
    std::filesystem::path path;
    std::variant<AnyView, std::string> content;  ///< A matrix, or text.
};

/// No file is replaced until all are complete.
void write_outputs(std::span<const Output> outputs, const std::stop_token& stop = {});

}  // namespace francis::io
