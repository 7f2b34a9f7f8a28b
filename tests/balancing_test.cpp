// What balancing does for eigenvalues, and the repair of what it does to vectors.
#include <numbers>

#include "check/residuals.hpp"
#include "tests/support/contracts.hpp"
#include "tests/support/random_cases.hpp"
#include "tests/support/setups.hpp"
#include "tests/support/stacks.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): Fortran's name
extern "C" void dgebal_(const char* job, const int* n, double* a, const int* stride, int* low, int* high,
                        double* scale, int* info, std::size_t job_length);

namespace francis::test {
namespace {

/// Its balanced form has eigenvectors that are useless for the matrix itself.
Matrix<double> nearly_singular_companion(double constant) {
    return {{-1, -1, constant}, {1, 0, 0}, {0, 1, 0}};
}

/// Returns how many vectors were repaired.
template <class T>
std::int64_t expect_eigenvalues_kept(const Matrix<T>& a, Method method = Method::tuned) {
    const Eigenpairs<T> pairs = eig(a, {.method = method, .left = true, .condition = true});
    EXPECT_TRUE(are_eigenpairs(a, pairs));
    EXPECT_EQ(pairs.eigenvalues, eigvals(a, {.method = method}));
    return pairs.stats.repaired_vectors;
}

TEST(Balancing, SavesTheEigenvaluesOfABadlyScaledMatrix) {
    const Matrix<double> a = unbalanced(30, 200);
    for (const Method method : {Method::tuned, Method::reference})
        EXPECT_TRUE(agrees_with_lapack(unbalanced(30, 0), eigvals(a, {.method = method})));
    EXPECT_TRUE(eig(a).stats.balanced);
    EXPECT_FALSE(eig(a, {.balance = false}).stats.balanced);
    // The check itself must be able to fail, even where every condition number is huge.
    std::vector<Eigenvalue<double>> wrong(20, 0.5);
    std::fill_n(wrong.begin(), 10, -0.5);
    EXPECT_FALSE(agrees_with_lapack(tabulate(20, [](Index i, Index j) { return i + 1 == j; }), wrong));
}

/// Those at the places that LAPACK's permutation settles are its diagonal entries there.
void expect_isolated_as_in_lapack(const Matrix<double>& a) {
    Matrix<double> permuted = a;
    const int n = int(a.rows());
    std::vector<double> exchanges(static_cast<std::size_t>(n));
    int low = 0;
    int high = 0;
    int info = 0;
    dgebal_("P", &n, permuted.data(), &n, &low, &high, exchanges.data(), &info, 1);
    for (const auto& values : {eigvals(a), schur(a).eigenvalues, eigvals(a, {.method = Method::reference}),
                               column_of(batch::eigvals(StackView<const double>(a, 1, 0)).eigenvalues, 0)}) {
        for (int k = 0; k < n; ++k) {
            if (k + 1 >= low && k < high && low < high) continue;
            EXPECT_EQ(values[std::size_t(k)], permuted(k, k)) << "at " << k;
        }
    }
}

TEST(Balancing, PutsIsolatedEigenvaluesWhereLapackDoes) {
    for (std::uint64_t seed = 0; seed < 300; ++seed) {
        SCOPED_TRACE(seed);
        RandomCase draw(seed);
        const Index n = draw.between(2, 9);
        // All but two indices may lose their row, their column or both. Releases of LAPACK agree on these,
        // and differ where an exchange frees a row that their search has passed.
        const Index kind = draw.between(0, 2);
        std::vector<bool> is_blank(static_cast<std::size_t>(n));
        std::generate(is_blank.begin(), is_blank.end(), [&] { return draw.one_in(3); });
        std::fill_n(is_blank.begin() + draw.between(0, n - 2), 2, false);
        expect_isolated_as_in_lapack(tabulate(n, [&](Index i, Index j) {
            const bool is_lost =
                (kind != 0 && is_blank[std::size_t(i)]) || (kind != 1 && is_blank[std::size_t(j)]);
            return i != j && is_lost ? 0 : 1 + draw.uniform();
        }));
        expect_isolated_as_in_lapack(
            oriented(tabulate(n, [&](Index i, Index j) { return i <= j ? 1 + draw.uniform() : 0; }),
                     draw.between(0, 3)));
    }
}

TEST(Balancing, PutsABlankFeatureLast) {
    const Matrix<double> covariance{{0, 0, 0}, {0, 4, 1}, {0, 1, 2}};
    EXPECT_EQ(eig(covariance).eigenvalues.back(), 0.0);
    EXPECT_EQ(eigvals(covariance, Matrix<double>{{1, 0, 0}, {0, 1, 0}, {0, 0, 2}}).eigenvalues.back().alpha,
              0.0);
}

TEST(Balancing, GoesAllTheWayAlongAChain) {
    // zⁿ - rⁿ, with coefficients across the whole range. Its factors span far more than half of that.
    for_each_type([]<class T>(T) {
        constexpr int bits = std::numeric_limits<Real<T>>::max_exponent / 11;
        constexpr Index n = 10;
        for (const int sign : {-1, 1}) {
            const double radius = std::ldexp(1.0, sign * bits);
            const Matrix<T> a = converted<T>(tabulate(n, [&](Index i, Index j) {
                return i == 0 && j == n - 1 ? std::pow(radius, n) : double(i == j + 1);
            }));
            expect_eigenvalues_kept(a);
            for (const std::complex<double> value : eigvals(a))
                EXPECT_LT(std::abs(std::pow(value / radius, n) - 1.0), 1e4 * epsilon_of<T>);
        }
    });
}

TEST(Balancing, TakesTheDriftOutOfAChain) {
    // Each row is even with its column, or nearly, yet the scaling that they need spans over 100 bits.
    constexpr Index n = 120;
    const Matrix<double> cycle = tabulate(n, [](Index i, Index j) {
        return i == (j + 1) % n ? std::exp2((std::abs(double(j) - n / 2.0) - n / 4.0) / 4) : 0;
    });
    const Matrix<double> wind = tabulate(n, [](Index i, Index j) {
        return i == j + 1 ? 2 : j == i + 1 ? 0.5 : 0;
    });
    for_each_type([&]<class T>(T) {
        constexpr double tolerance = 10 * n * epsilon_of<T>;
        for (const Method method : {Method::tuned, Method::reference}) {
            for (const std::complex<double> value : eigvals(converted<T>(cycle), {.method = method}))
                EXPECT_LT(std::abs(std::pow(value, n) - 1.0), n * tolerance);
            auto values = eigvals(converted<T>(wind), {.method = method});
            std::ranges::sort(values, {}, [](auto value) { return -value.real(); });
            for (std::size_t k = 0; k < values.size(); ++k) {
                const double expected = 2 * std::cos(std::numbers::pi * double(k + 1) / (n + 1));
                EXPECT_LT(std::abs(std::complex<double>(values[k]) - expected), tolerance);
            }
        }
        expect_eigenvalues_kept(converted<T>(cycle));
        expect_eigenvalues_kept(converted<T>(wind));
    });
}

TEST(Balancing, TakesTheDriftOutOfATreeInAnyOrder) {
    // Three long arms that meet at vertex 0. The wind blows outwards in two, and inwards in the third.
    constexpr Index n = 151;
    const auto tree = [](double wind) {
        return tabulate(n, [wind](Index row, Index column) {
            const Index i = (37 * row + 5) % n;
            const Index j = (37 * column + 5) % n;
            const Index outer = std::max(i, j);
            if (i == j || std::min(i, j) != std::max(Index{0}, outer - 3)) return 0.0;
            return (i == outer) == (outer % 3 == 0) ? wind : 1 / wind;
        });
    };
    EXPECT_TRUE(agrees_with_lapack(tree(1), eigvals(tree(2))));
    EXPECT_FALSE(agrees_with_lapack(tree(1), eigvals(tree(2), {.balance = false})));
    expect_eigenvalues_kept(tree(2));
}

TEST(Balancing, LeavesAWiderBandAlone) {
    const Matrix<double> a = tabulate(100, [](Index i, Index j) {
        return i == j + 1 ? 32 : j == i + 2 ? -22 : 0;
    });
    EXPECT_FALSE(eig(a).stats.balanced);
}

TEST(Balancing, SpoiledVectorsAreRepaired) {
    constexpr Index n = 130;
    static_assert(Residuals<double>::cheapest_rows(n) < n);
    const Matrix<double> r = random_matrix(n, 1);
    for_each_type([&]<class T>(T) {
        std::array<std::int64_t, 3> repaired{};
        for (int exponent = 0; exponent < 60; exponent += 3) {
            SCOPED_TRACE(exponent);
            const Matrix<double> small = nearly_singular_companion(std::pow(10.0, -exponent));
            // Beside a larger block, so that the residuals are estimated.
            const Matrix<double> large = tabulate(n, [&](Index i, Index j) {
                return j >= 3 ? r(i, j) / 64 : i < 3 ? small(i, j) : 0;
            });
            repaired[0] += expect_eigenvalues_kept(twisted<T>(small));
            expect_eigenvalues_kept(twisted<T>(Matrix<double>(view(small).transposed())));
            repaired[1] += expect_eigenvalues_kept(twisted<T>(large));
            repaired[2] += expect_eigenvalues_kept(twisted<T>(small), Method::reference);
        }
        EXPECT_GT(std::ranges::min(repaired), 0);
    });
}

/// Its balancing spans many orders of magnitude, and spoils some of the vectors.
Matrix<double> scaled_companion(Index n, double fill = 0) {
    const Matrix<double> r = random_matrix(n, 3);
    return tabulate(n, [&](Index i, Index j) {
        return i == 0 ? r(0, j) * std::pow(0.5, j) : i == j + 1 ? 1 : fill * r(i, j);
    });
}

void expect_the_same_repair_on_any_thread_count(const Matrix<double>& a) {
    const ManyThreads many;
    const auto solve = [&](int threads) {
        return TestSolver<double>({.threads = threads, .left = true}, {tiny_tuning()}).eig(a);
    };
    const Eigenpairs<double> one = solve(1);
    EXPECT_TRUE(are_eigenpairs(a, one));
    EXPECT_GT(one.stats.repaired_vectors, 1);
    for (const int threads : {2, 8}) {
        const Eigenpairs<double> more = solve(threads);
        EXPECT_TRUE(same_bits(one.right, more.right) && same_bits(one.left, more.left)) << threads;
    }
}

TEST(Balancing, ARepairHasTheSameBitsOnAnyThreadCount) {
    for (const double fill : {0.0, 1e-100})
        expect_the_same_repair_on_any_thread_count(scaled_companion(60, fill));
}

TEST(Balancing, ARepairHasTheSameBitsWhereItEstimatesResiduals) {
    expect_the_same_repair_on_any_thread_count(scaled_companion(130, 1e-100));
}

/// Most eigenvalues are far below the backward error, so almost any vector would fit them. Each row of
/// a v = λ v must still hold on its own scale. Returns how many vectors were repaired.
Index expect_graded_rows_to_hold(std::uint64_t seed) {
    constexpr Index n = 60;
    const Matrix<double> r = random_matrix(n, seed);
    const auto row_size = [](Index i) { return std::ldexp(1.0, int(2 * (i * 7 % n))); };
    const Matrix<double> a = tabulate(n, [&](Index i, Index j) { return row_size(i) * r(i, j); });
    const Eigenpairs<double> pairs = eig(a);
    EXPECT_TRUE(are_eigenpairs(a, pairs));
    double worst = 0;
    for (Index k = 0; k < n; ++k) {
        const std::complex<double> value = pairs.eigenvalues[std::size_t(k)];
        for (Index i = 0; i < n; ++i) {
            std::complex<double> residual = -value * pairs.right(i, k);
            for (Index j = 0; j < n; ++j) residual += a(i, j) * pairs.right(j, k);
            worst = std::max(worst, std::abs(residual) / (row_size(i) + std::abs(value)));
        }
    }
    EXPECT_LT(worst, 1e-4) << seed;
    return pairs.stats.repaired_vectors;
}

TEST(Balancing, ARepairMovesNoVectorFar) {
    // Whether one matrix needs a repair depends on the rounding, and so on the instruction set.
    Index repaired = 0;
    for (std::uint64_t seed = 1; seed <= 6; ++seed) repaired += expect_graded_rows_to_hold(seed);
    EXPECT_GT(repaired, 0);
}

TEST(Balancing, BothVectorsOfAPairAreRepairedAndCounted) {
    constexpr Index n = 30;
    std::int64_t repaired = 0;
    for (std::uint64_t seed = 1; seed <= 8; ++seed) {
        // A complex companion matrix written in real numbers, so no eigenvalue is real.
        const Matrix<double> r = random_matrix(n, seed);
        const Matrix<double> a = tabulate(2 * n, [&](Index i, Index j) {
            if (i >= 2) return double(i == j + 2);
            return (i < j % 2 ? -1 : 1) * r((i + j) % 2, j / 2) * std::pow(0.25, j / 2);
        });
        const Eigenpairs<double> pairs = eig(a);
        EXPECT_TRUE(are_eigenpairs(a, pairs)) << seed;
        EXPECT_EQ(pairs.stats.repaired_vectors % 2, 0) << seed;
        repaired += pairs.stats.repaired_vectors;
    }
    EXPECT_GT(repaired, 0);
}

TEST(Balancing, ABatchRepairsItsVectorsToo) {
    const auto make = [](Index k) { return nearly_singular_companion(std::pow(10.0, double(-k))); };
    const Stack<double> stack = stack_of<double>(40, 3, make);
    const auto all = batch::eig(stack.view(), {.left = true});
    EXPECT_TRUE(same_bits(all.eigenvalues, batch::eigvals(stack.view()).eigenvalues));
    for (Index k = 0; k < stack.count(); ++k) EXPECT_TRUE(are_eigenpairs(make(k), member(all, k))) << k;
    EXPECT_GT(all.report.stats.repaired_vectors, 0);
}

TEST(Balancing, IsDroppedIfAnEigenvalueHasNoVector) {
    // Noise on a nilpotent matrix, whose eigenvalues balancing makes far worse conditioned.
    int dropped = 0;
    for (std::uint64_t seed = 0; seed < 200; ++seed) {
        const Matrix<double> shape{
            {0, 1, 0, 0, 0}, {0, 0, 0, 0, 1}, {0, 2, 0, 0, 0}, {0, -1, 0, 0, 0}, {0, 0, 1, 1, 0}};
        const Matrix<double> r = random_matrix(5, seed);
        const Matrix<double> a = tabulate(5, [&](Index i, Index j) { return shape(i, j) + 1e-11 * r(i, j); });
        const Eigenpairs<double> pairs = eig(a, {.left = true});
        EXPECT_TRUE(are_eigenpairs(a, pairs)) << seed;
        EXPECT_EQ(pairs.eigenvalues, eigvals(a, {.balance = pairs.stats.balanced})) << seed;
        dropped += pairs.stats.balanced ? 0 : 1;
    }
    EXPECT_GT(dropped, 0);
}

TEST(Balancing, NothingOverflowsBesideTheBlocks) {
    const Matrix<double> a{{1, 1e300, 1e300}, {0, 0, 1e-100}, {0, 1e100, 0}};
    for (const Method method : {Method::tuned, Method::reference}) {
        expect_eigenvalues_kept(a, method);
        for (const auto value : eigvals(a, {.method = method})) EXPECT_NEAR(std::abs(value), 1, 1e-15);
    }
}

TEST(Balancing, NothingUnderflowsInATinyMatrix) {
    Matrix<double> a = scaled_companion(12);
    const std::vector<Eigenvalue<double>> expected = eigvals(a);
    scale(view(a), -1000);
    expect_eigenvalues_kept(a);
    const std::vector<Eigenvalue<double>> found = eigvals(a);
    for (std::size_t k = 0; k < found.size(); ++k)
        EXPECT_LT(std::abs(scaled(found[k], 1000) - expected[k]), 1e-13);
}

}  // namespace
}  // namespace francis::test
