// Square roots of squares, logarithms in closed form, and matrices that have neither.
#include <numbers>

#include "tests/support/plain_algebra.hpp"

namespace francis::test {
namespace {

template <class T>
Plain value_of(Engine<T>& engine, MatrixFunction function, const Plain& a) {
    const auto widened = [](const auto& value) {
        EXPECT_LE(*value.residual, 200 * epsilon_of<T>);
        return converted<std::complex<double>>(value.x);
    };
    return std::visit(widened,
                      run_function<T>(engine, function, converted<T>(a), ComplexValue::allowed, true));
}

/// exp x by its series, for an x of modest size.
Plain exponential(const Plain& x) {
    Plain term = identity_matrix(x.rows());
    Plain sum = term;
    for (int k = 1; k < 40; ++k) sum = sum + (term = 1.0 / k * (term * x));
    return sum;
}

Plain similar_to(const Plain& core, std::uint64_t seed) {
    const Plain q = converted<std::complex<double>>(schur(random_matrix(core.rows(), seed)).q);
    return q * core * adjoint_of(q);
}

class Functions : public OnEachInstructionSet {};
FRANCIS_ON_EACH_INSTRUCTION_SET(Functions);

TEST_P(Functions, UndoASquareAndAnExponential) {
    for_each_type([&]<class T>(T) {
        Engine<T> engine = tiny_engine<T>(1, GetParam());
        for (const Index n : {1, 2, 3, 14, 31}) {
            const Plain root = whole_numbers(n, n, 1, is_complex<T>) + 24.0 * identity_matrix(n);
            EXPECT_LE(distance(value_of(engine, MatrixFunction::square_root, root * root), root),
                      40 * epsilon_of<T>)
                << n;
            const Plain log = 0.125 * whole_numbers(n, n, 2, is_complex<T>) + 0.5 * identity_matrix(n);
            EXPECT_LE(distance(value_of(engine, MatrixFunction::logarithm, exponential(log)), log),
                      200 * epsilon_of<T>)
                << n;
        }
    });
}

TEST_P(Functions, ANegativeEigenvalueTakesTheArgumentPi) {
    constexpr Index n = 17;
    Plain core(n, n);
    Plain root(n, n);
    Plain log(n, n);
    for (Index i = 0; i < n; ++i) {
        core(i, i) = double(i % 3 == 0 ? -1 - i : 1 + i);
        root(i, i) = std::sqrt(core(i, i));
        log(i, i) = std::log(core(i, i));
    }
    for_each_type([&]<class T>(T) {
        Engine<T> engine = tiny_engine<T>(1, GetParam());
        const Plain a = similar_to(core, 1);
        EXPECT_LE(distance(value_of(engine, MatrixFunction::square_root, a), similar_to(root, 1)),
                  100 * epsilon_of<T>);
        EXPECT_LE(distance(value_of(engine, MatrixFunction::logarithm, a), similar_to(log, 1)),
                  100 * epsilon_of<T>);
    });
}

TEST_P(Functions, ARealMatrixGivesWhatItsComplexCopyDoes) {
    Engine<double> engine = tiny_engine<double>(1, GetParam());
    Engine<std::complex<double>> complex_engine = tiny_engine<std::complex<double>>(1, GetParam());
    const Plain dense = whole_numbers(25, 25, 3, false);
    // A row that is already triangular takes the real matrix the way through complex arithmetic.
    Plain reducible = dense;
    for (Index j = 0; j < 24; ++j) reducible(24, j) = 0;
    reducible(24, 24) = -3;
    for (const Plain& a : {dense, reducible, 0x1p-9 * dense}) {
        // Turned a little clockwise, its negative eigenvalues are safely above the cut.
        const std::complex<double> turn(0, -1e-3);
        Plain turned = a;
        for (Index k = 0; k < a.rows() * a.cols(); ++k) turned.data()[k] *= std::exp(turn);
        Plain root = value_of(complex_engine, MatrixFunction::square_root, turned);
        Plain log = value_of(complex_engine, MatrixFunction::logarithm, turned);
        for (Index k = 0; k < a.rows() * a.cols(); ++k) root.data()[k] /= std::exp(turn / 2.0);
        for (Index i = 0; i < a.rows(); ++i) log(i, i) -= turn;
        EXPECT_LE(distance(value_of(engine, MatrixFunction::square_root, a), root), 1e-13);
        EXPECT_LE(distance(value_of(engine, MatrixFunction::logarithm, a), log), 1e-13);
    }
}

TEST(RootAndLog, ASmallPartOfAnEigenvalueKeepsItsDigits) {
    const std::complex<double> root = sqrtm(Plain{{{-4, 0x1p-70}}}).x(0, 0);
    EXPECT_EQ(root, std::complex<double>(0x1p-72, 2));
    // log(1 + z) = z - z²/2 + ..., and z² is imaginary.
    const Plain a{{{1 + 0x1p-30, 0x1p-30}, 1}, {0, 3}};
    EXPECT_NEAR(logm(a).x(0, 0).real(), 0x1p-30, 0x1p-80);
    const Plain b{{{1, 0x1p-30}, 1}, {0, 3}};
    EXPECT_NEAR(logm(b).x(0, 0).real(), 0x1p-61, 0x1p-80);
}

TEST(RootAndLog, ARealCallRefusesAComplexValue) {
    const Matrix<double> a{{-4, 1}, {0, 9}};
    EXPECT_TRUE(is_refused<NoSolution>("negative eigenvalue -4", [&] { sqrtm(a); }));
    EXPECT_TRUE(is_refused<NoSolution>("logarithm is not real", [&] { logm(a); }));
    EXPECT_EQ(complex_sqrtm(a).x(0, 0), std::complex<double>(0, 2));
    EXPECT_EQ(complex_logm(Matrix<double>{{1}}).x(0, 0), 0.0);
    EXPECT_EQ(sqrtm(Plain{{{-4, -0.0}}}).x(0, 0), std::complex<double>(0, 2));
    EXPECT_NEAR(sqrtm(Plain{{{-4, -1e-30}}}).x(0, 0).imag(), -2, 1e-15);
}

TEST(RootAndLog, ARotationUpToHalfATurnStaysReal) {
    for (const double angle : {1e-200, 1e-9, 1.0, 3.0, std::numbers::pi}) {
        const Matrix<double> a{{std::cos(angle), -std::sin(angle)}, {std::sin(angle), std::cos(angle)}};
        EXPECT_DOUBLE_EQ(logm(a).x(1, 0), angle);
        EXPECT_DOUBLE_EQ(sqrtm(a).x(1, 0), std::sin(angle / 2));
        EXPECT_DOUBLE_EQ(sqrtm(a).x(0, 0), std::cos(angle / 2));
    }
}

TEST(RootAndLog, TheLogarithmNearTheIdentityKeepsItsDigits) {
    const Plain e = 0x1p-45 * whole_numbers(9, 9, 1, false);
    EXPECT_LE(error_in_eps(logm(converted<double>(identity_matrix(9) + e)).x, e - 0.5 * (e * e)), 20);
}

TEST(RootAndLog, AJordanBlockHasTheTermsOfTheSeries) {
    constexpr Index n = 12;
    for (const double coupling : {1.0, 1e3}) {
        const Matrix<double> a = tabulate(n, [&](Index i, Index j) {
            return i == j ? 1 : i + 1 == j ? coupling : 0;
        });
        const Matrix<double> log = logm(a).x;
        const Matrix<double> root = sqrtm(a).x;
        double binomial = 1;
        for (Index k = 1; k < n; ++k) {
            binomial *= (1.5 - double(k)) / double(k) * coupling;
            EXPECT_NEAR(log(0, k) * double(k) / std::pow(-coupling, k), -1, 1e-14);
            EXPECT_NEAR(root(0, k) / binomial, 1, 1e-14);
        }
    }
}

TEST(RootAndLog, ASemisimpleZeroKeepsAllTheDigits) {
    for (const Index n : {3, 8, 60}) {
        Plain core(n, n);
        for (Index i = 0; i < n; i += 3) core(i, i) = double(1 + i % 2);
        const FunctionValue<double> found = sqrtm(converted<double>(similar_to(core * core, 2)));
        EXPECT_LE(error_in_eps(found.x, similar_to(core, 2)), 40) << n;
        EXPECT_TRUE(found.stats.singular);
    }
    // Left in their places, the zeros would give a root that is no function of the matrix.
    const Matrix<double> projector{{0, 1, 1}, {0, 1, 1}, {0, 0, 0}};
    EXPECT_LE(error_in_eps(sqrtm(projector).x, converted<std::complex<double>>(projector)), 4);
    EXPECT_DOUBLE_EQ(sqrtm(Matrix<double>{{1, 0}, {0, 1e-40}}).x(1, 1), 1e-20);
    EXPECT_DOUBLE_EQ(logm(Matrix<double>{{1, 0}, {0, 1e-40}}).x(1, 1), std::log(1e-40));
}

TEST(RootAndLog, ASmallEigenvalueThatTheEntriesDetermineIsKept) {
    // The root of a 2×2 matrix is (a + √det) / √(trace + 2 √det).
    const Plain a{{1, 1}, {1, 1 + 0x1p-48}};
    const Plain root = 1 / std::sqrt(2 + 0x1p-48 + 0x1p-23) * (a + 0x1p-24 * identity_matrix(2));
    const FunctionValue<double> found = sqrtm(converted<double>(a));
    EXPECT_LE(error_in_eps(found.x, root), 4);
    EXPECT_FALSE(found.stats.singular);
}

/// Where a Markov chain has all but settled. The coupling to the zero is rounding error, and far above 1e-53.
TEST(RootAndLog, ATinyEigenvalueBesideAZeroDividesNothing) {
    const Plain a{{0.5, 0, 0.5}, {0.5, 1e-53, 0.5}, {0.5, 0, 0.5}};
    EXPECT_LE(error_in_eps(sqrtm(converted<double>(a)).x, a), 8);
}

/// As in a Fréchet distance. A third of the eigenvalues are under 4 eps times the largest.
TEST(RootAndLog, TheRootsOfManySmallEigenvaluesAddUp) {
    constexpr Index n = 120;
    Plain core(n, n);
    double excess = 0;
    for (Index i = 0; i < n; ++i) excess -= (core(i, i) = std::pow(double(i + 1), -1.68)).real();
    const Matrix<float> root = sqrtm(converted<float>(similar_to(core * core, 1))).x;
    for (Index i = 0; i < n; ++i) excess += root(i, i);
    EXPECT_LE(std::abs(excess), 1e-4);
}

TEST(RootAndLog, AHalfTurnHasItsLogarithmAtAnyDistance) {
    const double sine = std::sin(std::numbers::pi);
    for (int bits = 0; bits < 60; ++bits) {
        const double far = std::ldexp(1.0, bits);
        const Matrix<double> pose{{-1, -sine, far}, {sine, -1, 0}, {0, 0, 1}};
        const Plain log = std::numbers::pi * Plain{{0, -1, 0}, {1, 0, -far / 2}, {0, 0, 0}};
        EXPECT_LE(error_in_eps(logm(pose).x, log), 8) << bits;
        EXPECT_LE(error_in_eps(sqrtm(pose).x, Plain{{0, -1, far / 2}, {1, 0, -far / 2}, {0, 0, 1}}), 8)
            << bits;
    }
}

TEST_P(Functions, DoNotDependOnTheUnits) {
    constexpr Index n = 9;
    for_each_type([&]<class T>(T) {
        Plain units(n, n);
        Plain inverse(n, n);
        for (Index i = 0; i < n; ++i)
            inverse(i, i) = 1.0 / (units(i, i) = std::ldexp(1.0, int(i * 7 % 11) * 3));
        Engine<T> engine = tiny_engine<T>(1, GetParam());
        const auto in_own_units = [&](MatrixFunction function, const Plain& a) {
            const EitherValue<T> found = run_function<T>(engine, function, converted<T>(units * a * inverse),
                                                         ComplexValue::refused, false);
            return inverse * converted<std::complex<double>>(std::get<0>(found).x) * units;
        };
        const Plain root = whole_numbers(n, n, 1, is_complex<T>) + 24.0 * identity_matrix(n);
        EXPECT_LE(distance(in_own_units(MatrixFunction::square_root, root * root), root), 40 * epsilon_of<T>);
        const Plain log = 0.125 * whole_numbers(n, n, 2, is_complex<T>) + 0.5 * identity_matrix(n);
        EXPECT_LE(distance(in_own_units(MatrixFunction::logarithm, exponential(log)), log),
                  200 * epsilon_of<T>);
    });
}

TEST(RootAndLog, ADefectiveZeroOrASingularMatrixIsRefusedEvenAfterRounding) {
    EXPECT_TRUE(is_refused<NoSolution>("no principal square root", [] {
        sqrtm(Matrix<double>{{0, 1e-9}, {0, 0}});
    }));
    EXPECT_TRUE(is_refused<NoSolution>("no logarithm", [] { logm(Matrix<double>(3, 3)); }));
    for (std::uint64_t seed = 0; seed < 30; ++seed) {
        const auto n = Index(3 + seed);
        const auto chain = Index(1 + seed % 3);
        const Matrix<double> core = tabulate(
            n, [&](Index i, Index j) { return i == j ? (i < chain ? 0 : 2) : i + 1 == j && j <= chain; });
        const Matrix<double> a = converted<double>(similar_to(converted<std::complex<double>>(core), seed));
        EXPECT_THROW(complex_logm(a), NoSolution) << seed;
        if (chain > 1) {
            EXPECT_THROW(complex_sqrtm(a), NoSolution) << seed;
        }
    }
}

TEST(RootAndLog, ExtremeScalesAreSolvedOrReportOverflow) {
    const Plain root = whole_numbers(5, 5, 1, false) + 9.0 * identity_matrix(5);
    const Plain log = converted<std::complex<double>>(logm(converted<double>(root * root)).x);
    for (const int bits : {-500, 500}) {
        const Plain own = std::ldexp(1.0, bits) * root;
        const Matrix<double> a = converted<double>(own * own);
        EXPECT_LE(error_in_eps(sqrtm(a).x, own), 20);
        EXPECT_LE(error_in_eps(logm(a).x, log + 2 * bits * std::numbers::ln2 * identity_matrix(5)), 20);
    }
    const Matrix<double> steep{{1e-200, 1e100, 0}, {0, 1e-200, 1e100}, {0, 0, 1e-200}};
    EXPECT_THROW(sqrtm(steep), Overflow);
    EXPECT_THROW(logm(steep), Overflow);
}

}  // namespace
}  // namespace francis::test
