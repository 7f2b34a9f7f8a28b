#include "cli/flags.hpp"

#include <map>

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

template <class Value>
using Choices = std::map<std::string, Value>;

template <class Value>
CLI::Option* add_choice(CLI::App& command, const std::string& flag, std::optional<Value>& target,
                        const Choices<Value>& choices, const std::string& help) {
    const auto store = [&target, choices](const std::string& word) { target = choices.at(word); };
    return command.add_option_function<std::string>(flag, store, help)
        ->type_name("")
        ->check(CLI::IsMember(choices));
}

void add_statement(CLI::App& command, const std::string& name, std::optional<bool>& target,
                   const std::string& claim) {
    auto* yes = command
                    .add_flag_callback(
                        "--" + name, [&] { target = true; }, "The table's " + claim)
                    ->needs("input");
    command
        .add_flag_callback(
            "--no-" + name, [&] { target = false; }, "It is not")
        ->needs("input")
        ->excludes(yes);
}

void add_input_options(CLI::App& command, Arguments& arguments) {
    auto* input = command.add_option(
        "input", arguments.input, "A Matrix Market, .npy, .npz, .mat or text file, or - for standard input");
    auto* random =
        command.add_option("--random", arguments.random_order, "Use an N x N matrix, uniform on [-0.5, 0.5)");
    input->type_name("FILE");
    random->type_name("N")->transform(whole_number(1))->excludes(input);
    command.add_option("--name", arguments.wishes.name, "Which matrix of the file to read")
        ->type_name("NAME")
        ->needs(input);
    add_statement(command, "header", arguments.wishes.margins.header, "first row is column names");
    add_statement(command, "index", arguments.wishes.margins.index, "first column is row names");
    command.add_option("--seed", arguments.seed, "The seed for --random (default 0)")
        ->type_name("S")
        ->transform(whole_number(0))
        ->needs(random);
    const Choices<std::size_t> types{{"float32", 0}, {"float64", 1}, {"complex64", 2}, {"complex128", 3}};
    add_choice(command, "--type", arguments.type, types, "Solve in this type (default: the input's)");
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
                    "The QR iteration limit (default 0: 60 max(n, 10))")
        ->type_name("N")
        ->transform(whole_number(0));
}

void add_output_options(CLI::App& command, Arguments& arguments) {
    command.add_flag("--json", arguments.json, "Print one JSON object in place of the result");
    command.add_flag("--quiet", arguments.quiet, "Print no summary and no progress bar");
}

CLI::Option* add_operand_as(CLI::App& command, Arguments& arguments, const std::string& flag,
                            const std::string& letter, const std::string& help, bool is_required) {
    Operand& operand = arguments.operands.emplace_back(Operand{{}, {}, is_required});
    CLI::Option* file = command.add_option(flag, operand.path, help)->type_name("FILE");
    command.add_option("--name-" + letter, operand.name, "Which matrix of that file to read")
        ->type_name("NAME")
        ->needs(file);
    return file;
}

void parse_selection(const std::string& text, Arguments& arguments) {
    const Choices<Region> regions{{"lhp", Region::left_half_plane},
                                  {"rhp", Region::right_half_plane},
                                  {"iuc", Region::inside_unit_circle},
                                  {"ouc", Region::outside_unit_circle}};
    if (regions.contains(text)) {
        arguments.region = regions.at(text);
        return;
    }
    std::istringstream list(text + ',');
    for (std::string word; std::getline(list, word, ',');) {
        arguments.positions.push_back(io::parse_count(word).value_or(0));
        if (arguments.positions.back() > 0) continue;
        throw CLI::ValidationError("--select",
                                   "'" + text + "' is not lhp, rhp, iuc, ouc or positions such as 1,4,5");
    }
}

}  // namespace

CLI::App& add_command(CLI::App& app, Arguments& arguments, const std::string& name, const std::string& help) {
    CLI::App& command = *app.add_subcommand(name, help);
    add_input_options(command, arguments);
    add_output_options(command, arguments);
    add_solver_options(command, arguments.options);
    return command;
}

CLI::App& add_solver(CLI::App& app, Arguments& arguments, const std::string& name, const std::string& help) {
    CLI::App& command = add_command(app, arguments, name, help);
    command.add_option("--plot", arguments.plot_file, "Draw the eigenvalues in the complex plane")
        ->type_name("FILE.svg");
    command.add_flag("--check", arguments.check,
                     "Print the backward errors, and fail if one is over its limit");
    return command;
}

CLI::Option* add_operand(CLI::App& command, Arguments& arguments, const std::string& letter,
                         const std::string& help, bool is_required) {
    return add_operand_as(command, arguments, "input-" + letter, letter, help, is_required);
}

void add_named_operand(CLI::App& command, Arguments& arguments, const std::string& letter,
                       const std::string& help) {
    add_operand_as(command, arguments, "--" + letter, letter, help, false);
}

void add_second_of_pair(CLI::App& command, Arguments& arguments, bool is_required) {
    arguments.takes_pair = true;
    CLI::Option* file = add_operand(command, arguments, "b", "The matrix B of A v = z B v", is_required);
    CLI::Option* flag =
        command.add_flag("--homogeneous", arguments.homogeneous, "Print each eigenvalue as alpha and beta");
    if (!is_required) flag->needs(file);
}

void add_file(CLI::App& command, const std::string& flag, OptionalPath& path, const std::string& what) {
    command.add_option(flag, path, "Write " + what + " to a .mtx, .npy or .csv file")->type_name("FILE");
}

void add_no_balance(CLI::App& command, Arguments& arguments) {
    command.add_flag_callback(
        "--no-balance", [&] { arguments.options.balance = false; }, "Do not scale rows and columns");
}

CLI::Option* add_selection(CLI::App& command, Arguments& arguments, const std::string& help) {
    const auto store = [&arguments](const std::string& text) { parse_selection(text, arguments); };
    return command
        .add_option_function<std::string>("--select", store,
                                          help + ": lhp, rhp, iuc, ouc, or positions such as 1,4,5")
        ->type_name("WHICH");
}

CLI::Option* add_sort(CLI::App& command, Arguments& arguments) {
    const Choices<Sort> sorts{{"real", Sort::real_ascending},
                              {"real-descending", Sort::real_descending},
                              {"modulus", Sort::modulus_ascending},
                              {"modulus-descending", Sort::modulus_descending}};
    return add_choice(command, "--sort", arguments.sort, sorts, "Sort the eigenvalues");
}

}  // namespace francis::cli
