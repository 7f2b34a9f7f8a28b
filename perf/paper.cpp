// The experiments of the paper. It prints a line of JSON for each measurement, which paper.py sums up.
//
// Usage: francis-paper LARGEST_ORDER LARGEST_ORDER_FOR_THE_REFERENCE PERCENT_OF_THE_PAPERS_SAMPLES
#include <cstdio>
#include <random>
#include <string>

#include "dense/householder.hpp"
#include "francis/francis.hpp"
#include "reference/algorithms.hpp"

namespace francis::perf {
namespace {

enum class Entries { uniform, normal };

const char* label(Entries entries) {
    return entries == Entries::uniform ? "U(-0.5, 0.5)" : "N(0, 1)";
}

const char* label(Method method) {
    return std::array{"tuned", "reference", "paper"}.at(std::size_t(method));
}

Matrix<double> draw(Entries entries, Index rows, Index cols) {
    std::mt19937_64 generator{std::uint64_t(rows)};
    std::uniform_real_distribution<double> uniform(-0.5, 0.5);
    std::normal_distribution<double> normal;
    Matrix<double> a(rows, cols);
    std::generate_n(a.data(), rows * cols,
                    [&] { return entries == Entries::uniform ? uniform(generator) : normal(generator); });
    return a;
}

/// Sections 4.1 and 4.2. For an orthogonal Q, ‖QᵀAQ − T‖ is ‖A − QTQᵀ‖.
void measure_one_size(Entries entries, Method method, Index n) {
    Matrix<double> a = draw(entries, n, n);
    const Schur<double> result = schur(a, {.method = method});
    const BackwardErrors errors = backward_errors(a, result);
    if (!errors.within_limits()) throw Error("a result is over its error limits");
    const double norm = std::sqrt(square_norm(ColumnView<double>{a.data(), n, n, n}));
    std::printf(R"({"experiment": "size", "entries": "%s", "method": "%s", "n": %ld, "seconds": %g, )"
                R"("double_shifts": %ld, "orthogonality": %g, "residual": %g})"
                "\n",
                label(entries), label(method), n, result.stats.seconds.total, result.stats.shifts / 2,
                errors.orthogonality * epsilon_of<double>, errors.residual * epsilon_of<double> * norm);
}

void print_convergence(Entries entries, const std::string& method, Index n, Index count, Index failures,
                       const Statistics& stats) {
    std::printf(R"({"experiment": "convergence", "entries": "%s", "method": "%s", "n": %ld, "count": %ld, )"
                R"("failures": %ld, "seconds": %g, "double_shifts": %ld})"
                "\n",
                label(entries), method.c_str(), n, count, failures, stats.seconds.total, stats.shifts / 2);
}

/// Section 4.3. A result over its error limits counts as a failure too.
void count_failures(Entries entries, Index n, Index count) {
    const Matrix<double> all = draw(entries, n, n * count);
    const auto a = column_major_stack(all.data(), count, n);
    for (const Method method : {Method::tuned, Method::reference}) {
        const batch::Schur<double> r = batch::schur(a, {.method = method});
        Index failures = 0;
        for (Index k = 0; k < count; ++k)
            failures += backward_errors(a[k], r.t[k], r.q[k]).within_limits() ? 0 : 1;
        print_convergence(entries, label(method) + std::string(", as a batch"), n, count, failures,
                          r.report.stats);
    }
    Solver<double> solver;
    Statistics totals;
    Index failures = 0;
    for (Index k = 0; k < count; ++k) {
        try {
            const Stopwatch stopwatch;
            const Schur<double> result = solver.schur(a[k]);
            totals.seconds.total += stopwatch.seconds();
            totals.shifts += result.stats.shifts;
            failures += backward_errors(a[k], result).within_limits() ? 0 : 1;
        } catch (const NoConvergence&) {
            ++failures;
        }
    }
    print_convergence(entries, "tuned, one by one", n, count, failures, totals);
}

/// What section 3 advises against: it spans the rank-one matrix, and then subtracts it.
class RankOneHouseholder {
public:
    explicit RankOneHouseholder(std::span<double> x) : p_(x) {}

