// Selecting and sorting the eigenvalues of a Schur decomposition.
#include "base/powers_of_two.hpp"
#include "tests/support/contracts.hpp"
#include "tests/support/families.hpp"
#include "tests/support/setups.hpp"

namespace francis::test {
namespace {

template <class T>
Schur<T> reordered(Schur<T> s, const std::variant<Selection, Sort>& order, const Tuning& tuning,
                   int threads = 2) {
    TestSolver<T> solver({.threads = threads}, {tuning});
    solver.reorder(s.t, s.q, order);
    s.eigenvalues.assign(solver.eigenvalues().begin(), solver.eigenvalues().end());
    return s;
}

template <class T>
void expect_close(const std::vector<T>& found, const std::vector<T>& expected) {
    for (std::size_t k = 0; k < found.size(); ++k)
        ASSERT_LT(std::abs(found[k] - expected[k]), 3000 * epsilon_of<T>) << k;
}

Matrix<double> identity(Index n) {
    return tabulate(n, [](Index i, Index j) { return i == j; });
}

TEST(Reorder, SelectionAndSortingAreStable) {
    for_each_type([]<class T>(T) {
        for (const Index n : {0, 1, 2, 3, 4, 7, 8, 9, 30, 110}) {
            const Matrix<T> a = random_matrix<T>(n, 1);
            const Schur<T> start = schur(a);
            auto left_first = start.eigenvalues;
            std::stable_partition(left_first.begin(), left_first.end(), [](auto z) { return z.real() < 0; });
            auto largest_first = start.eigenvalues;
            std::ranges::stable_sort(largest_first, {}, [](auto z) { return -std::abs(z); });
            for (const Tuning& tuning : {Tuning{}, tiny_tuning()}) {
                const Schur<T> selected = reordered(start, Selection(Region::left_half_plane), tuning);
                EXPECT_TRUE(meets_contracts(a, selected)) << n;
                expect_close(selected.eigenvalues, left_first);
                const Schur<T> sorted = reordered(start, Sort::modulus_descending, tuning);
                EXPECT_TRUE(meets_contracts(a, sorted)) << n;
                expect_close(sorted.eigenvalues, largest_first);
            }
        }
    });
}

TEST(Reorder, EveryRuleOnADiagonal) {
    using Values = std::vector<Eigenvalue<double>>;
    const Schur<double> start =
        schur(Matrix<double>{{1, 1, 1, 1}, {0, -3, 1, 1}, {0, 0, 0, 1}, {0, 0, 0, 2}});
    const auto select = [&](const Selection& selection, Index count) {
        Schur<double> s = start;
        EXPECT_EQ(reorder(s, selection), count);
        return s.eigenvalues;
    };
    EXPECT_EQ(select(Region::left_half_plane, 1), (Values{-3, 1, 0, 2}));
    EXPECT_EQ(select(Region::right_half_plane, 3), (Values{1, 0, 2, -3}));
    EXPECT_EQ(select(Region::inside_unit_circle, 2), (Values{1, 0, -3, 2}));
    EXPECT_EQ(select(Region::outside_unit_circle, 2), (Values{-3, 2, 1, 0}));
    EXPECT_EQ(select(Selection::Mask{false, false, false, true}, 1), (Values{2, 1, -3, 0}));
    EXPECT_EQ(reordered(start, Sort::real_ascending, {}).eigenvalues, (Values{-3, 0, 1, 2}));
    EXPECT_EQ(reordered(start, Sort::real_descending, {}).eigenvalues, (Values{2, 1, 0, -3}));
    EXPECT_EQ(reordered(start, Sort::modulus_ascending, {}).eigenvalues, (Values{0, 1, 2, -3}));
}

TEST(Reorder, UncoupledEigenvaluesAreExchangedWithoutRounding) {
    // The last column is coupled to all, and its entries differ too widely to survive a sum.
    const Matrix<double> a{{3, 0, 0, 1}, {0, 1, 0, 1e-30}, {0, 0, 2, 1e-60}, {0, 0, 0, 4}};
    const Matrix<double> sorted{{1, 0, 0, 1e-30}, {0, 2, 0, 1e-60}, {0, 0, 3, 1}, {0, 0, 0, 4}};
    const Matrix<double> permutation{{0, 0, 1, 0}, {1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 0, 1}};
    Matrix<double> t = a;
    Matrix<double> q = identity(4);
    reorder(view(t), view(q), Sort::real_ascending);
    for (Index k = 0; k < 16; ++k) {
        EXPECT_EQ(t.data()[k], sorted.data()[k]) << k;
        EXPECT_EQ(q.data()[k], permutation.data()[k]) << k;
    }
}

TEST(Reorder, APredicateSeesTheWholeEigenvalueAndPairsStayTogether) {
    Schur<double> s = schur(Matrix<double>{{0.5, 1, 1}, {0, 0.1, 5}, {0, -5, 0.1}});
    EXPECT_EQ(reorder(s, [](std::complex<double> z) { return z.imag() < -4; }), 2);
    EXPECT_NEAR(s.eigenvalues[0].imag(), 5, 1e-14);
    EXPECT_EQ(reorder(s.t, s.q, Region::inside_unit_circle), 1);
    EXPECT_EQ(s.t(0, 0), 0.5);
}

TEST(Reorder, StructuredFamiliesStayValid) {
    for_each_type([]<class T>(T) {
        for (const Family& family : families()) {
            const Matrix<T> a = twisted<T>(family.make(24));
            Schur<T> s = schur(a);
            try {
                reorder(s, Sort::real_ascending);
            } catch (const ReorderFailed&) {
                // Only pairs can be refused, and here only those that are all rounding noise.
                EXPECT_TRUE(!is_complex<T> && family.name == "rank_one") << family.name;
            }
            EXPECT_TRUE(meets_contracts(a, s)) << family.name;
        }
    });
}

TEST(Reorder, ExtremeScalesAndRowMajorStorage) {
    for (const int exponent : {-1000, 1000}) {
        Matrix<double> a = random_matrix(20, 2);
        scale(view(a), exponent);
        Schur<double> s = schur(a);
        Matrix<double> turned(view(s.t).transposed());
        Matrix<double> q = s.q;
        reorder(view(turned).transposed(), q, Sort::real_ascending);
        reorder(s, Sort::real_ascending);
        EXPECT_TRUE(meets_contracts(a, s));
        EXPECT_TRUE(same_bits(Matrix<double>(view(turned).transposed()), s.t));
    }
}

TEST(Reorder, SameBitsOnAnyThreadCount) {
    const ManyThreads many;
    for_each_type([]<class T>(T) {
        const Schur<T> start = schur(random_matrix<T>(210, 3));
        for (const Tuning& tuning : {Tuning{}, tiny_tuning()}) {
            const Schur<T> one = reordered(start, Sort::real_ascending, tuning, 1);
            for (const int threads : {2, 3, 8}) {
                const Schur<T> more = reordered(start, Sort::real_ascending, tuning, threads);
                EXPECT_TRUE(same_bits(one.t, more.t) && same_bits(one.q, more.q)) << threads;
            }
        }
    });
}

TEST(Reorder, ExchangesPairsThatAreRoundingNoise) {
    int refusals = 0;
    // All its eigenvalues but one are rounding noise, in blocks that are far from normal.
    const auto rank_one = std::ranges::find(families(), "rank_one", &Family::name)->make;
    for (Index n = 8; n < 70; ++n) {
        const Matrix<double> a = rank_one(n);
        Schur<double> s = schur(a);
        try {
            reorder(s, Sort::real_ascending);
        } catch (const ReorderFailed&) {
            ++refusals;
        }
        EXPECT_TRUE(meets_contracts(a, s)) << n;
    }
    EXPECT_LE(refusals, 1);
}

TEST(Reorder, ARefusedSwapLeavesAValidDecomposition) {
    // The Sylvester equation between these pairs is singular even in twice the precision.
    const Matrix<double> a{
        {0, 6e-6, -7e-33, -1e-41}, {-1e-52, 0, 2e-19, -9e-38}, {0, 0, 6e-26, -9e-21}, {0, 0, 1e-110, 6e-26}};
    Schur<double> s{a, identity(4), {}, {}};
    EXPECT_THROW(reorder(s, Selection::Mask{false, false, true, true}), ReorderFailed);
    EXPECT_TRUE(meets_contracts(a, s));
}

TEST(Reorder, RefusesWhatIsNotASchurForm) {
    const auto refusal = [](Matrix<double> t) {
        return message_of<InvalidInput>([&] { reorder(t, identity(t.rows()), Sort::real_ascending); });
    };
    EXPECT_EQ(refusal({{0, 1, 0}, {-1, 0, 1}, {0, -1, 0}}), "t(2, 1) is not zero; t must be a Schur form");
    EXPECT_TRUE(refusal({{1, 1}, {-1, 2}}).starts_with("the block at t(0, 0) is not standard"));
    EXPECT_TRUE(refusal({{1, 1}, {1, 1}}).starts_with("the block at t(0, 0) is not standard"));
}

}  // namespace
}  // namespace francis::test
