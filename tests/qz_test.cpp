// The generalised Schur form against the contracts, the reference and LAPACK.
#include "tests/support/pencil_contracts.hpp"
#include "tests/support/setups.hpp"

namespace francis::test {
namespace {

class Qz : public OnEachInstructionSet {
protected:
    template <class T>
    static GeneralisedSchur<T> solve(const Pair<T>& pair, const Tuning& tuning = {}, int threads = 2) {
        return TestSolver<T>({.threads = threads}, {tuning, GetParam()}).qz(pair.a, pair.b);
    }

    template <class T>
    static void expect_solved(const Pair<T>& pair, const Tuning& tuning = {}) {
        const GeneralisedSchur<T> result = solve(pair, tuning);
        EXPECT_TRUE(meets_contracts(pair, result))
            << "n = " << pair.a.rows() << ", " << sizeof(T) << " bytes";
        EXPECT_TRUE(agrees_with_lapack(pair, result.eigenvalues)) << "n = " << pair.a.rows();
        EXPECT_FALSE(result.stats.singular);
    }

    template <class T>
    static void expect_family_solved(const PencilFamily& family, Index n, const Tuning& tuning) {
        SCOPED_TRACE(family.name + ", n = " + std::to_string(n) + ", bytes: " + std::to_string(sizeof(T)));
        const Pair<T> pair = twisted<T>(family.make(n));
        const GeneralisedSchur<T> result = solve(pair, tuning);
        EXPECT_TRUE(meets_contracts(pair, result));
        if (family.infinite == nullptr) return;
        EXPECT_EQ(count_infinite(result.eigenvalues), family.infinite(n));
        EXPECT_FALSE(result.stats.singular);
    }
};

TEST_P(Qz, Smoke) {
    for_each_type([]<class T>(T) {
        const Pair<T> small = random_pair<T>(9, 1);
        const Pair<T> blocked = random_pair<T>(40, 1);
        EXPECT_TRUE(meets_contracts(small, solve(small)));
        EXPECT_TRUE(meets_contracts(blocked, solve(blocked, tiny_tuning())));
    });
}

TEST_P(Qz, EverySizeAcrossEveryCrossoverWhenShrunk) {
    for (Index n = 0; n <= 50; ++n)
        for_each_type([n]<class T>(T) { expect_solved(random_pair<T>(n, 2), tiny_tuning()); });
}

TEST_P(Qz, SizesAroundTheRealCrossovers) {
    const QzTuning tuning;
    for (const Index crossover : {tuning.unpivoted_order, tuning.qr_panel, tuning.sweeps.small_block,
                                  PencilReductionTuning{}.narrow_order}) {
        for (Index n = crossover - 1; n <= crossover + 1; ++n) expect_solved(random_pair<double>(n, 3));
    }
    for (const Index n : {tuning.complex_small_order, tuning.complex_small_order + 1})
        expect_solved(random_pair<std::complex<double>>(n, 3));
    for_each_type([]<class T>(T) {
        const Pair<T> pair = random_pair<T>(230, 3);
        EXPECT_TRUE(meets_contracts(pair, solve(pair)));
    });
}

TEST_P(Qz, FamiliesWhenShrunk) {
    for (const PencilFamily& family : pencil_families()) {
        for (const Index n : {4, 13, 38})
            for_each_type([&]<class T>(T) { expect_family_solved<T>(family, n, tiny_tuning()); });
    }
}

TEST_P(Qz, FamiliesAtABlockedSize) {
    for (const PencilFamily& family : pencil_families()) expect_family_solved<double>(family, 204, {});
}

TEST_P(Qz, SameBitsOnAnyThreads) {
    const ManyThreads many;
    for_each_type([]<class T>(T) {
        for (const Pair<T>&pair :
             {random_pair<T>(70, 4),
              Pair<T>{random_matrix<T>(61, 1),
                      twisted<T>(tabulate(61, [](Index i, Index j) { return (i * j) % 7; }))}}) {
            const GeneralisedSchur<T> one = solve(pair, tiny_tuning(), 1);
            for (const int threads : {2, 3, 8})
                EXPECT_TRUE(same_bits(one, solve(pair, tiny_tuning(), threads))) << threads;
        }
    });
    const Pair<double> pair = random_pair<double>(300, 4);
    EXPECT_TRUE(same_bits(solve(pair, {}, 1), solve(pair, {}, 3)));
}

TEST_P(Qz, EachMatrixMayHaveAnyScale) {
    for_each_type([]<class T>(T) {
        using Limits = std::numeric_limits<Real<T>>;
        const std::array exponents{Limits::min_exponent + 8, -40, 0, Limits::max_exponent - 6};
        for (const int of_a : exponents) {
            for (const int of_b : exponents) {
                Pair<T> pair = random_pair<T>(12, 5);
                scale(view(pair.a), of_a);
                scale(view(pair.b), of_b);
                EXPECT_TRUE(meets_contracts(pair, solve(pair, tiny_tuning()))) << of_a << ", " << of_b;
            }
        }
    });
}

TEST_P(Qz, RandomStructures) {
    for (std::uint64_t seed = 0; seed < 100; ++seed) {
        for_each_type([seed]<class T>(T) {
            RandomCase draw(4 * seed + sizeof(T) / 4);
            const Pair<T> pair = draw_pair<T>(draw, draw.between(2, 30));
            EXPECT_TRUE(meets_contracts(pair, solve(pair, tiny_tuning()))) << draw.name << ", seed " << seed;
        });
    }
}

FRANCIS_ON_EACH_INSTRUCTION_SET(Qz);

TEST(ReferenceQz, MeetsTheContractsAndAgreesWithLapack) {
    for_each_type([]<class T>(T) {
        for (const Index n : {0, 1, 2, 3, 10, 41}) {
            const Pair<T> pair = random_pair<T>(n, 6);
            const auto result = qz(pair.a, pair.b, {.method = Method::reference});
            EXPECT_TRUE(meets_contracts(pair, result)) << n;
            EXPECT_TRUE(agrees_with_lapack(pair, result.eigenvalues)) << n;
        }
        for (const PencilFamily& family : pencil_families()) {
            const Pair<T> pair = twisted<T>(family.make(17));
            EXPECT_TRUE(meets_contracts(pair, qz(pair.a, pair.b, {.method = Method::reference})))
                << family.name;
        }
    });
}

TEST(ReferenceQz, ChecksTheTunedPathAtABlockedSize) {
    const Pair<double> pair = random_pair<double>(170, 7);
    const auto expected = eig(pair.a, pair.b, {.method = Method::reference, .condition = true});
    const auto found = eigvals(pair.a, pair.b).eigenvalues;
    for (std::size_t k = 0; k < found.size(); ++k) {
        const std::complex<double> value = expected.eigenvalues[k].value();
        double distance = 1;
        for (const auto& own : found)
            distance =
                std::min(distance, std::abs(own.value() - value) /
                                       std::sqrt((1 + std::norm(value)) * (1 + std::norm(own.value()))));
        EXPECT_LE(distance, 2000 * epsilon_of<double> * expected.condition[k]) << value;
    }
}

TEST(QzUnderflow, APairThatItMakesRealIsSplit) {
    RandomCase draw(132988);
    const Pair<float> pair = draw_pair<float>(draw, draw.between(2, draw.between(2, 16)));
    EXPECT_TRUE(meets_contracts(pair, qz(pair.a, pair.b)));
}

/// Kronecker's blocks of 2×3 and 3×2 beside a regular part, so that no vector is in the null space of both.
Pair<double> singular_pair(Index n) {
    Pair<double> pair = random_pair<double>(n, 8);
    for (Index j = 0; j < n; ++j) {
        for (Index i = 0; i < n; ++i) {
            if (i >= 5 && j >= 5) continue;
            pair.a(i, j) = (i < 2 && j == i) || (i >= 2 && i < 4 && j == i + 1) ? 1 : 0;
            pair.b(i, j) = (i < 2 && j == i + 1) || (i >= 3 && i < 5 && j == i) ? 1 : 0;
        }
    }
    return pair;
}

TEST(SingularPair, IsFlaggedAndStillDecomposed) {
    for_each_type([]<class T>(T) {
        for (const Index n : {5, 12, 110}) {
            for (const Pair<T>& pair : {twisted<T>(singular_pair(n)), twisted<T>(mixed(singular_pair(n), 1)),
                                        Pair<T>{Matrix<T>(n, n), Matrix<T>(n, n)}}) {
                const auto result = qz(pair.a, pair.b);
                EXPECT_TRUE(meets_contracts(pair, result)) << n;
                EXPECT_TRUE(result.stats.singular) << n;
                EXPECT_TRUE(eigvals(pair.a, pair.b).stats.singular) << n;
                EXPECT_TRUE(eig(pair.a, pair.b).stats.singular) << n;
                EXPECT_TRUE(qz(pair.a, pair.b, {.method = Method::reference}).stats.singular) << n;
            }
        }
    });
}

}  // namespace
}  // namespace francis::test
