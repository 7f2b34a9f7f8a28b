// Small eigenvalues beside large ones, against closed forms. tests/accuracy compares many more with LAPACK's.
#include <numbers>

#include "balance/orientation.hpp"
#include "dense/window_buffer.hpp"
#include "qr/double_shift.hpp"
#include "tests/support/contracts.hpp"
#include "tests/support/setups.hpp"

namespace francis::test {
namespace {

template <class T>
Matrix<T> reversed(const Matrix<T>& a) {
    const Index n = a.rows();
    return Matrix<T>(MatrixView<const T>(&a(n - 1, n - 1), n, n, -1, -n));
}

/// The logarithm of the modulus of the determinant, which an error in any eigenvalue changes alike.
template <class R>
double log_product(const std::vector<std::complex<R>>& values) {
    double sum = 0;
    for (const std::complex<double> value : values) sum += std::log(std::abs(value));
    return sum;
}

/// l d lᵀ, for l with ones on its diagonal and quarters below, and d(i) = 2^`bits(i)`. Its entries are exact.
template <class Bits>
Matrix<double> graded_tridiagonal(Index n, Bits bits) {
    return tabulate(n, [&](Index i, Index j) {
        const auto d = [&](Index k) { return std::ldexp(1.0, bits(k)); };
        if (i == j) return d(i) + (i > 0 ? d(i - 1) / 16 : 0);
        return std::abs(i - j) == 1 ? d(std::min(i, j)) / 4 : 0;
    });
}

template <class T, class Bits>
void expect_determinant(Index n, Bits bits, const Tuning& tuning = {}) {
    double expected = 0;
    for (Index i = 0; i < n; ++i) expected += bits(i) * std::numbers::ln2;
    const Matrix<T> a = converted<T>(graded_tridiagonal(n, bits));
    for (const Matrix<T>& form : {a, reversed(a)}) {
        const Schur<T> result = TestSolver<T>({}, {tuning}).schur(form);
        EXPECT_TRUE(meets_contracts(form, result));
        EXPECT_NEAR(log_product(result.eigenvalues), expected, 1e-10 + 100 * double(n) * epsilon_of<T>) << n;
        EXPECT_EQ(result.stats.relaxed_deflations, 0);
    }
}

TEST(Graded, SlowProgressIsNoStall) {
    for_each_type([]<class T>(T) {
        constexpr Index range = sizeof(Real<T>) == 4 ? 60 : 200;
        for (const Index n : {60, 120, 200}) {
            expect_determinant<T>(n, [=](Index i) { return int(-i * range / n); });
            if (n == 60)
                expect_determinant<T>(
                    n, [=](Index i) { return int(-i * range / n); }, tiny_tuning());
        }
    });
}

TEST(Graded, NoLargeEigenvalueIsCarriedThroughAValley) {
    expect_determinant<double>(700, [](Index i) { return int(std::abs(i - 350) / 8); });
}

TEST(Graded, TheBlockedReductionTakesRowsInAnyOrder) {
    // d (1 + u uᵀ) d for u of ones has the determinant (n + 1) det d².
    constexpr Index n = 130;
    const auto bits = [](Index i) { return -int(i * 37 % n) / 4; };
    const Matrix<double> a =
        tabulate(n, [&](Index i, Index j) { return std::ldexp(i == j ? 2.0 : 1.0, bits(i) + bits(j)); });
    double expected = std::log(n + 1);
    for (Index i = 0; i < n; ++i) expected += 2 * bits(i) * std::numbers::ln2;
    const Schur<double> result = schur(a);
    EXPECT_TRUE(meets_contracts(a, result));
    EXPECT_NEAR(log_product(result.eigenvalues), expected, 1e-8);
    EXPECT_EQ(hessenberg(a).q(0, 0), 1);
}

/// l u for dense unit triangles whose entries are sixteenths, so its determinant is exactly 1.
Matrix<double> unimodular(Index n) {
    const Matrix<double> factors = tabulate(n, [](Index i, Index j) {
        return i == j ? 1 : std::round(4 * std::sin(double(i * i + 3 * j * j + i * j))) / 16;
    });
    return tabulate(n, [&](Index i, Index j) {
        double sum = 0;
        for (Index k = 0; k <= std::min(i, j); ++k) sum += (k == i ? 1 : factors(i, k)) * factors(k, j);
        return sum;
    });
}

TEST(Graded, TheBlockedReductionSeesAGradingWhoseSquaresUnderflow) {
    constexpr Index n = 130;
    const auto bits = [](Index i) { return i == 0 ? 0 : -280 - int(i); };
    const Matrix<double> even = unimodular(n);
    const Matrix<double> a =
        tabulate(n, [&](Index i, Index j) { return std::ldexp(even(i, j), bits(i) + bits(j)); });
    double expected = 0;
    for (Index i = 0; i < n; ++i) expected += 2 * bits(i) * std::numbers::ln2;
    EXPECT_NEAR(log_product(schur(a).eigenvalues), expected, 1e-7);
    EXPECT_NEAR(log_product(schur(twisted<std::complex<double>>(a)).eigenvalues), expected, 1e-7);
}

TEST(Graded, TheNoiseBehindARankOfOneKeepsShrinking) {
    // Each panel ends when its products cancel, so every column is rounding errors of the one before.
    constexpr Index n = 128;
    const Matrix<double> h = hessenberg(tabulate(n, [](Index, Index) { return 1; })).h;
    for (Index j = 48; j + 1 < n; ++j) EXPECT_EQ(h(j + 1, j), 0) << j;
}

TEST(Graded, AHugeLastEntryIsNoGrading) {
    Matrix<double> h = tabulate(20, [](Index i, Index j) { return i <= j + 1; });
    h(19, 19) = 1e60;
    EXPECT_FALSE(grows_downwards(h, 20));
    EXPECT_TRUE(grows_downwards(graded_tridiagonal(20, [](Index i) { return int(i); }), 20));
}

TEST(Graded, TheRelaxedTestIsALastResortAndIsReported) {
    constexpr Index n = 60;
    Matrix<double> a = graded_tridiagonal(n, [](Index i) { return int(-i); });
    const auto& table = kernels_for<double>(chosen_instruction_set());
    const WindowBuffer<double> buffer(table, n, Accumulate::nothing);
    const auto relaxations_after = [&](std::int64_t iterations) {
        const Options options;
        Statistics stats;
        Monitor monitor(options, stats, n);
        stats.iterations = iterations;
        double_shift_qr(table, buffer.load({a.data(), n, n, n}, Accumulate::nothing), monitor);
        return stats.relaxed_deflations;
    };
    EXPECT_EQ(relaxations_after(0), 0);
    EXPECT_GT(relaxations_after(30 * n), 0);
}

TEST(Graded, UnderflowStallsNothing) {
    const auto expect_strict = []<class T>(const Matrix<T>& a) {
        const Schur<T> result = schur(a);
        EXPECT_TRUE(meets_contracts(a, result));
        EXPECT_EQ(result.stats.relaxed_deflations, 0);
    };
    // The entry beside its zero eigenvalue cannot shrink to where it would be negligible against that.
    for (const float weak : {1.28e21F, 2.9e21F, -1.05e21F})
        expect_strict(Matrix<float>{{0, 9.44e21F, 0}, {9.44e21F, 0, -weak}, {0, weak, 0}});
    // Its Hessenberg form is rounding errors of rounding errors, all the way down the range.
    for (const Index n : {149, 160}) expect_strict(tabulate(n, [](Index, Index) { return 1; }));
}

TEST(Graded, ASmallEigenvalueOfOrderTwo) {
    for_each_type([]<class T>(T) {
        // The eigenvalues are 1e9 and 1e-9, to within 1e-18 of each.
        const Matrix<T> a = twisted<T>(Matrix<double>{{2e-9, 1}, {1, 1e9}});
        for (const Matrix<T>& form : {a, reversed(a)})
            EXPECT_NEAR(log_product(eigvals(form)), 0, 20 * epsilon_of<T>);
    });
}

TEST(Graded, AHugeBlockCostsATinyOneNothing) {
    const Matrix<double> h{{1e300, 1, 1}, {0, 1e-200, 2e-200}, {0, 3e-200, 2e-200}};
    for (const Method method : {Method::tuned, Method::reference}) {
        Matrix<double> t = h;
        Matrix<double> q = tabulate(3, [](Index i, Index j) { return i == j; });
        for (const auto& values :
             {hessenberg_to_schur(t, q, {.method = method}).eigenvalues, eigvals(h, {.method = method})}) {
            EXPECT_EQ(values[0], 1e300);
            EXPECT_NEAR(std::max(values[1].real(), values[2].real()), 4e-200, 1e-214);
            EXPECT_NEAR(std::min(values[1].real(), values[2].real()), -1e-200, 1e-214);
        }
    }
}

}  // namespace
}  // namespace francis::test
