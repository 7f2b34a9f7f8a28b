// The norm that an eigenvector is given, and its residual against a sparse matrix, by their definitions.
#include "check/sparse_residuals.hpp"
#include "eigenvectors/normalise.hpp"
#include "tests/support/plain_algebra.hpp"

namespace francis::test {
namespace {

TEST(Normalise, WorksAcrossTheRange) {
    for_each_type([]<class T>(T) {
        using Limits = std::numeric_limits<Real<T>>;
        for (int exponent = Limits::min_exponent; exponent < Limits::max_exponent - 3; ++exponent) {
            const Real<T> unit = scaled(Real<T>{1}, exponent);
            std::array<Complex<T>, 3> v{{{3 * unit, 0}, {}, {0, -4 * unit}}};
            normalise<Complex<T>>(v);
            ASSERT_LE(std::abs(v[0] - Complex<T>(0, Real<T>(0.6))), epsilon_of<T>) << exponent;
            ASSERT_EQ(v[1], Complex<T>{});
            ASSERT_EQ(v[2], Complex<T>(Real<T>(0.8))) << exponent;
            std::array<Real<T>, 3> real{3 * unit, 0, -4 * unit};
            normalise<Real<T>>(real);
            ASSERT_NEAR(real[0], -0.6, epsilon_of<T>) << exponent;
            ASSERT_FALSE(std::signbit(real[1]));
            ASSERT_EQ(real[2], Real<T>(0.8)) << exponent;
        }
    });
}

constexpr Index arrow_order = 53;

/// A full first row and last column, a subdiagonal, and one row with no entry.
template <class T>
Matrix<T> arrow() {
    Matrix<T> a = random_matrix<T>(arrow_order, 1);
    for (Index j = 0; j < arrow_order; ++j) {
        for (Index i = 1; i < arrow_order; ++i) {
            if (i == 7 || (i != j + 1 && j + 1 < arrow_order)) a(i, j) = 0;
        }
    }
    return a;
}

template <class T>
std::vector<double> sparse_residuals(const Matrix<T>& a, Side side, Matrix<Complex<T>> vectors,
                                     Complex<T> value) {
    SparseResiduals<T> residuals;
    EXPECT_TRUE(residuals.try_to_list(a, exponent_to_unit(largest_magnitude<T>(a)), side));
    Team team(1);
    const std::vector<Complex<T>> values(arrow_order, value);
    const std::array<Index, 6> chosen{2, 9, 4, 7, 8, 0};
    const Options options;
    Statistics stats;
    const auto sizes = residuals.of_some(team, {vectors.data(), arrow_order, arrow_order, arrow_order},
                                         values, chosen, 1, Monitor(options, stats, arrow_order));
    return {sizes.begin(), sizes.end()};
}

double norm_of_columns(const Plain& m, Range columns) {
    double square = 0;
    for (Index k = columns.begin * arrow_order; k < columns.end * arrow_order; ++k)
        square += std::norm(m.data()[k]);
    return std::sqrt(square);
}

template <class T, class S>
void expect_residuals_by_definition(Side side, int exponent, S own_value) {
    const Matrix<Complex<T>> vectors = converted<Complex<T>>(random_matrix<S>(arrow_order, 2));
    const Complex<T> value = own_value;
    Matrix<T> a = arrow<T>();
    Plain shifted = converted<std::complex<double>>(a);
    const double norm = norm_of_columns(shifted, {0, arrow_order});
    for (Index i = 0; i < arrow_order; ++i) shifted(i, i) -= std::complex<double>(value);
    const Plain expected =
        (side == Side::left ? adjoint_of(shifted) : shifted) * converted<std::complex<double>>(vectors);
    scale(view(a), exponent);
    const std::vector<double> found = sparse_residuals(a, side, vectors, scaled(value, exponent));
    EXPECT_NEAR(found[0] * norm / norm_of_columns(expected, {2, 3}), 1, 20 * epsilon_of<T>);
    EXPECT_NEAR(found[5] * norm / norm_of_columns(expected, {0, 1}), 1, 20 * epsilon_of<T>);
}

TEST(SparseResiduals, AreThoseOfTheDefinitionAtAnyScale) {
    for_each_type([]<class T>(T) {
        constexpr int far = std::numeric_limits<Real<T>>::max_exponent * 3 / 4;
        for (const Side side : {Side::right, Side::left}) {
            for (const int exponent : {0, far, -far}) {
                expect_residuals_by_definition<T>(side, exponent, Complex<T>(0.25, -0.5));
                expect_residuals_by_definition<T>(side, exponent, Real<T>(0.25));
            }
        }
    });
}

TEST(SparseResiduals, LetNoLostVectorPass) {
    Matrix<std::complex<double>> vectors(arrow_order, arrow_order);
    vectors(5, 2) = not_a_number<double>();
    for (const double size : sparse_residuals(arrow<double>(), Side::right, vectors, {}))
        EXPECT_FALSE(std::isfinite(size));
}

TEST(SparseResiduals, RefuseADenseMatrix) {
    EXPECT_FALSE(SparseResiduals<double>().try_to_list(random_matrix(arrow_order, 1), 0, Side::right));
}

}  // namespace
}  // namespace francis::test
