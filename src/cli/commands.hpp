// The subcommands. Each has a file that declares its flags and does its work.
#pragma once

#include <CLI/CLI.hpp>
#include <array>
#include <functional>

namespace francis::cli {

constexpr int exit_done = 0;
constexpr int exit_failed = 1;
constexpr int exit_bad_input = 2;

struct Subcommand {
    CLI::App* parser;
    /// Once the parser has run. Returns the exit status.
    std::function<int()> run;
};

using AddSubcommand = Subcommand(CLI::App& app);

AddSubcommand add_schur, add_eigvals, add_eig, add_qz, add_sylvester, add_lyapunov, add_riccati, add_sqrtm,
    add_logm, add_info;

/// In the order of the help.
constexpr std::array subcommands{add_schur,    add_eigvals, add_eig,   add_qz,   add_sylvester,
                                 add_lyapunov, add_riccati, add_sqrtm, add_logm, add_info};

}  // namespace francis::cli
