// Normal matrices get orthonormal vectors, and Hermitian ones real eigenvalues.
#include <numbers>

#include "tests/support/contracts.hpp"
#include "tests/support/stacks.hpp"

namespace francis::test {
namespace {

template <class T>
void expect_orthonormal_pairs(const Matrix<T>& a, const Eigenpairs<T>& pairs) {
    EXPECT_TRUE(are_eigenpairs(a, pairs));
    for (const auto& vectors : {pairs.right, pairs.left}) {
        const BackwardErrors errors = exact_errors(vectors, vectors, vectors);
        EXPECT_LE(errors.orthogonality, errors.orthogonality_limit);
    }
}

template <class T>
void expect_orthonormal_on_every_path(const Matrix<T>& a) {
    expect_orthonormal_pairs(a, eig(a, {.left = true}));
    if (a.rows() > 24) return;
    expect_orthonormal_pairs(a, eig(a, {.method = Method::reference, .left = true}));
    expect_orthonormal_pairs(a, eigenvectors(schur(a), {.left = true}));
    expect_orthonormal_pairs(a, member(batch::eig(StackView<const T>(a, 1, 0), {.left = true}), 0));
}

/// A Hermitian matrix with the spectrum of the symmetric `a`, exactly.
template <class T>
Matrix<T> hermitian(const Matrix<double>& a) {
    Matrix<T> result = converted<T>(a);
    for (Index j = 0; j < a.cols() && is_complex<T>; ++j) {
        for (Index i = 0; i < a.rows(); ++i) {
            if constexpr (is_complex<T>) result(i, j) *= T(i % 2 == j % 2 ? 1 : 0, Real<T>(i % 2 - j % 2));
        }
    }
    return result;
}

/// Each has an eigenvalue that is repeated many times.
std::vector<Matrix<double>> symmetric_matrices(Index n) {
    return {tabulate(n, [](Index, Index) { return 1; }),
            tabulate(n, [](Index i, Index j) { return (i == 0) != (j == 0); }),
            tabulate(n, [](Index i, Index j) { return double((i + 1) * (j + 1)) + (i == j); }),
            tabulate(n, [](Index i, Index j) { return i % 3 == j % 3 ? 0.1 : 0.7; })};
}

TEST(Normal, HermitianMatricesHaveRealEigenvaluesAndOrthonormalVectors) {
    for_each_type([]<class T>(T) {
        const auto is_real = [](Eigenvalue<T> value) { return value.imag() == 0; };
        for (const Index n : {2, 4, 7, 16, 24, 128}) {
            for (const Matrix<double>& shape : symmetric_matrices(n)) {
                SCOPED_TRACE(n);
                const Matrix<T> a = hermitian<T>(shape);
                expect_orthonormal_on_every_path(a);
                const Schur<T> form = schur(a);
                EXPECT_TRUE(meets_contracts(a, form));
                EXPECT_TRUE(std::ranges::all_of(form.eigenvalues, is_real));
                EXPECT_EQ(eigvals(a), form.eigenvalues);
                const auto stack = batch::eigvals(StackView<const T>(a, 1, 0));
                EXPECT_TRUE(std::ranges::all_of(column_of(stack.eigenvalues, 0), is_real));
            }
        }
    });
}

TEST(Normal, OthersHaveOrthonormalVectors) {
    for_each_type([]<class T>(T) {
        for (const Index n : {6, 24, 120}) {
            SCOPED_TRACE(n);
            const auto wave = [n](Index k) { return 2 * std::numbers::pi * double(k) / double(n); };
            // Skew-symmetric of rank two, a circulant of rank three, and a rotation that is repeated.
            for (const Matrix<double>&shape :
                 {tabulate(n, [](Index i, Index j) { return i - j; }),
                  tabulate(n, [&](Index i, Index j) { return 1 + std::cos(wave(i - j) + 1); }),
                  tabulate(n, [=](Index i, Index j) { return i == (j + n / 3) % n; })}) {
                expect_orthonormal_on_every_path(twisted<T>(shape));
            }
        }
    });
}

TEST(Normal, ATinyPartThatIsNotNormalKeepsItsVectors) {
    const Matrix<double> a{{1, 0, 0}, {0, 1e-20, 1e-20}, {0, 0, 2e-20}};
    const Eigenpairs<double> pairs = eig(a, {.condition = true});
    EXPECT_NEAR(pairs.right(1, 2).real(), std::sqrt(0.5), 1e-15);
    EXPECT_NEAR(pairs.condition[2], std::sqrt(2.0), 1e-15);
}

}  // namespace
}  // namespace francis::test
