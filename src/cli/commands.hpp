// The subcommands, with their arguments already parsed. Each returns the exit status.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "francis/options.hpp"
#include "francis/view.hpp"

namespace francis::cli {

constexpr int exit_done = 0;
constexpr int exit_failed = 1;
constexpr int exit_bad_input = 2;

enum class Command { schur, eigvals, eig, info };

/// In the order of the alternatives of `io::AnyMatrix`, as NumPy names them.
constexpr std::array<std::string_view, 4> type_names{"float32", "float64", "complex64", "complex128"};

struct Arguments {
    Command command = Command::info;
    std::optional<std::string> input;
    std::optional<Index> random_order;
    std::uint64_t seed = 0;
    std::optional<std::size_t> type;  ///< An index into `type_names`.

    std::optional<Region> region;
    std::vector<Index> positions;  ///< Selected eigenvalues, from 1.
    std::optional<Sort> sort;
    bool complex_form = false;

    std::optional<std::string> t_file;
    std::optional<std::string> q_file;
    std::optional<std::string> right_file;
    std::optional<std::string> left_file;
    std::optional<std::string> plot_file;
    Options options;
    bool check = false;
    bool json = false;
    bool quiet = false;
};

/// Returns an exit status instead if it has printed help or a usage error.
std::variant<Arguments, int> parse_arguments(int argc, char** argv);

int run_solver(const Arguments& arguments);
int run_info(bool json);

}  // namespace francis::cli
