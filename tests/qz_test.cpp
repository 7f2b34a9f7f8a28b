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
    Pair<float> pair{Matrix<float>(10, 10), Matrix<float>(10, 10)};
    for (const auto& [i, j] : {std::pair(0, 4), {1, 1}, {2, 0}, {4, 3}, {5, 4}, {8, 4}, {9, 5}, {9, 9}})
        pair.a(i, j) = 0x1p-94F;
    for (Index i = 0; i < 9; ++i) {
        pair.b(i, i + 1) = i % 2 == 0 ? 1 : 0x1.754b0ep-46F;
        pair.b(i + 1, i) = i % 2 == 0 ? 1 : -pair.b(i, i + 1);
    }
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

/// The finite eigenvalues of `found` are those of `expected`, to within a relative `tolerance`.
template <class T>
AssertionResult same_finite_eigenvalues(const std::vector<GeneralisedEigenvalue<T>>& found,
                                        const std::vector<GeneralisedEigenvalue<double>>& expected,
                                        double tolerance) {
    const Index surplus =
        std::ssize(found) - count_infinite(found) - (std::ssize(expected) - count_infinite(expected));
    if (surplus != 0) return testing::AssertionFailure() << surplus << " finite eigenvalues too many";
    for (const auto& value : expected) {
        const auto is_near = [&](const auto& own) {
            return own.beta != 0 &&
                   std::abs(std::complex<double>(own.value()) / value.value() - 1.0) <= tolerance;
        };
        if (value.beta != 0 && std::ranges::none_of(found, is_near))
            return testing::AssertionFailure() << value.value() << " is lost";
    }
    return testing::AssertionSuccess();
}

/// Both `qz` and `eigvals` find in `pair` the finite eigenvalues of `plain`, which LAPACK confirms.
template <class T>
void expect_eigenvalues_of(const Pair<double>& plain, const Pair<double>& given, bool is_singular) {
    const auto expected = eigvals(plain.a, plain.b).eigenvalues;
    ASSERT_TRUE(agrees_with_lapack(plain, expected));
    const Pair<T> pair = twisted<T>(given);
    const GeneralisedSchur<T> form = qz(pair.a, pair.b);
    const GeneralisedSpectrum<T> spectrum = eigvals(pair.a, pair.b);
    EXPECT_TRUE(meets_contracts(pair, form));
    EXPECT_TRUE(same_finite_eigenvalues(form.eigenvalues, expected, 1e-7)) << "qz";
    EXPECT_TRUE(same_finite_eigenvalues(spectrum.eigenvalues, expected, 1e-9)) << "eigvals";
    EXPECT_EQ(form.stats.singular, is_singular);
    EXPECT_EQ(spectrum.stats.singular, is_singular);
    EXPECT_EQ(qz(pair.a, pair.b, {.method = Method::reference}).stats.singular, is_singular);
}

/// Calls `check(pair, draw)` for seeded pairs whose b has full rank, half of it, or a chain at infinity.
template <class Check>
void for_pairs_of_each_rank(const Check& check) {
    for (const std::string name :
         {"random", "b of half rank", "b with zero rows", "b with zero columns", "saddle point"}) {
        const auto family = std::ranges::find(pencil_families(), name, &PencilFamily::name);
        for (std::uint64_t seed = 0; seed < 20; ++seed) {
            SCOPED_TRACE(name + ", seed " + std::to_string(seed));
            RandomCase draw(seed);
            check(family->make(seed == 0 ? 40 : draw.between(5, 12), draw.parameters()), draw);
        }
    }
}

TEST(MixedUnits, ChangeNeitherTheEigenvaluesNorTheVerdict) {
    for_pairs_of_each_rank([](const Pair<double>& plain, RandomCase& draw) {
        const Pair<double> pair = in_mixed_units(in_mixed_units(plain, draw), draw);
        expect_eigenvalues_of<double>(plain, pair, false);
        expect_eigenvalues_of<std::complex<double>>(plain, pair, false);
    });
}

TEST(MixedUnits, DoNotMakeASparsePairLookSingular) {
    for (std::uint64_t seed = 0; seed < 2000; ++seed) {
        RandomCase draw(seed);
        const Index n = draw.between(3, 9);
        Pair<double> pair{tabulate(n,
                                   [&](Index i, Index j) {
                                       return i == j ? double(n) : draw.one_in(3) ? draw.uniform() : 0;
                                   }),
                          tabulate(n, [&](Index i, Index j) { return i == j && draw.one_in(2); })};
        for (int k = 0; k < 4; ++k) pair = in_mixed_units(pair, draw);
        EXPECT_FALSE(qz(pair.a, pair.b).stats.singular) << seed;
        EXPECT_FALSE(eigvals(pair.a, pair.b).stats.singular) << seed;
    }
}

