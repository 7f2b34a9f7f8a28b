// What the command prints about a solve.
#pragma once

#include <complex>
#include <optional>
#include <string>
#include <vector>

#include "francis/check.hpp"
#include "francis/options.hpp"
#include "francis/pencil.hpp"
#include "io/any_matrix.hpp"
#include "io/input.hpp"

namespace francis::cli {

/// One backward error, in units of epsilon.
struct Check {
    std::string_view name;
    std::string_view formula;
    double error;
    double limit;
};

/// Of an equation or a function.
struct Answer {
    /// Unless it goes to a file.
    std::optional<io::AnyMatrix> x;
    std::optional<double> residual;
    std::optional<double> condition;
};

struct Report {
    Index n = 0;
    std::string_view type;
    Method method = Method::tuned;
    std::vector<std::complex<double>> eigenvalues;
    /// A pair has its eigenvalues as alpha and beta too.
    bool is_pair = false;
    std::vector<GeneralisedEigenvalue<double>> quotients;
    std::optional<std::vector<double>> condition;
    std::optional<Index> selected;
    /// With it, the eigenvalues are the poles of a regulator, if there are any.
    std::optional<Answer> answer;
    Statistics stats;
    io::Notes notes;
    std::vector<Check> checks;
    /// Why the results, though valid, are not in the order asked for.
    std::optional<std::string> shortfall;

    void add(std::complex<double> eigenvalue) { eigenvalues.push_back(eigenvalue); }

    template <class T>
    void add(const GeneralisedEigenvalue<T>& eigenvalue) {
        quotients.push_back({eigenvalue.alpha, eigenvalue.beta});
        add(quotients.back().value());
    }
};

std::vector<Check> checks_of(const BackwardErrors& errors);
std::vector<Check> checks_of(const PencilErrors& errors);
std::vector<Check> checks_of(const PairErrors& errors, bool with_left, bool is_pair);
bool passed(const Report& report);

std::string eigenvalue_lines(const Report& report, bool homogeneous);
std::string as_json(const Report& report);
std::string summary(const Report& report);
std::string check_lines(const Report& report);

/// Throws `WriteError` if standard output does not take all of it.
void print(std::string_view text);

}  // namespace francis::cli
