#include <cstdio>

#include "cli/commands.hpp"
#include "cli/interrupt.hpp"
#include "cli/progress_bar.hpp"
#include "cli/report.hpp"
#include "francis/francis.hpp"
#include "io/input.hpp"
#include "io/matrix_file.hpp"
#include "io/random_matrix.hpp"

namespace francis::cli {
namespace {

io::AnyMatrix load_input(const SchurArguments& arguments) {
    if (arguments.input) return io::read_matrix(*arguments.input);
    if (!arguments.random_order)
        throw InvalidInput("no input: give a file, - for standard input, or --random N");
    if (const auto shortfall = io::memory_shortfall(*arguments.random_order, sizeof(double))) {
        throw InvalidInput(*shortfall);
    }
    return io::random_matrix(*arguments.random_order, arguments.seed);
}

void check_outputs(const SchurArguments& arguments) {
    std::vector<std::filesystem::path> paths;
    if (arguments.t_file) paths.emplace_back(*arguments.t_file);
    if (arguments.q_file) paths.emplace_back(*arguments.q_file);
    io::check_writable(paths);
}

template <class T>
Schur<T> solve(const Matrix<T>& a, Options options, bool quiet) {
    ProgressBar bar;
    if (!quiet && ProgressBar::has_terminal()) options.progress = [&](const Progress& now) { bar.show(now); };
    return schur(a, options);
}

template <class T>
Report solve_and_save(const Matrix<T>& a, const SchurArguments& arguments) {
    const Interrupt interrupt;
    Options options = arguments.options;
    options.stop = interrupt.token();
    const auto [t, q, eigenvalues, stats] = solve(a, options, arguments.quiet);

    Report report{.type = sizeof(T) == sizeof(float) ? "float32" : "float64",
                  .method = options.method,
                  .eigenvalues = {eigenvalues.begin(), eigenvalues.end()},
                  .stats = stats,
                  .errors = std::nullopt};
    if (arguments.check) report.errors = backward_errors(a, t, q, options);

    std::vector<io::Output> outputs;
    if (arguments.t_file) outputs.push_back({*arguments.t_file, view(t)});
    if (arguments.q_file) outputs.push_back({*arguments.q_file, view(q)});
    io::write_matrices(outputs, options.stop);
    if (options.stop.stop_requested()) throw Cancelled("interrupted");
    return report;
}

template <class T>
Report solve_and_save(const Matrix<std::complex<T>>& /*a*/, const SchurArguments& arguments) {
    throw InvalidInput(arguments.input.value_or("") +
                       ": the matrix is complex, and francis solves real ones only");
}

}  // namespace

int run_schur(const SchurArguments& arguments) {
    check_outputs(arguments);
    const Report report =
        std::visit([&](const auto& a) { return solve_and_save(a, arguments); }, load_input(arguments));
    print(arguments.json ? as_json(report) : eigenvalue_lines(report));
    if (!arguments.quiet) std::fputs(summary(report).c_str(), stderr);
    if (!report.errors) return exit_done;
    std::fputs(check_lines(*report.errors).c_str(), stderr);
    return report.errors->within_limits() ? exit_done : exit_failed;
}

}  // namespace francis::cli
