// francis sylvester, lyapunov, riccati, sqrtm and logm.
#include "cli/commands.hpp"
#include "cli/job.hpp"
#include "francis/equations.hpp"
#include "storage/converted.hpp"

namespace francis::cli {
namespace {

struct EquationArguments : Arguments {
    OptionalPath x_file;
    OptionalPath gain_file;
    bool is_discrete = false;

    [[nodiscard]] TimeDomain time() const {
        return is_discrete ? TimeDomain::discrete : TimeDomain::continuous;
    }
};

CLI::App& add_function(CLI::App& app, EquationArguments& arguments, const std::string& name,
                       const std::string& help) {
    CLI::App& command = add_command(app, arguments, name, help);
    add_file(command, "--x", arguments.x_file, "X, in place of printing it,");
    command.add_flag("--residual", arguments.options.residual, "Print the relative residual");
    return command;
}

CLI::App& add_equation(CLI::App& app, EquationArguments& arguments, const std::string& name,
                       const std::string& help, const std::string& discrete_form) {
    CLI::App& command = add_function(app, arguments, name, help);
    command.add_flag("--condition", arguments.options.condition, "Print an estimate of the condition number");
    command.add_flag("--discrete", arguments.is_discrete, "Solve " + discrete_form);
    add_no_balance(command, arguments);
    return command;
}

template <class Result>
void deliver(const EquationArguments& arguments, Job& job, Result& result,
             const std::vector<std::complex<double>>& poles = {}) {
    job.add_output(arguments.x_file, result.x);
    job.finish(poles, result.stats);
    Answer& answer = job.report.answer.emplace(Answer{{}, result.residual, {}});
    if constexpr (requires { result.condition; }) answer.condition = result.condition;
    if (!arguments.x_file) answer.x = std::move(result.x);
}

/// The function of a real matrix is complex only if it must be.
template <class T>
void deliver_function(const EquationArguments& arguments, Job& job, FunctionValue<Complex<T>> value) {
    const Complex<T>* entries = value.x.data();
    const bool is_real = std::all_of(entries, entries + value.x.rows() * value.x.cols(),
                                     [](Complex<T> entry) { return entry.imag() == 0; });
    if (is_complex<T> || !is_real) return deliver(arguments, job, value);
    FunctionValue<T> real_value{converted<T>(value.x), value.residual, value.stats};
    deliver(arguments, job, real_value);
}

int run_sylvester(const EquationArguments& arguments) {
    return run_solver<3>(arguments, {arguments.x_file},
                         [&]<class T>(Job& job, const Matrix<T>& a, const Matrix<T>& b, const Matrix<T>& c) {
                             Solution<T> found =
                                 EquationSolver<T>(job.options).sylvester(arguments.time(), a, b, c);
                             deliver(arguments, job, found);
                         });
}

int run_lyapunov(const EquationArguments& arguments) {
    return run_solver<2>(
        arguments, {arguments.x_file}, [&]<class T>(Job& job, const Matrix<T>& a, const Matrix<T>& q) {
            Solution<T> found = EquationSolver<T>(job.options).lyapunov(arguments.time(), a, q);
            deliver(arguments, job, found);
        });
}

int run_riccati(const EquationArguments& arguments) {
    const auto solve = [&]<class T>(Job& job, const Matrix<T>& a, const auto&... others) {
        RiccatiSolution<T> found = EquationSolver<T>(job.options).riccati(arguments.time(), a, others...);
        job.add_output(arguments.gain_file, found.gain);
        deliver(arguments, job, found, {found.poles.begin(), found.poles.end()});
    };
    return run_solver<6>(arguments, {arguments.x_file, arguments.gain_file}, solve);
}

int run_function(const EquationArguments& arguments, bool is_root) {
    return run_solver(arguments, {arguments.x_file}, [&]<class T>(Job& job, const Matrix<T>& a) {
        deliver_function<T>(arguments, job,
                            is_root ? complex_sqrtm(a, job.options) : complex_logm(a, job.options));
    });
}

}  // namespace

Subcommand add_sylvester(CLI::App& app) {
    const auto arguments = std::make_shared<EquationArguments>();
    CLI::App& command =
        add_equation(app, *arguments, "sylvester", "Solve A X + X B = C", "A X B - X + C = 0");
    add_operand(command, *arguments, "b", "The matrix B", true);
    add_operand(command, *arguments, "c", "The right side C", true);
    arguments->operands.back().sized_by = {0, 1};
    return {&command, [arguments] { return run_sylvester(*arguments); }};
}

Subcommand add_lyapunov(CLI::App& app) {
    const auto arguments = std::make_shared<EquationArguments>();
    CLI::App& command =
        add_equation(app, *arguments, "lyapunov", "Solve A X + X A' = Q", "A X A' - X + Q = 0");
    add_operand(command, *arguments, "q", "The right side Q", true);
    return {&command, [arguments] { return run_lyapunov(*arguments); }};
}

Subcommand add_riccati(CLI::App& app) {
    constexpr std::pair<std::size_t, std::size_t> a_by_r{0, 3};
    const auto arguments = std::make_shared<EquationArguments>();
    CLI::App& command = add_equation(app, *arguments, "riccati",
                                     "Find the stabilising solution of A'X + X A - X B inv(R) B'X + Q = 0",
                                     "A'X A - X - A'X B inv(R + B'X B) B'X A + Q = 0");
    // Random weights would not be symmetric.
    for (const char* flag : {"--seed", "--random"}) command.remove_option(command.get_option(flag));
    command.get_option("input")->required();
    add_operand(command, *arguments, "b", "The inputs' matrix B", true);
    arguments->operands.back().sized_by = a_by_r;
    add_operand(command, *arguments, "q", "The states' weight Q", true);
    add_operand(command, *arguments, "r", "The inputs' weight R", true);
    add_named_operand(command, *arguments, "e", "The matrix E of a descriptor system");
    add_named_operand(command, *arguments, "s", "The cross weight S");
    arguments->operands.back().sized_by = a_by_r;
    add_file(command, "--gain", arguments->gain_file, "the regulator's gain");
    return {&command, [arguments] { return run_riccati(*arguments); }};
}

Subcommand add_sqrtm(CLI::App& app) {
    const auto arguments = std::make_shared<EquationArguments>();
    return {&add_function(app, *arguments, "sqrtm", "Find the principal square root X"),
            [arguments] { return run_function(*arguments, true); }};
}

Subcommand add_logm(CLI::App& app) {
    const auto arguments = std::make_shared<EquationArguments>();
    return {&add_function(app, *arguments, "logm", "Find the principal logarithm X"),
            [arguments] { return run_function(*arguments, false); }};
}

}  // namespace francis::cli
