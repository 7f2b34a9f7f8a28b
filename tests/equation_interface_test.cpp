// The equations and functions as a program meets them: storage, bad input, threads, progress and
// cancellation.
#include <Eigen/Core>
#include <thread>

#include "tests/support/plain_algebra.hpp"

namespace francis::test {
namespace {

using Call = std::function<Statistics(const Options&)>;

/// One of each kind, at order n.
std::vector<Call> every_call(Index n) {
    const Matrix<double> a = random_matrix(n, 1);
    const Matrix<double> one = converted<double>(identity_matrix(n));
    return {[=](const Options& options) { return solve_sylvester(a, a, one, options).stats; },
            [=](const Options& options) { return solve_discrete_lyapunov(a, one, options).stats; },
            [=](const Options& options) { return solve_riccati(a, one, one, one, options).stats; },
            [=](const Options& options) { return complex_sqrtm(a, options).stats; },
            [=](const Options& options) { return complex_logm(a, options).stats; }};
}

TEST(EquationInterface, TakesEigensMatricesExpressionsAndAnyLayout) {
    const Matrix<double> a = random_matrix(7, 1);
    const Matrix<double> b = random_matrix(3, 2);
    const Matrix<double> c(view(a).block(0, 0, 7, 3));
    using ByRows = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
    const ByRows by_rows = Eigen::MatrixXd::Map(a.data(), 7, 7);
    const auto [x, residual, condition, stats] =
        solve_sylvester(by_rows, Eigen::MatrixXd::Map(b.data(), 3, 3) * 1.0, by_rows.leftCols(3));
    EXPECT_TRUE(same_bits(x, solve_sylvester(a, b, c).x));
    EXPECT_FALSE(residual || condition);
    const MatrixView<const double> backwards(&a(6, 6), 7, 7, -1, -7);
    EXPECT_TRUE(same_bits(complex_logm(backwards).x, complex_logm(Matrix<double>(backwards)).x));
}

TEST(EquationInterface, EmptyOperandsGiveEmptyResults) {
    const Matrix<double> none;
    const Matrix<double> one{{1}};
    EXPECT_EQ(solve_sylvester(one, none, Matrix<double>(1, 0)).x.rows(), 1);
    EXPECT_EQ(solve_lyapunov(none, none, {.residual = true}).residual, 0);
    EXPECT_EQ(solve_riccati(none, Matrix<double>(0, 1), none, one).gain.rows(), 1);
    EXPECT_EQ(logm(none).x.rows(), 0);
}

TEST(EquationInterface, BadInputIsNamedWithItsPlace) {
    const Matrix<double> a{{-1, 2}, {0, -3}};
    const Matrix<double> one{{1}};
    const Matrix<double> column{{1}, {1}};
    const auto is_bad = [](std::string_view words, const auto& call) {
        return is_refused<InvalidInput>(words, call);
    };
    EXPECT_TRUE(
        is_bad("c is 1 x 1; it must be 2 x 1, to go with a and b", [&] { solve_sylvester(a, one, one); }));
    EXPECT_TRUE(is_bad("b is 2 x 1; it must be square", [&] { solve_sylvester(a, column, column); }));
    EXPECT_TRUE(is_bad("q(0, 0) is NaN", [&] { solve_lyapunov(one, Matrix<double>{{std::nan("")}}); }));
    EXPECT_TRUE(is_bad("r is 2 x 2; it must be 1 x 1", [&] { solve_riccati(a, column, a, a); }));
    EXPECT_TRUE(is_bad("q(1, 0) is not the conjugate of q(0, 1)", [&] { solve_riccati(a, column, a, one); }));
    EXPECT_TRUE(is_bad("s is 1 x 1", [&] { solve_riccati(a, column, a, one, a, one); }));
    EXPECT_TRUE(is_bad("in the Schur form of a, the block at t(0, 0)", [&] {
        solve_lyapunov(Schur<double>{{{1, 2}, {3, 4}}, a, {}, {}}, a);
    }));
    EXPECT_TRUE(is_bad("selection", [&] { sqrtm(one, {.select = Region::left_half_plane}); }));
    EXPECT_TRUE(is_bad("paper", [&] { solve_lyapunov(a, a, {.method = Method::paper}); }));
    EXPECT_TRUE(is_bad("condition", [&] { logm(one, {.condition = true}); }));
}

TEST(EquationInterface, TheMethodAndTheIterationLimitHold) {
    for (const Call& call : every_call(20)) {
        EXPECT_THROW(call({.max_iterations = 3}), NoConvergence);
        EXPECT_NE(call({.method = Method::reference}).sweeps, call({}).sweeps);
    }
}

TEST(EquationInterface, ProgressRisesToOneOnTheCallersThread) {
    for (const Call& call : every_call(170)) {
        std::vector<double> fractions;
        const auto record = [&, caller = std::this_thread::get_id()](const Progress& now) {
            EXPECT_EQ(std::this_thread::get_id(), caller);
            fractions.push_back(now.fraction);
        };
        EXPECT_GT(call({.threads = 2, .progress = record}).seconds.solution, 0);
        EXPECT_GT(std::ranges::count_if(fractions, [](double done) { return done > 0.1 && done < 0.9; }), 10);
        EXPECT_TRUE(std::ranges::is_sorted(fractions));
        EXPECT_EQ(fractions.back(), 1);
    }
}

TEST(EquationInterface, AStopRequestEndsEachPhase) {
    for (const Call& call : every_call(170)) {
        for (const Phase phase : {Phase::hessenberg, Phase::solution}) {
            std::stop_source source;
            bool has_begun = false;
            const auto stop = [&](const Progress& now) {
                has_begun = has_begun || now.phase == Phase::hessenberg;
                if (has_begun && now.phase == phase) source.request_stop();
            };
            EXPECT_THROW(call({.threads = 2, .progress = stop, .stop = source.get_token()}), Cancelled);
        }
    }
}

template <class T>
std::vector<Plain> results_on(int threads) {
    Engine<T> engine = tiny_engine<T>(threads);
    const Matrix<T> a = random_matrix<T>(26, 1);
    const Matrix<T> one = converted<T>(identity_matrix(26));
    std::vector<Plain> results;
    const auto keep = [&](const auto& result) {
        results.push_back(converted<std::complex<double>>(result.x));
    };
    for (const TimeDomain time : {TimeDomain::continuous, TimeDomain::discrete}) {
        keep(SylvesterCall<T>(engine, time).run(a, random_matrix<T>(26, 2), a));
        keep(SylvesterCall<T>(engine, time).run(a, std::nullopt, one));
        keep(run_riccati<T>(engine, time, {a, a, one, one, {}, {}}, {}));
    }
    keep(run_riccati<T>(engine, TimeDomain::discrete, {a, one, one, Matrix<T>(26, 26), {}, {}}, {}));
    for (const MatrixFunction function : {MatrixFunction::square_root, MatrixFunction::logarithm})
        std::visit(keep, run_function<T>(engine, function, a, ComplexValue::allowed, false));
    return results;
}

TEST(ThreadsInEquations, DoNotChangeTheBits) {
    const ManyThreads many;
    const auto expect_same = [&]<class T>(T) {
        const std::vector<Plain> alone = results_on<T>(1);
        for (const int threads : {2, 5})
            EXPECT_TRUE(std::ranges::equal(results_on<T>(threads), alone, same_bits<std::complex<double>>));
    };
    expect_same(double{});
    expect_same(std::complex<float>{});
}

}  // namespace
}  // namespace francis::test
