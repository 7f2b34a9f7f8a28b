// The eigenvalues and eigenvectors of a pair.
#include <numbers>

#include "tests/support/pencil_contracts.hpp"
#include "tests/support/setups.hpp"

namespace francis::test {
namespace {

class PencilEig : public OnEachInstructionSet {
protected:
    template <class T>
    static void expect_solved(const Pair<T>& pair, const Tuning& tuning) {
        TestSolver<T> solver({.threads = 2, .left = true}, {tuning, GetParam()});
        const GeneralisedEigenpairs<T> pairs = solver.eig(pair.a, pair.b);
        EXPECT_TRUE(are_eigenpairs(pair, pairs)) << "n = " << pair.a.rows() << ", " << sizeof(T) << " bytes";
        const GeneralisedSpectrum<T> alone = solver.eigvals(pair.a, pair.b);
        EXPECT_TRUE(alone.eigenvalues == pairs.eigenvalues || alone.stats.balanced != pairs.stats.balanced)
            << "n = " << pair.a.rows();
    }
};

TEST_P(PencilEig, Smoke) {
    for_each_type([]<class T>(T) { expect_solved(random_pair<T>(23, 1), tiny_tuning()); });
}

TEST_P(PencilEig, EverySizeWhenShrunk) {
    for (Index n = 0; n <= 30; ++n)
        for_each_type([n]<class T>(T) { expect_solved(random_pair<T>(n, 2), tiny_tuning()); });
}

TEST_P(PencilEig, FamiliesWhenShrunk) {
    for (const PencilFamily& family : pencil_families()) {
        SCOPED_TRACE(family.name);
        for_each_type([&]<class T>(T) { expect_solved(twisted<T>(family.make(29)), tiny_tuning()); });
    }
}

TEST_P(PencilEig, RandomStructures) {
    for (std::uint64_t seed = 0; seed < 60; ++seed) {
        for_each_type([seed]<class T>(T) {
            RandomCase draw(4 * seed + sizeof(T) / 4);
            const Pair<T> pair = draw_pair<T>(draw, draw.between(2, 30));
            SCOPED_TRACE(draw.name + ", seed " + std::to_string(seed));
            expect_solved(pair, tiny_tuning());
        });
    }
}

FRANCIS_ON_EACH_INSTRUCTION_SET(PencilEig);

TEST(PencilVectors, FamiliesAtABlockedSize) {
    for (const PencilFamily& family : pencil_families()) {
        const Pair<double> pair = family.make(170);
        const auto pairs = eig(pair.a, pair.b, {.left = true});
        EXPECT_TRUE(backward_errors(pair.a, pair.b, pairs).within_limits()) << family.name;
    }
}

TEST(PencilVectors, SameBitsOnAnyThreads) {
    const ManyThreads many;
    const Pair<double> pair = random_pair<double>(60, 3);
    const auto solve = [&](int threads) {
        return TestSolver<double>({.threads = threads, .left = true}, {tiny_tuning()}).eig(pair.a, pair.b);
    };
    const auto one = solve(1);
    for (const int threads : {2, 3, 8}) {
        const auto more = solve(threads);
        EXPECT_TRUE(same_bits(one.right, more.right) && same_bits(one.left, more.left)) << threads;
    }
}

/// Linear finite elements on a string, whose eigenvalues are known. Rows and columns get wild units.
TEST(PencilBalancing, RecoversTheEigenvaluesOfABadlyScaledPair) {
    constexpr Index n = 40;
    const auto unit = [](Index i, Index j) { return std::exp2(double((i * 37) % 61 + (j * 23) % 53)); };
    const auto band = [&](double diagonal, double beside) {
        return tabulate(n, [&](Index i, Index j) {
            return unit(i, j) * (i == j ? diagonal : std::abs(i - j) == 1 ? beside : 0);
        });
    };
    const Pair<double> pair{band(2, -1), band(4, 1)};
    const auto pairs = eig(pair.a, pair.b, {.left = true});
    EXPECT_TRUE(pairs.stats.balanced);
    EXPECT_FALSE(pairs.stats.singular);
    EXPECT_TRUE(are_eigenpairs(pair, pairs));
    std::vector<double> found;
    found.reserve(pairs.eigenvalues.size());
    for (const auto& value : pairs.eigenvalues) found.push_back(value.value().real());
    std::sort(found.begin(), found.end());
    for (Index k = 0; k < n; ++k) {
        const double cosine = std::cos(std::numbers::pi * double(k + 1) / (n + 1));
        EXPECT_NEAR(found[std::size_t(k)], (1 - cosine) / (2 + cosine), 1e-13) << k;
    }
    EXPECT_FALSE(eig(pair.a, pair.b, {.balance = false}).stats.balanced);
}

/// Linear elements on a grid of m by `width` nodes. Each eigenvalue is the sum of one for either direction.
template <class T>
void expect_membrane_in_wild_units(Index m, Index width, int bits) {
    const auto stiffness = [](Index i, Index j) { return i == j ? 2 : std::abs(i - j) == 1 ? -1 : 0; };
    const auto mass = [](Index i, Index j) { return i == j ? 4 : std::abs(i - j) == 1 ? 1 : 0; };
    const auto mode = [](Index k, Index count) {
        const double cosine = std::cos(std::numbers::pi * double(k + 1) / double(count + 1));
        return (1 - cosine) / (2 + cosine);
    };
    const Index n = m * width;
    Pair<T> pair{Matrix<T>(n, n), Matrix<T>(n, n)};
    std::vector<double> expected;
    for (Index j = 0; j < n; ++j) {
        expected.push_back(mode(j % m, m) + mode(j / m, width));
        for (Index i = 0; i < n; ++i) {
            const auto unit = Real<T>(std::exp2(double((i * i * 37) % bits + (j * j * j * 23) % bits)));
            const int along = mass(i % m, j % m);
            const int across = mass(i / m, j / m);
            pair.a(i, j) = unit * Real<T>(stiffness(i % m, j % m) * across + along * stiffness(i / m, j / m));
            pair.b(i, j) = unit * Real<T>(along * across);
        }
    }
    const auto pairs = eig(pair.a, pair.b, {.left = true});
    EXPECT_TRUE(are_eigenpairs(pair, pairs));
    std::vector<double> found;
    found.reserve(pairs.eigenvalues.size());
    for (const auto& value : pairs.eigenvalues) found.push_back(double(value.value().real()));
    std::sort(found.begin(), found.end());
    std::sort(expected.begin(), expected.end());
    for (std::size_t k = 0; k < found.size(); ++k)
        EXPECT_NEAR(found[k], expected[k], 200 * double(epsilon_of<T>)) << m << " by " << width << ", " << k;
}

TEST(PencilBalancing, LeavesNoDriftAlongAChainOrABand) {
    for_each_type([]<class T>(T) {
        const int bits = sizeof(Real<T>) == sizeof(float) ? 19 : 59;
        expect_membrane_in_wild_units<T>(40, 1, bits);
        expect_membrane_in_wild_units<T>(20, 2, bits);
    });
}

TEST(PencilBalancing, ForgoesASymmetryThatWouldGradeOneMatrix) {
    constexpr std::array row_bits{15, -18, 14, 4, -18};
    constexpr std::array column_bits{3, -18, 5, 20, 6};
    const auto a = tabulate(5, [&](Index i, Index j) {
        const double entry = i == j ? 3 : std::abs(i - j) == 1 ? 1 : 0;
        return std::ldexp(entry, row_bits[std::size_t(i)] + column_bits[std::size_t(j)]);
    });
    const auto b = tabulate(5, [](Index i, Index j) { return i == j ? 2.0 : 0.0; });
    // Certified roots of the exact determinant.
    constexpr std::array expected{1.6630760258742908e-11, 0.0003204345703528221, 393216.0, 696563.1938745042,
                                  25255692.806171272};
    std::vector<double> found;
    for (const auto& value : eigvals(a, b).eigenvalues) found.push_back(value.value().real());
    std::sort(found.begin(), found.end());
    for (std::size_t k = 0; k < expected.size(); ++k) EXPECT_NEAR(found[k] / expected[k], 1, 1e-13) << k;
}

TEST(PencilEigenvalues, KeepTheirDigitsWhereBetaWouldBeSubnormal) {
    constexpr double gap = 0x1p-44;
    constexpr double unit = 0x1p-1000;
    const Matrix<double> a{{1, 0}, {0, gap}};
    const Matrix<double> b{{unit, unit}, {unit * gap / 4, unit * gap}};
    const auto pairs = eig(a, b, {.balance = false, .left = true});
    EXPECT_TRUE(are_eigenpairs(Pair<double>{a, b}, pairs));
    // The reciprocals are those of [1 1; 1/4 1], times the unit.
    const auto [least, largest] =
        std::minmax({pairs.eigenvalues[0].value().real(), pairs.eigenvalues[1].value().real()});
    EXPECT_NEAR(least * unit, 2.0 / 3, 1e-14);
    EXPECT_NEAR(largest * unit, 2, 1e-14);
}

TEST(PencilVectors, OfAnEigenvalueThatIsTinyInBothMatrices) {
    const Pair<float> pair{{{64, 3}, {0, 0x3p-125F}}, {{32, -7}, {0, 0x1p-125F}}};
    const auto pairs = eig(pair.a, pair.b, {.left = true});
    EXPECT_TRUE(are_eigenpairs(pair, pairs));
    // For λ = 3 the first row is (64 - 96) x + (3 + 21) y = 0.
    EXPECT_NEAR(pairs.right(0, 1).real(), 0.6F, 1e-6F);
}

TEST(PencilVectors, ConditionNumbersOfADiagonalPair) {
    const auto pairs =
        eig(Matrix<double>{{3, 0}, {0, 2}}, Matrix<double>{{4, 0}, {0, 0}}, {.condition = true});
    ASSERT_EQ(pairs.condition.size(), 2U);
    for (std::size_t k = 0; k < 2; ++k)
        EXPECT_DOUBLE_EQ(pairs.condition[k], pairs.eigenvalues[k].beta == 0 ? 0.5 : 0.2);
    EXPECT_EQ(pairs.left.cols(), 0);
}

TEST(PencilVectors, OnlyTheSelectedAreFound) {
    const Pair<double> pair = random_pair<double>(30, 4);
    const auto all = eigvals(pair.a, pair.b).eigenvalues;
    const auto chosen = eig(pair.a, pair.b, {.left = true, .select = Region::left_half_plane});
    EXPECT_TRUE(are_eigenpairs(pair, chosen));
    EXPECT_EQ(std::ssize(chosen.eigenvalues),
              std::count_if(all.begin(), all.end(), [](auto value) { return value.alpha.real() < 0; }));
    EXPECT_EQ(eigvals(pair.a, pair.b, {.select = Region::left_half_plane}).eigenvalues, chosen.eigenvalues);
}

}  // namespace
}  // namespace francis::test
