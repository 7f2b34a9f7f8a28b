// The flags that several subcommands share.
#pragma once

#include <CLI/CLI.hpp>
#include <array>
#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "francis/options.hpp"
#include "io/input.hpp"

namespace francis::cli {

/// In the order of the alternatives of `io::AnyMatrix`, as NumPy names them.
constexpr std::array<std::string_view, 4> type_names{"float32", "float64", "complex64", "complex128"};

using OptionalPath = std::optional<std::string>;

/// A matrix after the first.
struct Operand {
    OptionalPath path;
    std::optional<std::string> name;  ///< Which matrix of that file to read.
    bool is_required = false;         ///< If so, --random makes one too.
    /// Unless it is square: the places, among all the matrices, of the two whose orders are its size.
    std::optional<std::pair<std::size_t, std::size_t>> sized_by{};
};

/// A subcommand derives from it to add its own.
struct Arguments {
    OptionalPath input;
    io::Wishes wishes;
    std::deque<Operand> operands;
    bool takes_pair = false;  ///< Whether the first operand is the B of a pair.
    std::optional<Index> random_order;
    std::uint64_t seed = 0;
    std::optional<std::size_t> type;  ///< An index into `type_names`.

    std::optional<Region> region;
    std::vector<Index> positions;  ///< Selected eigenvalues, from 1.
    std::optional<Sort> sort;

    OptionalPath plot_file;
    Options options;
    bool check = false;
    bool homogeneous = false;
    bool json = false;
    bool quiet = false;
};

/// A subcommand with the flags for the input, the report and the library's options.
CLI::App& add_command(CLI::App& app, Arguments& arguments, const std::string& name, const std::string& help);
/// The same for one that finds eigenvalues, which can also be plotted and checked.
CLI::App& add_solver(CLI::App& app, Arguments& arguments, const std::string& name, const std::string& help);

/// A further file after those so far, and the flag --name-`letter`.
CLI::Option* add_operand(CLI::App& command, Arguments& arguments, const std::string& letter,
                         const std::string& help, bool is_required);
/// The same for a file that is optional, and is given as --`letter`.
void add_named_operand(CLI::App& command, Arguments& arguments, const std::string& letter,
                       const std::string& help);
/// The matrix B of a pair, and the flag for its eigenvalues.
void add_second_of_pair(CLI::App& command, Arguments& arguments, bool is_required);
void add_file(CLI::App& command, const std::string& flag, OptionalPath& path, const std::string& what);
void add_no_balance(CLI::App& command, Arguments& arguments);
CLI::Option* add_selection(CLI::App& command, Arguments& arguments, const std::string& help);
CLI::Option* add_sort(CLI::App& command, Arguments& arguments);

}  // namespace francis::cli
