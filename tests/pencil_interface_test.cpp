// The calls on a pair as a program meets them: storage, bad input, progress and cancellation.
#include <Eigen/Dense>
#include <thread>

#include "tests/support/pencil_contracts.hpp"

namespace francis::test {
namespace {

TEST(PencilInterface, KnownEigenvaluesAndAnInfiniteOne) {
    // det(a - λ b) = -2 - 4 λ.
    const Matrix<double> a{{1, 2}, {3, 4}};
    const Matrix<double> b{{1, -1}, {1, -1}};
    const auto [s, t, q, z, eigenvalues, stats] = qz(a, b, {.select = Region::outside_unit_circle});
    EXPECT_EQ(eigenvalues[0].beta, 0);
    EXPECT_EQ(eigenvalues[0].value(), std::numeric_limits<double>::infinity());
    EXPECT_NEAR(eigenvalues[1].value().real(), -0.5, 1e-15);
    EXPECT_EQ(stats.selected, 1);
}

TEST(PencilInterface, TakesEigensMatricesAndAnyLayoutInPlace) {
    const Pair<double> pair = random_pair<double>(20, 1);
    const GeneralisedSchur<double> expected = qz(pair.a, pair.b);
    using ByRows = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
    ByRows a = Eigen::MatrixXd::Map(pair.a.data(), 20, 20);
    Eigen::MatrixXd b = Eigen::MatrixXd::Map(pair.b.data(), 20, 20);
    EXPECT_TRUE(same_bits(qz(a * 1.0, b), expected));
    ByRows q(20, 20);
    Eigen::MatrixXd z(20, 20);
    PencilSolver<double>().qz_in_place(view(a), view(b), view(q), view(z));
    const auto copy = [](const auto& m) { return Matrix<double>(view(m)); };
    EXPECT_TRUE(same_bits({copy(a), copy(b), copy(q), copy(z), {}, {}}, expected));
}

TEST(PencilInterface, OneSolverServesManyOrders) {
    PencilSolver<float> solver({.left = true});
    for (const Index n : {30, 3, 0, 100, 1, 40}) {
        const Pair<float> pair = random_pair<float>(n, 2);
        EXPECT_TRUE(same_bits(solver.qz(pair.a, pair.b), qz(pair.a, pair.b))) << n;
        EXPECT_TRUE(are_eigenpairs(pair, solver.eig(pair.a, pair.b))) << n;
    }
}

TEST(PencilInterface, BadInputIsNamedWithItsPlace) {
    Pair<double> pair = random_pair<double>(3, 3);
    EXPECT_EQ(message_of<InvalidInput>([&] { qz(pair.a, Matrix<double>(2, 2)); }),
              "a is 3 x 3 and b is 2 x 2; they must have the same order");
    EXPECT_NE(message_of<InvalidInput>([&] { eig(pair.a, Matrix<double>(3, 2)); }).find("b is 3 x 2"),
              std::string::npos);
    EXPECT_NE(message_of<InvalidInput>([&] { eig(pair.a, pair.b, {.method = Method::paper}); }).find("paper"),
              std::string::npos);
    Matrix<double> q(3, 3);
    EXPECT_EQ(message_of<InvalidInput>([&] { PencilSolver<double>().qz_in_place(pair.a, pair.b, q, q); }),
              "two of the four matrices overlap; they need separate storage");
    pair.b(2, 1) = std::nan("");
    EXPECT_NE(message_of<InvalidInput>([&] { eigvals(pair.a, pair.b); }).find("b(2, 1)"), std::string::npos);
}

TEST(PencilInterface, AFormThatOverflowsIsRefusedButItsEigenvaluesAreNot) {
    const Matrix<double> a = tabulate(4, [](Index, Index) { return 1e308; });
    const Matrix<double> b = tabulate(4, [](Index i, Index j) { return i == j ? 1e300 : 0; });
    EXPECT_THROW(qz(a, b), Overflow);
    double largest = 0;
    for (const auto& value : eigvals(a, b).eigenvalues) largest = std::max(largest, std::abs(value.value()));
    EXPECT_NEAR(largest, 4e8, 1e-6);
}

TEST(PencilInterface, TheIterationLimitHolds) {
    for (const Index n : {20, 200}) {
        const Pair<double> pair = random_pair<double>(n, 4);
        EXPECT_THROW(qz(pair.a, pair.b, {.max_iterations = 3}), NoConvergence);
    }
}

TEST(PencilInterface, ProgressRisesToOneOnTheCallersThread) {
    const Pair<double> pair = random_pair<double>(250, 5);
    std::vector<double> fractions;
    Options options{.threads = 2, .select = Region::left_half_plane};
    options.progress = [&, caller = std::this_thread::get_id()](const Progress& now) {
        EXPECT_EQ(std::this_thread::get_id(), caller);
        fractions.push_back(now.fraction);
    };
    for (const bool wants_vectors : {false, true}) {
        fractions.clear();
        const int threads = wants_vectors ? eig(pair.a, pair.b, options).stats.threads
                                          : qz(pair.a, pair.b, options).stats.threads;
        EXPECT_LE(threads, 2);
        EXPECT_GT(fractions.size(), 10U);
        EXPECT_TRUE(std::is_sorted(fractions.begin(), fractions.end()));
        EXPECT_EQ(fractions.back(), 1);
    }
}

TEST(PencilInterface, AStopRequestEndsEachPhase) {
    const Pair<double> pair = random_pair<double>(250, 6);
    for (const Phase phase : {Phase::hessenberg, Phase::qr, Phase::reorder, Phase::eigenvectors}) {
        std::stop_source source;
        Options options{.threads = 2, .select = Region::left_half_plane};
        options.stop = source.get_token();
        options.progress = [&](const Progress& now) {
            if (now.phase == phase) source.request_stop();
        };
        if (phase == Phase::eigenvectors) {
            EXPECT_THROW(eig(pair.a, pair.b, options), Cancelled);
        } else {
            EXPECT_THROW(qz(pair.a, pair.b, options), Cancelled);
        }
    }
}

TEST(PencilInterface, ACancelledReductionLeavesNothingForTheNextCall) {
    constexpr Index n = 200;
    const Pair<double> pair = random_pair<double>(n, 7);
    struct Interrupted {};
    bool interrupts = true;
    Options options{.threads = 2};
    options.progress = [&](const Progress& now) {
        if (interrupts && now.phase == Phase::hessenberg && now.fraction > 0) throw Interrupted{};
    };
    PencilSolver<double> solver(options);
    GeneralisedSchur<double> form{pair.a, pair.a, pair.a, pair.a, {}, {}};
    const auto solve_in_the_same_storage = [&] {
        std::copy_n(pair.a.data(), n * n, form.s.data());
        std::copy_n(pair.b.data(), n * n, form.t.data());
        solver.qz_in_place(form.s, form.t, form.q, form.z);
    };
    EXPECT_THROW(solve_in_the_same_storage(), Interrupted);
    interrupts = false;
    solve_in_the_same_storage();
    EXPECT_TRUE(same_bits(form, qz(pair.a, pair.b)));
}

}  // namespace
}  // namespace francis::test
