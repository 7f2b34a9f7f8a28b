#include "cli/job.hpp"

#include <fmt/format.h>

#include <cstdio>
#include <set>

#include "cli/commands.hpp"
#include "cli/spectrum_plot.hpp"
#include "io/csv.hpp"
#include "platform/command/streams.hpp"

namespace francis::cli {
namespace {

void check_outputs(const Arguments& arguments, std::initializer_list<OptionalPath> files) {
    std::vector<std::filesystem::path> paths;
    for (const auto& path : files) {
        if (path) io::check_matrix_name(paths.emplace_back(*path));
    }
    if (arguments.plot_file && !io::has_extension(paths.emplace_back(*arguments.plot_file), ".svg")) {
        throw InvalidInput(fmt::format("the plot is SVG; end the name {} in .svg", *arguments.plot_file));
    }
    io::check_writable(paths);
}

std::optional<Selection> selection_for(const Arguments& arguments, Index n) {
    if (arguments.region) return *arguments.region;
    if (arguments.positions.empty()) return std::nullopt;
    Selection::Mask mask(std::size_t(n), false);
    for (const Index position : arguments.positions) {
        if (position > n) throw InvalidInput(fmt::format("--select names eigenvalue {}, of {}", position, n));
        mask[std::size_t(position - 1)] = true;
    }
    return mask;
}

/// The job ends before anything is printed, which erases its progress bar.
Report load_and_solve(const Arguments& arguments, const Solve& solve) {
    io::Notes notes;
    const std::vector<io::AnyMatrix> matrices = load_inputs(arguments, notes);
    Job job(arguments, matrices[0]);
    job.report.notes = notes;
    solve(job, matrices);
    return std::move(job.report);
}

void print_result(const Report& report, const Arguments& arguments) {
    if (arguments.json) return print(as_json(report));
    if (!report.answer) return print(eigenvalue_lines(report, arguments.homogeneous));
    if (report.answer->x)
        io::write_csv_lines(
            print, std::visit([](const auto& x) { return io::AnyView(view(x)); }, *report.answer->x));
}

/// Without the infinite eigenvalues of a pair, which have no place in the plane.
std::string plot_of(const Report& report, const std::string& source, bool has_circle) {
    std::vector<std::complex<double>> finite;
    std::ranges::copy_if(report.eigenvalues, std::back_inserter(finite), is_finite<std::complex<double>>);
    const auto first = report.eigenvalues.begin();
    const Index selected =
        std::count_if(first, first + report.selected.value_or(0), is_finite<std::complex<double>>);
    return spectrum_plot(finite, selected, source, has_circle);
}

}  // namespace

Job::Job(const Arguments& arguments, const io::AnyMatrix& a)
    : options(arguments.options), arguments_(arguments) {
    report.n = std::visit([](const auto& matrix) { return matrix.rows(); }, a);
    report.type = type_names.at(a.index());
    report.method = options.method;
    report.is_pair =
        arguments.takes_pair && (arguments.operands[0].path || arguments.operands[0].is_required);
    selection = selection_for(arguments, report.n);
    options.stop = interrupt_.token();
    if (!arguments.quiet && has_terminal()) {
        options.progress = [this](const Progress& now) { bar_.show(now); };
    }
}

void Job::write_outputs() {
    if (arguments_.plot_file) {
        const std::string source =
            std::filesystem::path(arguments_.input.value_or("a random matrix")).filename().string();
        const bool has_circle = arguments_.region == Region::inside_unit_circle ||
                                arguments_.region == Region::outside_unit_circle;
        outputs_.push_back(
            {*arguments_.plot_file, plot_of(report, source == "-" ? "standard input" : source, has_circle)});
    }
    keep_inputs();
    io::write_outputs(outputs_, options.stop);
    if (options.stop.stop_requested()) throw Cancelled("interrupted");
}

void Job::keep_inputs() {
    std::vector<std::filesystem::path> paths;
    paths.reserve(outputs_.size());
    for (const io::Output& output : outputs_) paths.push_back(output.path);
    const std::vector<std::string> inputs = input_paths(arguments_);
    for (const std::string& name : std::set(inputs.begin(), inputs.end())) {
        const auto kept = io::keep_if_replaced(name == "-" ? standard_input_path().string() : name, paths);
        if (!kept) continue;
        bar_.erase();
        fmt::print(stderr, "francis: an output replaces the input, which is kept as {}\n", kept->string());
    }
}

int run_job(const Arguments& arguments, std::initializer_list<OptionalPath> files, const Solve& solve) {
    check_outputs(arguments, files);
    const Report report = load_and_solve(arguments, solve);
    print_result(report, arguments);
    if (!arguments.quiet) std::fputs(summary(report).c_str(), stderr);
    if (report.is_pair && report.stats.singular)
        std::fputs(
            "francis: warning: the pair is singular: det(A - z B) is 0 for every z, so the eigenvalues may "
            "be arbitrary\n",
            stderr);
    std::fputs(check_lines(report).c_str(), stderr);
    if (report.shortfall) throw ReorderFailed(*report.shortfall);
    return passed(report) ? exit_done : exit_failed;
}

}  // namespace francis::cli
