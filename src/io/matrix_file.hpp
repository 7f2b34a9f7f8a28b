// Matrix files in any supported format.
#pragma once

#include <filesystem>
#include <span>
#include <stop_token>
#include <string>

#include "io/any_matrix.hpp"

namespace francis::io {

/// A square, finite matrix from a file, or from standard input for "-". The content decides the format.
AnyMatrix read_matrix(const std::string& path);

/// Throws `InvalidInput` unless each extension names a format, no two paths are one file, and each can be
/// written. That is better learnt before a long solve.
void check_writable(std::span<const std::filesystem::path> paths);

struct Output {
    std::filesystem::path path;
    AnyView matrix;
};

/// No file is replaced until all are complete.
void write_matrices(std::span<const Output> outputs, const std::stop_token& stop = {});

}  // namespace francis::io
