#include <CLI/CLI.hpp>
#include <csignal>
#include <cstdio>

#include "cli/commands.hpp"
#include "cli/interrupt.hpp"
#include "francis/error.hpp"
#include "io/numbers.hpp"

namespace francis::cli {
namespace {

/// CLI11 alone would read "010" as octal and "-1" as a huge unsigned number.
CLI::Validator whole_number(Index least, Index most = std::numeric_limits<Index>::max()) {
    const auto normalise = [least, most](std::string& text) -> std::string {
        const auto value = io::parse_count(text);
        if (!value || *value < least || *value > most) {
            return "'" + text + "' is not a whole number from " + std::to_string(least) + " to " +
                   std::to_string(most);
        }
        text = std::to_string(*value);
        return "";
    };
    return {normalise, ""};
}

void add_input_options(CLI::App& command, SchurArguments& arguments) {
    auto* input =
        command.add_option("input", arguments.input, "A Matrix Market or .npy file, or - for standard input");
    auto* random =
        command.add_option("--random", arguments.random_order, "Use an N x N matrix, uniform on [-0.5, 0.5)");
    input->type_name("FILE");
    random->type_name("N")->transform(whole_number(1))->excludes(input);
    command.add_option("--seed", arguments.seed, "The seed for --random (default 0)")
        ->type_name("S")
        ->transform(whole_number(0))
        ->needs(random);
}

void add_solver_options(CLI::App& command, Options& options) {
    command.add_option("--threads", options.threads, "The most threads to use (default 0: every core)")
        ->type_name("N")
        ->transform(whole_number(0, std::numeric_limits<int>::max()));
    command.add_flag_callback(
        "--pin", [&] { options.pinning = Pinning::on; }, "Pin each thread to a core");
    command
        .add_flag_callback(
            "--no-pin", [&] { options.pinning = Pinning::off; }, "Do not pin threads")
        ->excludes("--pin");
    command.add_flag_callback(
        "--reference", [&] { options.method = Method::reference; }, "Use the scalar reference algorithm");
    command.add_flag_callback(
        "--paper", [&] { options.method = Method::paper; },
        "Use the reference without its safeguards, as the paper prints it");
    command
        .add_option("--max-iterations", options.max_iterations,
                    "The QR iteration limit (default 0: 30 max(n, 10))")
        ->type_name("N")
        ->transform(whole_number(0));
}

void add_output_options(CLI::App& command, SchurArguments& arguments) {
    command.add_option("--t", arguments.t_file, "Write T to a .mtx or .npy file")->type_name("FILE");
    command.add_option("--q", arguments.q_file, "Write Q to a .mtx or .npy file")->type_name("FILE");
    command.add_flag("--check", arguments.check,
                     "Print both backward errors, and fail if one is over its limit");
    command.add_flag("--json", arguments.json, "Print one JSON object in place of the eigenvalues");
    command.add_flag("--quiet", arguments.quiet, "Print no summary and no progress bar");
}

int run(int argc, char** argv) {
    CLI::App app("The Schur decomposition A = Q T Q' of a dense nonsymmetric matrix.", "francis");
    app.set_version_flag("--version", "francis " + std::string(version()));
    app.require_subcommand(0, 1);

    SchurArguments arguments;
    CLI::App& schur = *app.add_subcommand("schur", "Decompose a matrix and print its eigenvalues");
    add_input_options(schur, arguments);
    add_output_options(schur, arguments);
    add_solver_options(schur, arguments.options);

    bool info_as_json = false;
    CLI::App& info = *app.add_subcommand("info", "Show the instruction set, cores, caches and pinning plan");
    info.add_flag("--json", info_as_json, "Print one JSON object");

    try {
        app.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
        return app.exit(error) == 0 ? exit_done : exit_bad_input;
    }
    if (schur) return run_schur(arguments);
    if (info) return run_info(info_as_json);
    std::fputs(app.help().c_str(), stderr);
    return exit_bad_input;
}

int report_failure(const char* cause, int status) {
    std::fprintf(stderr, "francis: %s\n", cause);
    return status;
}

}  // namespace
}  // namespace francis::cli

int main(int argc, char** argv) {
    using namespace francis::cli;
    // A file size limit should fail a write, which cleans up, and not kill the process.
    std::signal(SIGXFSZ, SIG_IGN);
    try {
        return run(argc, argv);
    } catch (const francis::Cancelled&) {
        report_failure("interrupted", exit_failed);
        Interrupt::end_process();
    } catch (const francis::InvalidInput& error) {
        return report_failure(error.what(), exit_bad_input);
    } catch (const std::exception& error) {
        return report_failure(error.what(), exit_failed);
    }
}