TEST(SingularPair, WithARepeatedVariableKeepsItsRegularPart) {
    for_pairs_of_each_rank([](const Pair<double>& plain, RandomCase& draw) {
        const Index n = plain.a.rows();
        const auto bordered = [n](const Matrix<double>& m) {
            return tabulate(n + 1, [&](Index i, Index j) { return i < n && j < n ? m(i, j) : 0; });
        };
        const Pair<double> pair =
            with_repeated_variable({bordered(plain.a), bordered(plain.b)}, draw.between(0, n - 1), n);
        expect_eigenvalues_of<double>(plain, pair, true);
        expect_eigenvalues_of<std::complex<double>>(plain, pair, true);
        expect_eigenvalues_of<double>(plain, mixed(pair, 1), true);
        expect_eigenvalues_of<double>(plain, in_mixed_units(pair, draw), true);
    });
}

/// The last `constraints` of its variables are multipliers, which leaves `freedoms` finite eigenvalues.
Pair<double> constrained_pair(Index freedoms, Index constraints, RandomCase& draw) {
    const Index primal = freedoms + constraints;
    const auto entry = [&](Index i, Index j) { return draw.uniform() + (i == j ? 4 : 0); };
    return {tabulate(primal + constraints,
                     [&](Index i, Index j) {
                         return std::min(i, j) < primal ? entry(i % primal, j % primal) : 0;
                     }),
            tabulate(primal + constraints,
                     [&](Index i, Index j) { return std::max(i, j) < primal ? entry(i, j) : 0; })};
}

/// Appends `copies` variables, each of which repeats one of the last `count`.
Pair<double> with_last_repeated(const Pair<double>& plain, Index count, Index copies, RandomCase& draw) {
    const Index n = plain.a.rows();
    std::vector<Index> sources;
    sources.reserve(std::size_t(n + copies));
    for (Index k = 0; k < n + copies; ++k) sources.push_back(k < n ? k : draw.between(n - count, n - 1));
    const auto repeat = [&](const Matrix<double>& m) {
        return tabulate(n + copies, [&](Index i, Index j) {
            return m(sources[std::size_t(i)], sources[std::size_t(j)]);
        });
    };
    return {repeat(plain.a), repeat(plain.b)};
}

TEST(SingularPair, KeepsItsRegularPartWhenTheCopiesAreInOtherUnits) {
    for (std::uint64_t seed = 0; seed < 3000; ++seed) {
        SCOPED_TRACE(seed);
        RandomCase draw(seed);
        const Pair<double> plain = constrained_pair(draw.between(2, 3), 0, draw);
        const Pair<double> pair = with_last_repeated(plain, 2, draw.between(2, 3), draw);
        std::vector<int> units(std::size_t(pair.a.rows()));
        for (int& exponent : units) exponent = int(draw.between(0, 24)) - 12;
        expect_eigenvalues_of<double>(plain, {in_units(pair.a, units, units), in_units(pair.b, units, units)},
                                      true);
    }
}

TEST(SingularPair, KeepsIsolatedEigenvaluesExactBetweenRepeatedVariables) {
    constexpr Index n = 30;
    RandomCase draw(1);
    const auto triangle = [&](double step) {
        return tabulate(n, [&](Index i, Index j) {
            return i < j ? draw.uniform() : i == j ? 1 + step * double(i) : 0;
        });
    };
    const Pair<double> pair =
        with_repeated_variable(with_repeated_variable({triangle(1), triangle(0)}, 0, 1), n - 2, n - 1);
    for (const auto& values : {qz(pair.a, pair.b).eigenvalues, eigvals(pair.a, pair.b).eigenvalues}) {
        for (Index k = 2; k < n - 2; ++k)
            EXPECT_TRUE(std::ranges::any_of(values, [k](const auto& own) {
                return own.value() == double(k + 1);
            })) << k;
    }
}

TEST(SingularPair, KeepsTheEigenvaluesOfAChainThatRepeatsOneRowAndAnotherColumn) {
    for (std::uint64_t seed = 0; seed < 100; ++seed) {
        SCOPED_TRACE(seed);
        RandomCase draw(seed);
        const Index n = draw.between(3, 10);
        const Pair<double> plain{
            tabulate(n,
                     [&](Index i, Index j) {
                         return i == j ? 6 + draw.uniform() : std::abs(i - j) == 1 ? -1 : 0;
                     }),
            tabulate(n, [&](Index i, Index j) { return i == j ? 2 + draw.uniform() : 0; })};
        const Index row = draw.between(0, n - 1);
        const Index column = draw.between(0, n - 1);
        const auto repeat = [&](const Matrix<double>& m) {
            return tabulate(n + 1, [&](Index i, Index j) { return m(i < n ? i : row, j < n ? j : column); });
        };
        expect_eigenvalues_of<double>(plain, {repeat(plain.a), repeat(plain.b)}, true);
    }
}

TEST(SingularPair, KeepsTheEigenvaluesBetweenItsSingularBlocks) {
    for (std::uint64_t seed = 0; seed < 200; ++seed) {
        SCOPED_TRACE(seed);
        RandomCase draw(seed);
        const Index constraints = draw.between(1, 5);
        const Pair<double> plain = constrained_pair(draw.between(1, 3), constraints, draw);
        const Pair<double> pair = with_last_repeated(plain, constraints, draw.between(1, 4), draw);
        expect_eigenvalues_of<double>(plain, pair, true);
        expect_eigenvalues_of<std::complex<double>>(plain, pair, true);
    }
}

}  // namespace
}  // namespace francis::test
