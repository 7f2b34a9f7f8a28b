// The small pieces of the QR phase and of balancing, each alone.
#include "balance/block_triangular.hpp"
#include "dense/householder.hpp"
#include "dense/window_buffer.hpp"
#include "schur_form/swap.hpp"
#include "tests/support/contracts.hpp"
#include "tests/support/kernel_operands.hpp"
#include "tests/support/wide.hpp"

namespace francis::test {
namespace {

template <class T>
void expect_every_block_standardised(const std::vector<Real<T>>& magnitudes) {
    T turn = -1;
    if constexpr (is_complex<T>) turn = {-0.5, 0.75};
    std::vector<T> values{0};
    for (const Real<T> size : magnitudes) values.insert(values.end(), {size, turn * size});
    Solver<T> solver;
    const std::size_t count = values.size();
    for (std::size_t k = 0; k < count * count * count * count; ++k) {
        const Matrix<T> a{{values[k % count], values[k / count % count]},
                          {values[k / count / count % count], values[k / count / count / count]}};
        ASSERT_TRUE(meets_contracts(a, solver.schur(a)))
            << a(0, 0) << " " << a(0, 1) << " " << a(1, 0) << " " << a(1, 1);
    }
}

TEST(Blocks, EveryMixOfMagnitudesIsStandardised) {
    expect_every_block_standardised<double>({1e-290, 1e-160, 1e-17, 1, 1 + 0x1p-52, 2, 1e30, 1e300});
    expect_every_block_standardised<float>({1e-30F, 1e-20F, 1e-8F, 1, 1 + 0x1p-23F, 2, 1e4F, 1e37F});
    expect_every_block_standardised<std::complex<double>>(
        {1e-290, 1e-160, 1e-17, 1, 1 + 0x1p-52, 1e30, 1e300});
    expect_every_block_standardised<std::complex<float>>(
        {1e-30F, 1e-20F, 1e-8F, 1, 1 + 0x1p-23F, 1e4F, 1e37F});
}

TEST(Blocks, ADoubleRootStaysReal) {
    EXPECT_EQ(schur(Matrix<double>{{4, 2}, {-2, 0}}).eigenvalues, (std::vector<Eigenvalue<double>>{2, 2}));
}

TEST(Blocks, GradedEntriesKeepTheirEigenvalues) {
    // The subdiagonal is negligible beside the diagonal in single precision, but not beside what it faces.
    const Matrix<float> a{{1, 1.1e5F, 0}, {1.1e-8F, 1.01F, 1.1e5F}, {0, 1.1e-8F, 1.02F}};
    float largest = 0;
    for (const auto value : schur(a).eigenvalues) largest = std::max(largest, value.real());
    EXPECT_NEAR(largest, 1.01 + std::sqrt(1e-4 + 2 * 1.21e-3), 1e-5);
}

TEST(Blocks, SwapsExchangeEigenvaluesStably) {
    const auto& table = kernels_for<double>(supported_instruction_set());
    int swaps = 0;
    for (std::uint64_t seed = 0; seed < 40; ++seed) {
        Matrix<double> t = schur(random_matrix(9, seed)).t;
        const auto order_at = [&](Index i) { return i + 1 < 9 && t(i + 1, i) != 0 ? Index{2} : Index{1}; };
        const WindowBuffer<double> buffer(table, 9, Accumulate::transformations);
        for (Index i = 0; i + order_at(i) < 9; i += order_at(i), ++swaps) {
            const Index lower = order_at(i + order_at(i));
            const Window<double> w = buffer.load(columns_of(t), Accumulate::transformations);
            ASSERT_TRUE(swap_blocks(table, w, i, order_at(i), lower));
            const auto errors = exact_errors(t, Matrix<double>(w.h_transposed().transposed()),
                                             Matrix<double>(w.z_conjugate().view()));
            EXPECT_LT(std::max(errors.residual, errors.orthogonality), 12);
            EXPECT_EQ(w(i + lower, i + lower - 1), 0);
            const double mean = (w(i, i) + w(i + lower - 1, i + lower - 1)) / 2;
            EXPECT_NEAR(mean, t(i + order_at(i), i + order_at(i)), 1e-13);
        }
    }
    EXPECT_GT(swaps, 150);
}

TEST(Blocks, RoundingInSwapsOfANearlyNormalMatrixHasNoDrift) {
    constexpr Index n = 40;
    const auto& table = kernels_for<double>(supported_instruction_set());
    const WindowBuffer<double> buffer(table, n, Accumulate::transformations);
    const Matrix<double> r = random_matrix(n, 1);
    Matrix<double> t = tabulate(n, [&](Index i, Index j) {
        return i == j ? double(i) : i < j ? 1e-3 * r(i, j) : 0;
    });
    const Window<double> w = buffer.load(columns_of(t), Accumulate::transformations);
    for (Index k = 0; k < 50 * (n - 1); ++k) ASSERT_TRUE(swap_blocks(table, w, k % (n - 1), 1, 1));
    WideSum<double> excess;
    excess.add(-n);
    for (Index j = 0; j < n; ++j) excess.add_dot(w.z_conjugate().column(j), w.z_conjugate().column(j), n);
    // Each column has had 100 swaps. A biased square root leaves it too long or short by about 20 eps.
    EXPECT_LT(std::abs(excess.rounded()) / n, 5 * std::numeric_limits<double>::epsilon());
}

TEST(Blocks, RefinedShiftsHalveTheSweeps) {
    const Matrix<double> a = random_matrix(64, 1);
    EXPECT_LT(double(schur(a).stats.sweeps),
              0.6 * double(schur(a, {.method = Method::reference}).stats.sweeps));
}

TEST(Blocks, HouseholderVectorsSurviveUnderflow) {
    std::array<double, 3> x{2e-200, 3e-200, 6e-200};
    const auto [tau, image] = make_householder(x.data(), 3);
    EXPECT_DOUBLE_EQ(image, -7e-200);
    EXPECT_DOUBLE_EQ(tau * (1 + x[1] * x[1] + x[2] * x[2]), 2);
}

/// Whether i and j lie on a common cycle, by Warshall's closure.
Matrix<double> mutual_reach(const Matrix<double>& a) {
    const Index n = a.rows();
    Matrix<double> reach = tabulate(n, [&](Index i, Index j) { return i == j || a(i, j) != 0; });
    for (Index k = 0; k < n; ++k) {
        reach = tabulate(n, [&](Index i, Index j) { return reach(i, j) + reach(i, k) * reach(k, j) > 0; });
    }
    return tabulate(n, [&](Index i, Index j) { return reach(i, j) * reach(j, i); });
}

TEST(Balance, FindsTheFinestBlockTriangularForm) {
    constexpr Index n = 25;
    std::vector<double> spare(n);
    BlockTriangularOrder order(n);
    for (std::uint64_t seed = 0; seed < 60; ++seed) {
        const Matrix<double> r = random_matrix(n, seed);
        Matrix<double> a =
            tabulate(n, [&](Index i, Index j) { return r(i, j) + 0.5 < 0.002 * double(seed); });
        order.find(columns_of(a));
        order.apply(columns_of(a), spare.data());
        const Matrix<double> together = mutual_reach(a);
        for (const Range block : order.blocks()) {
            for (Index i = block.begin; i < n; ++i) {
                EXPECT_EQ(together(i, block.begin) == 1, i < block.end);
                for (Index j = block.begin; j < block.end && i >= block.end; ++j) EXPECT_EQ(a(i, j), 0);
            }
        }
    }
}

}  // namespace
}  // namespace francis::test
