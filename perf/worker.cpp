// Times one solver on one input, in a process of its own, and prints the figures as JSON.
//
// Usage: francis-bench-worker KIND LIBRARY THREADS ORDER|FILE
#include <algorithm>
#include <cstdio>
#include <fstream>
#include <nlohmann/json.hpp>

#include "francis/francis.hpp"
#include "io/matrix_file.hpp"
#include "io/numbers.hpp"
#include "io/random_matrix.hpp"
#include "perf/contenders.hpp"
#include "runtime/stopwatch.hpp"

namespace francis::perf {
namespace {

constexpr Index warm_up_order = 300;

Matrix<double> load(const std::string& input, Index repeat) {
    if (const auto order = io::parse_count(input)) return io::random_matrix(*order, std::uint64_t(repeat));
    io::AnyMatrix matrix = io::read_matrix(input);
    if (auto* real = std::get_if<Matrix<double>>(&matrix)) return std::move(*real);
    throw Error(input + " is not a real double matrix");
}

/// Small solves are repeated, each on a new random matrix so that the branch predictor cannot learn it. The
/// count depends on the order alone, so every solver gets the same matrices.
Index repeats_for(Index n) {
    return std::clamp(Index{300'000'000} / (n * n * n), Index{1}, Index{101}) | 1;
}

double peak_bytes() {
    std::ifstream status("/proc/self/status");
    std::string word;
    while (status >> word && word != "VmHWM:") {
    }
    double kib = 0;
    status >> kib;
    return 1024 * kib;
}

bool is_quasi_triangular(const Matrix<double>& t) {
    for (Index j = 0; j < t.cols(); ++j) {
        if (j + 2 < t.cols() && t(j + 1, j) != 0 && t(j + 2, j + 1) != 0) return false;
        for (Index i = j + 2; i < t.rows(); ++i) {
            if (t(i, j) != 0) return false;
        }
    }
    return true;
}

BackwardErrors verify(const Matrix<double>& a, const Matrix<double>& t, const Matrix<double>& q) {
    // Between repeats, a second thread pool would disturb the solver's own.
    const BackwardErrors errors = backward_errors(a, t, q, {.threads = repeats_for(a.rows()) == 1 ? 0 : 1});
    if (!is_quasi_triangular(t)) throw Error("T is not quasi-triangular");
    if (!errors.within_limits()) {
        throw Error("the errors are over their limits: residual " + std::to_string(errors.residual) +
                    " eps, orthogonality " + std::to_string(errors.orthogonality) + " eps");
    }
    return errors;
}

Figures measure_once(Contender& contender, const std::string& input, Index repeat) {
    Matrix<double> t = load(input, repeat);
    Matrix<double> q;
    contender.prepare(t.rows(), q);
    const Stopwatch stopwatch;
    contender.solve(t, q);
    const double seconds = stopwatch.seconds();

    Figures figures = contender.figures();
    figures["seconds"] = seconds;
    figures["n"] = double(t.rows());
    // The input is loaded again only after this, so that it does not count against an in-place solver.
    figures["peak_bytes"] = peak_bytes();
    const BackwardErrors errors = verify(load(input, repeat), t, q);
    figures["residual_eps"] = errors.residual;
    figures["orthogonality_eps"] = errors.orthogonality;
    return figures;
}

Figures medians(const std::vector<Figures>& runs) {
    Figures result = runs.front();
    for (auto& [name, value] : result) {
        std::vector<double> values;
        values.reserve(runs.size());
        for (const Figures& run : runs) values.push_back(run.at(name));
        std::sort(values.begin(), values.end());
        value = values[values.size() / 2];
    }
    return result;
}

nlohmann::json measure(Contender& contender, const std::string& input) {
    // Loads the solver's code and starts its threads.
    Matrix<double> a = io::random_matrix(warm_up_order, 0);
    Matrix<double> q;
    contender.prepare(warm_up_order, q);
    contender.solve(a, q);

    std::vector<Figures> runs{measure_once(contender, input, 0)};
    const Index repeats = repeats_for(Index(runs[0]["n"]));
    for (Index repeat = 1; repeat < repeats; ++repeat) runs.push_back(measure_once(contender, input, repeat));
    return {{"figures", medians(runs)}, {"description", contender.description()}};
}

}  // namespace
}  // namespace francis::perf

int main(int argc, char** argv) {
    using namespace francis::perf;
    try {
        if (argc != 5) throw francis::Error("usage: francis-bench-worker KIND LIBRARY THREADS ORDER|FILE");
        std::puts(measure(*make_contender(argv[1], argv[2], std::stoi(argv[3])), argv[4]).dump().c_str());
        return 0;
    } catch (const std::exception& error) {
        std::fprintf(stderr, "francis-bench-worker: %s\n", error.what());
        return 1;
    }
}
