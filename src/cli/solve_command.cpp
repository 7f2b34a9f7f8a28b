// The schur, eigvals and eig subcommands.
#include <fmt/format.h>

#include <cstdio>

#include "cli/commands.hpp"
#include "cli/interrupt.hpp"
#include "cli/progress_bar.hpp"
#include "cli/report.hpp"
#include "cli/spectrum_plot.hpp"
#include "dense/converted.hpp"
#include "francis/francis.hpp"
#include "io/matrix_file.hpp"
#include "io/memory_limit.hpp"
#include "io/random_matrix.hpp"

namespace francis::cli {
namespace {

io::AnyMatrix read_file(const std::string& path) {
    std::vector<std::string> notes;
    io::AnyMatrix matrix = io::read_matrix(path, &notes);
    for (const std::string& note : notes) fmt::print(stderr, "francis: {}\n", note);
    return matrix;
}

template <class T>
Matrix<T> load_as(const Arguments& arguments) {
    if (!arguments.input) {
        if (!arguments.random_order)
            throw InvalidInput("no input: give a file, - for standard input, or --random N");
        if (const auto shortfall = io::memory_shortfall(*arguments.random_order, sizeof(T)))
            throw InvalidInput(*shortfall);
        return io::random_matrix<T>(*arguments.random_order, arguments.seed);
    }
    const auto convert = [&]<class Stored>(const Matrix<Stored>& stored) {
        if (is_complex<Stored> && !is_complex<T>) {
            throw InvalidInput(*arguments.input + ": the matrix is complex, and --type names a real type");
        }
        Matrix<T> a = converted<T>(stored);
        if (std::all_of(a.data(), a.data() + a.rows() * a.cols(), is_finite<T>)) return a;
        throw InvalidInput(*arguments.input + ": an entry is too large for single precision");
    };
    return std::visit(convert, read_file(*arguments.input));
}

io::AnyMatrix load_input(const Arguments& arguments) {
    if (arguments.input && !arguments.type) return read_file(*arguments.input);
    const std::string_view type = arguments.type ? type_names.at(*arguments.type) : "float64";
    if (type == "float32") return load_as<float>(arguments);
    if (type == "float64") return load_as<double>(arguments);
    if (type == "complex64") return load_as<std::complex<float>>(arguments);
    return load_as<std::complex<double>>(arguments);
}

void check_outputs(const Arguments& arguments) {
    std::vector<std::filesystem::path> paths;
    for (const auto& path : {arguments.t_file, arguments.q_file, arguments.right_file, arguments.left_file}) {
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

/// One run, from the matrix to the files.
class Job {
public:
    Job(const Arguments& arguments, const io::AnyMatrix& a)
        : arguments_(arguments), options_(arguments.options) {
        report_.n = std::visit([](const auto& matrix) { return matrix.rows(); }, a);
        report_.type = type_names.at(a.index());
        report_.method = options_.method;
        selection_ = selection_for(arguments, report_.n);
        options_.stop = interrupt_.token();
        if (!arguments.quiet && ProgressBar::has_terminal()) {
            options_.progress = [this](const Progress& now) { bar_.show(now); };
        }
    }

    template <class T>
    Report run(const Matrix<T>& a) {
        if (arguments_.command == Command::schur) {
            decompose(a);
        } else if (arguments_.command == Command::eig || arguments_.check) {
            find_pairs(a);
        } else {
            Solver<T> solver(options_);
            const auto eigenvalues = solver.eigvals(a);
            finish(eigenvalues, solver.stats());
        }
        return report_;
    }

private:
    template <class T>
    void decompose(const Matrix<T>& a) {
        Schur<T> result = schur(a, options_);
        if constexpr (!is_complex<T>) {
            if (arguments_.complex_form) return finish_schur(converted<Complex<T>>(a), complex_schur(result));
        }
        finish_schur(a, std::move(result));
    }

    template <class T>
    void finish_schur(const Matrix<T>& a, Schur<T> result) {
        try {
            if (selection_) report_.selected = reorder(result, *selection_, options_);
            if (arguments_.sort) reorder(result, *arguments_.sort, options_);
        } catch (const ReorderFailed& failure) {
            report_.shortfall = failure.what();
        }
        if (arguments_.check) report_.checks = checks_of(backward_errors(a, result, options_));
        add_output(arguments_.t_file, result.t);
        add_output(arguments_.q_file, result.q);
        finish(result.eigenvalues, result.stats);
    }

    /// Eigenvalues can only be checked through their vectors.
    template <class T>
    void find_pairs(const Matrix<T>& a) {
        options_.left = arguments_.left_file.has_value();
        options_.select = selection_.value_or(Selection{});
        const Eigenpairs<T> pairs = eig(a, options_);
        if (arguments_.check) report_.checks = checks_of(backward_errors(a, pairs, options_), options_.left);
        if (options_.condition) report_.condition.emplace(pairs.condition.begin(), pairs.condition.end());
        if (selection_) report_.selected = std::ssize(pairs.eigenvalues);
        add_output(arguments_.right_file, pairs.right);
        add_output(arguments_.left_file, pairs.left);
        finish(pairs.eigenvalues, pairs.stats);
    }

    template <class T>
    void add_output(const std::optional<std::string>& path, const Matrix<T>& matrix) {
        if (path) outputs_.push_back({*path, view(matrix)});
    }

    template <class Eigenvalues>
    void finish(const Eigenvalues& eigenvalues, const Statistics& stats) {
        report_.eigenvalues.assign(eigenvalues.begin(), eigenvalues.end());
        report_.stats = stats;
        if (arguments_.plot_file) {
            const std::string source =
                std::filesystem::path(arguments_.input.value_or("a random matrix")).filename();
            outputs_.push_back(
                {*arguments_.plot_file, spectrum_plot(report_.eigenvalues, report_.selected.value_or(0),
                                                      source == "-" ? "standard input" : source)});
        }
        io::write_outputs(outputs_, options_.stop);
        if (options_.stop.stop_requested()) throw Cancelled("interrupted");
    }

    const Arguments& arguments_;
    Interrupt interrupt_;
    ProgressBar bar_;
    Options options_;
    std::optional<Selection> selection_;
    std::vector<io::Output> outputs_;
    Report report_;
};

Report solve(const Arguments& arguments) {
    const io::AnyMatrix a = load_input(arguments);
    Job job(arguments, a);
    return std::visit([&](const auto& matrix) { return job.run(matrix); }, a);
}

}  // namespace

int run_solver(const Arguments& arguments) {
    check_outputs(arguments);
    const Report report = solve(arguments);
    print(arguments.json ? as_json(report) : eigenvalue_lines(report));
    if (!arguments.quiet) std::fputs(summary(report).c_str(), stderr);
    std::fputs(check_lines(report).c_str(), stderr);
    if (report.shortfall) throw ReorderFailed(*report.shortfall);
    return passed(report) ? exit_done : exit_failed;
}

}  // namespace francis::cli