    void apply_left(MatrixView<double> a) const {
        const double* v = p_.v().data();
        std::vector<double> entries(std::size_t(a.rows() * a.cols()));
        const MatrixView<double> rank_one = column_major(entries.data(), a.rows(), a.cols());
        for (Index j = 0; j < a.cols(); ++j) {
            double dot = 0;
            for (Index i = 0; i < a.rows(); ++i) dot += v[i] * a(i, j);
            for (Index i = 0; i < a.rows(); ++i) rank_one(i, j) = v[i] * (dot * p_.factor());
        }
        for (Index j = 0; j < a.cols(); ++j) {
            for (Index i = 0; i < a.rows(); ++i) a(i, j) -= rank_one(i, j);
        }
    }

    void apply_right(MatrixView<double> a) const { apply_left(a.transposed()); }

private:
    reference::Householder<double> p_;
};

template <class P>
double time_whole_process(const Matrix<double>& a) {
    Matrix<double> t = a;
    Matrix<double> q(a.rows(), a.rows());
    const Options options;
    Statistics stats;
    Monitor monitor(options, stats, a.rows());
    const Stopwatch stopwatch;
    reference::reduce<double, P>(t, q, reference::Safeguards::off, monitor);
    reference::Iteration<double, P>(t, q, reference::Safeguards::on).run(monitor);
    const double seconds = stopwatch.seconds();
    if (!backward_errors(a, t, q).within_limits()) throw Error("a result is over its error limits");
    return seconds;
}

void compare_updates(Index n) {
    const Matrix<double> a = draw(Entries::uniform, n, n);
    std::printf(R"({"experiment": "updates", "n": %ld, "in_place": %g, "rank_one": %g})"
                "\n",
                n, time_whole_process<reference::Householder<double>>(a),
                time_whole_process<RankOneHouseholder>(a));
}

/// Section 4.3 again. -1 sweeps is no convergence within a million.
void solve_matrix_3(double epsilon, Method method) {
    const Matrix<double> a{{0, 1, 0, 0}, {1, 0, epsilon, 0}, {0, -epsilon, 0, 1}, {0, 0, 1, 0}};
    std::int64_t sweeps = -1;
    try {
        const Schur<double> result = schur(a, {.method = method, .max_iterations = 1'000'000});
        sweeps = result.stats.sweeps;
        if (method != Method::paper && !backward_errors(a, result).within_limits())
            throw Error("matrix (3) is not solved");
    } catch (const NoConvergence&) {  // NOLINT(bugprone-empty-catch): -1 says so
    }
    std::printf(R"({"experiment": "matrix_3", "epsilon": %g, "method": "%s", "sweeps": %ld})"
                "\n",
                epsilon, label(method), sweeps);
}

void run(Index largest, Index largest_for_reference, Index percent) {
    for (const Entries entries : {Entries::uniform, Entries::normal}) {
        for (Index n = 125; n <= largest; n *= 2) measure_one_size(entries, Method::tuned, n);
        for (Index n = 125; n <= largest_for_reference; n *= 2)
            measure_one_size(entries, Method::reference, n);
        count_failures(entries, 4, 4000 * percent);
        count_failures(entries, 100, 100 * percent);
    }
    compare_updates(std::min(largest_for_reference, Index{1000}));
    for (const double epsilon : {10.0, 2.5, 1.0, 0.1, 1e-2, 1e-4, 1e-8}) {
        for (const Method method : {Method::paper, Method::reference, Method::tuned})
            solve_matrix_3(epsilon, method);
    }
}

}  // namespace
}  // namespace francis::perf

int main(int argc, char** argv) {
    try {
        if (argc != 4) throw francis::Error("usage: francis-paper LARGEST LARGEST_FOR_THE_REFERENCE PERCENT");
        francis::perf::run(std::stol(argv[1]), std::stol(argv[2]), std::stol(argv[3]));
        return 0;
    } catch (const std::exception& error) {
        std::fprintf(stderr, "francis-paper: %s\n", error.what());
        return 1;
    }
}
