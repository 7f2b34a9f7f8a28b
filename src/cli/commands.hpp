// The subcommands, with their arguments already parsed. Each returns the exit status.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "francis/options.hpp"
#include "francis/view.hpp"

namespace francis::cli {

constexpr int exit_done = 0;
constexpr int exit_failed = 1;
constexpr int exit_bad_input = 2;

struct SchurArguments {
    std::optional<std::string> input;
    std::optional<Index> random_order;
    std::uint64_t seed = 0;
    std::optional<std::string> t_file;
    std::optional<std::string> q_file;
    Options options;
    bool check = false;
    bool json = false;
    bool quiet = false;
};

int run_schur(const SchurArguments& arguments);
int run_info(bool json);

}  // namespace francis::cli
