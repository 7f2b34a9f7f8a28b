// What the command prints about a solve.
#pragma once

#include <complex>
#include <optional>
#include <string>
#include <vector>

#include "francis/check.hpp"
#include "francis/options.hpp"

namespace francis::cli {

struct Report {
    std::string type;  ///< As NumPy names it.
    Method method;
    std::vector<std::complex<double>> eigenvalues;
    Statistics stats;
    std::optional<BackwardErrors> errors;
};

std::string eigenvalue_lines(const Report& report);
std::string as_json(const Report& report);
std::string summary(const Report& report);
std::string check_lines(const BackwardErrors& errors);

/// Throws `WriteError` if standard output does not take all of it.
void print(std::string_view text);

}  // namespace francis::cli
