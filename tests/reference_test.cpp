// The scalar reference, with its safeguards and as the paper prints it.
#include "tests/support/contracts.hpp"
#include "tests/support/families.hpp"

namespace francis::test {
namespace {

template <class T>
void expect_solved(const Matrix<T>& a) {
    const Schur<T> result = schur(a, {.method = Method::reference});
    EXPECT_TRUE(meets_contracts(a, result)) << "n = " << a.rows() << ", " << sizeof(T) << " bytes";
    EXPECT_TRUE(agrees_with_lapack(a, result.eigenvalues)) << "n = " << a.rows();
    EXPECT_EQ(result.stats.instruction_set, InstructionSet::scalar);
}

TEST(Reference, RandomMatrices) {
    for (Index n = 0; n <= 40; ++n) for_each_type([&]<class T>(T) { expect_solved(random_matrix<T>(n, 1)); });
}

TEST(Reference, StructuredFamilies) {
    for (const auto& [name, make, convergence] : families()) {
        SCOPED_TRACE(name);
        for (const Index n : {2, 3, 4, 7, 24}) {
            const Matrix<double> a = make(n);
            for_each_type([&]<class T>(T) { expect_solved(twisted<T>(a)); });
        }
    }
}

TEST(Reference, ExtremeScales) {
    const Matrix<double> r = random_matrix(12, 2);
    for (const double scale : {1e-300, 1e300}) {
        const Matrix<double> a = tabulate(12, [&](Index i, Index j) { return scale * r(i, j); });
        EXPECT_TRUE(meets_contracts(a, schur(a, {.method = Method::reference})));
    }
}

TEST(Reference, SolvesThePapersMatrix) {
    for (const double coupling : {1e-16, 1e-8, 1e-4, 1e-2, 0.1, 1.0, 2.5, 10.0})
        expect_solved(coupled_swaps(coupling));
}

TEST(Paper, StallsOnItsOwnMatrix) {
    for (const double coupling : {1e-8, 1e-4, 1e-2, 0.1, 1.0}) {
        const auto solve = [&] {
            schur(coupled_swaps(coupling), {.method = Method::paper, .max_iterations = 5000});
        };
        EXPECT_EQ(message_of<NoConvergence>(solve),
                  "the QR iteration did not converge within its limit of 5000 iterations");
    }
}

TEST(Paper, TakesAboutTwoDoubleShiftsForEachEigenvalue) {
    const Matrix<double> a = random_matrix(100, 3);
    const auto [t, q, eigenvalues, stats] = schur(a, {.method = Method::paper});
    EXPECT_NEAR(double(stats.sweeps) / 100, 2.0, 0.25);
    EXPECT_TRUE(exact_errors(a, t, q).within_limits());
    EXPECT_TRUE(agrees_with_lapack(a, eigenvalues));
}

TEST(Paper, LeavesBlocksAsTheyCome) {
    const Matrix<double> a{{2, 1}, {1, 2}};
    const Schur<double> result = schur(a, {.method = Method::paper});
    EXPECT_TRUE(same_bits(result.t, a));
    EXPECT_EQ(result.eigenvalues, (std::vector<Eigenvalue<double>>{3, 1}));
}

}  // namespace
}  // namespace francis::test
