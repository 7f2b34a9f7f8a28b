// The kinds of matrix that stall or break QR iterations, in every type, and seeded mixtures of them.
#include "tests/support/every_call.hpp"
#include "tests/support/setups.hpp"

namespace francis::test {
namespace {

template <class T>
void expect_closed_form_eigenvalues(double coupling) {
    const Matrix<T> a = converted<T>(coupled_swaps(coupling));
    const Schur<T> result = schur(a);
    EXPECT_TRUE(meets_contracts(a, result)) << coupling;
    const double stored = std::real(a(1, 2));
    const std::complex<double> root = std::sqrt(std::complex<double>(4 - stored * stored));
    // The eigenvalues meet at a coupling of 2, and are sensitive near it.
    const double tolerance = 52 * epsilon_of<T> * (2 + 2 * stored) * std::max(1.0, 2 / std::abs(root));
    for (const auto exact : {root, -root}) {
        for (const double imag : {stored, -stored}) {
            const auto is_near = [&](std::complex<double> z) {
                return std::abs(z - (exact + std::complex<double>(0, imag)) / 2.0) <= tolerance;
            };
            EXPECT_TRUE(std::ranges::any_of(result.eigenvalues, is_near)) << coupling;
        }
    }
}

TEST(Hard, ThePapersMatrix) {
    for (int quarter = -64; quarter <= 4; ++quarter) {
        for_each_type([&]<class T>(T) { expect_closed_form_eigenvalues<T>(std::pow(10.0, quarter / 4.0)); });
    }
}

TEST(Hard, DaysMatricesConvergeInEveryCall) {
    for (std::uint64_t seed = 0; seed < 300; ++seed) {
        RandomCase draw(seed);
        const Matrix<double> a = draw_day_matrix(draw, seed == 0       ? 130
                                                       : seed % 4 == 0 ? draw.between(5, 12)
                                                                       : 4);
        for_each_type([&]<class T>(T) { EXPECT_TRUE(is_solved_by_every_call(converted<T>(a))) << seed; });
    }
}

TEST(Hard, DaysMatricesTakeFewSweepsAndKeepTheirEigenvalues) {
    for (std::uint64_t seed = 0; seed < 1000; ++seed) {
        RandomCase draw(seed);
        const double p = draw.parameters().size(1, 1, 100);
        const double q = draw.parameters().size(1, 1, 300);
        const double s = draw.parameters().size(1, 1e5, 1e13);
        const Matrix<double> a = oriented(day_hamiltonian(p, q, s), draw.between(0, 3));
        EXPECT_LE(schur(a).stats.iterations, 60) << seed;
        EXPECT_LE(qz(a, identity_of(4)).stats.iterations, 60) << seed;
        const auto exact =
            std::sqrt(std::complex<double>(q * q / 2 - p * s, q * std::sqrt(2 * p * s - q * q / 4)));
        // The eigenvalues are nearly double. LAPACK's errors reach a quarter of this limit.
        for (const std::complex<double> z : eigvals(a)) {
            const std::complex<double> folded(std::abs(z.real()), std::abs(z.imag()));
            EXPECT_LT(std::abs(folded - exact), 1e-9 * std::abs(exact)) << seed;
        }
    }
}

TEST(Hard, EveryGraphOfOrderFour) {
    for_each_type([]<class T>(T) {
        Solver<T> solver;
        for (int edges = 0; edges < 1 << 16; ++edges) {
            const auto a =
                converted<T>(tabulate(4, [=](Index i, Index j) { return edges >> (4 * i + j) & 1; }));
            ASSERT_TRUE(meets_contracts(a, solver.schur(a))) << edges;
        }
    });
}

TEST(Hard, FamiliesAloneAndEmbeddedAtMultishiftSizes) {
    for (const Family& family : families()) {
        for (const Matrix<double>& shape : {family.make(204), embedded(family.make(120), 200),
                                            embedded(family.make(6), 200), embedded(family.make(4), 12)}) {
            for_each_type([&]<class T>(T) {
                const Matrix<T> a = shape.rows() == 204 ? converted<T>(shape) : twisted<T>(shape);
                EXPECT_TRUE(meets_contracts(a, schur(a, {.threads = 1}), family.convergence))
                    << family.name << " " << a.rows() << ", " << sizeof(T) << " bytes";
            });
        }
    }
}

TEST(Hard, RoundingThatRepeatsItself) {
    const Matrix<double> ones = tabulate(174, [](Index, Index) { return 1; });
    const Hessenberg<double> reduced = hessenberg(ones);
    EXPECT_LT(exact_errors(ones, reduced.h, reduced.q).residual, 48);
    for_each_type([]<class T>(T) {
        Matrix<T> shift = converted<T>(tabulate(404, [](Index i, Index j) { return i == (j + 1) % 404; }));
        if constexpr (is_complex<T>) {
            for (Index k = 0; k < shift.rows() * shift.cols(); ++k)
                shift.data()[k] *= T(std::polar(1.0, 0.3));
        }
        EXPECT_TRUE(meets_contracts(shift, schur(shift)));
    });
}

Tuning draw_tuning(RandomCase& draw) {
    Tuning tuning = tiny_tuning();
    tuning.qr.small_block = draw.between(5, 12);
    tuning.path.small_order = tuning.qr.small_block + draw.between(0, 6);
    tuning.path.unblocked_order = draw.between(3, tuning.path.small_order);
    tuning.qr.small_window = draw.between(tuning.qr.small_block, 20);
    tuning.hessenberg.narrow_panel = draw.between(1, 5);
    tuning.qr.chain_bulges = draw.between(1, 4);
    tuning.qr.deflation_patience = draw.between(2, 9);
    tuning.reorder.window = draw.between(6, 13);
    tuning.eigenvectors.group = draw.between(2, 9);
    tuning.eigenvectors.tile = draw.between(1, 9);
    return tuning;
}

/// Somewhere in `storage`, with gaps, in either order and either direction.
template <class T>
MatrixView<T> draw_view(RandomCase& draw, std::vector<T>& storage, Index n) {
    const Index near = draw.between(1, 2);
    const Index far = near * n + draw.between(0, 3);
    storage.assign(std::size_t(far * n + 4), T{7});
    MatrixView<T> m(storage.data() + draw.between(0, 3), n, n, near, far);
    if (draw.one_in(4)) m = {&m(0, n - 1), n, n, near, -far};
    return draw.one_in(2) ? m : m.transposed();
}

template <class T>
void check_properties(std::uint64_t seed) {
    RandomCase draw(seed);
    const Index n = draw.between(1, 44);
    const Matrix<T> a = draw.matrix<T>(n);
    SCOPED_TRACE(testing::Message() << "seed " << seed << ", " << draw.name << ", order " << n << ", "
                                    << sizeof(T) << " bytes");
    const Overrides overrides{draw_tuning(draw)};
    const Schur<T> expected = TestSolver<T>({.threads = 1}, overrides).schur(a);
    EXPECT_TRUE(meets_contracts(a, expected));

    std::array<std::vector<T>, 2> storage;
    const MatrixView<T> t = draw_view(draw, storage[0], n);
    const MatrixView<T> q = draw_view(draw, storage[1], n);
    for (Index k = 0; k < n * n; ++k) t(k % n, k / n) = a.data()[k];
    TestSolver<T> solver({.threads = 2, .left = true}, overrides);
    EXPECT_TRUE(are_eigenpairs(a, solver.eig(t)));
    solver.in_place(Task::schur, t, q);
    EXPECT_TRUE(same_bits(Matrix<T>(t), expected.t) && same_bits(Matrix<T>(q), expected.q));
}

TEST(Hard, AnyShapeStructureStrideAndTuning) {
    for (std::uint64_t seed = 0; seed < 300; ++seed)
        for_each_type([&]<class T>(T) { check_properties<T>(seed); });
}

/// Its first sweeps make thousands of reflectors whose tails have a square of about half an epsilon.
TEST(Hard, ARingOfSwapsInComplexFloatNeedsNoAllowance) {
    const auto ring = std::ranges::find(families(), std::string("swap_ring"), &Family::name);
    for (const Index n : {260, 261}) {
        const auto a = twisted<std::complex<float>>(ring->make(n));
        EXPECT_TRUE(meets_contracts(a, schur(a))) << n;
    }
}

}  // namespace
}  // namespace francis::test
