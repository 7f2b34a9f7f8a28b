// Sylvester and Lyapunov equations whose solutions are whole numbers, or are known in closed form.
#include "dense/precise_inverse.hpp"
#include "tests/support/plain_algebra.hpp"

namespace francis::test {
namespace {

constexpr std::array time_domains{TimeDomain::continuous, TimeDomain::discrete};

/// Its eigenvalues lie in the right half plane, or inside the unit circle.
Plain regular_coefficient(TimeDomain time, Index n, std::uint64_t seed, bool is_complex) {
    const Plain a = whole_numbers(n, n, seed, is_complex);
    return time == TimeDomain::discrete ? 0x1p-5 * a : a + 32.0 * identity_matrix(n);
}

Plain side_for(TimeDomain time, const Plain& a, const Plain& b, const Plain& x) {
    return time == TimeDomain::discrete ? x - a * x * b : a * x + x * b;
}

class Sylvester : public OnEachInstructionSet {};
FRANCIS_ON_EACH_INSTRUCTION_SET(Sylvester);

TEST_P(Sylvester, FindsWholeNumbersInEveryShapeAndType) {
    for_each_type([&]<class T>(T) {
        Engine<T> engine = tiny_engine<T>(1, GetParam());
        for (const TimeDomain time : time_domains) {
            for (const auto& [m, n] : {std::pair(1, 1), {2, 1}, {1, 7}, {6, 5}, {23, 11}, {12, 30}}) {
                const Plain a = regular_coefficient(time, m, 1, is_complex<T>);
                const Plain b = regular_coefficient(time, n, 2, is_complex<T>);
                const Plain x = whole_numbers(m, n, 3, is_complex<T>);
                const Solution<T> found =
                    SylvesterCall<T>(engine, time, {true, false})
                        .run(converted<T>(a), converted<T>(b), converted<T>(side_for(time, a, b, x)));
                EXPECT_LE(error_in_eps(found.x, x), 40) << m << " x " << n;
                EXPECT_LE(*found.residual, 10 * epsilon_of<T>);
            }
        }
    });
}

template <class T>
void expect_lyapunov_solved(Engine<T>& engine, TimeDomain time, const Plain& a, const Plain& x) {
    const Matrix<T> q = converted<T>(side_for(time, a, adjoint_of(a), x));
    SylvesterCall<T> call(engine, time);
    for (const Matrix<T>& found :
         {call.run(converted<T>(a), std::nullopt, q).x, call.run(schur(converted<T>(a)), nullptr, q).x}) {
        EXPECT_LE(error_in_eps(found, x), 40) << a.rows();
        const Plain wide = converted<std::complex<double>>(found);
        EXPECT_EQ(distance(wide, adjoint_of(wide)) == 0, distance(x, adjoint_of(x)) == 0);
    }
}

TEST_P(Sylvester, ALyapunovSolutionIsExactlyHermitianIfItsSideIs) {
    for_each_type([&]<class T>(T) {
        Engine<T> engine = tiny_engine<T>(1, GetParam());
        for (const TimeDomain time : time_domains) {
            for (const Index n : {2, 5, 6, 27}) {
                const Plain a = regular_coefficient(time, n, 4, is_complex<T>);
                const Plain x = whole_numbers(n, n, 5, is_complex<T>);
                expect_lyapunov_solved(engine, time, a, x + adjoint_of(x));
                expect_lyapunov_solved(engine, time, a, x);
            }
        }
    });
}

/// The upper triangle of `a` with index i moved to `step` times i. Its Schur basis is a permutation.
Plain shuffled_triangle(const Plain& a, Index step) {
    const Index n = a.rows();
    Plain moved(n, n);
    for (Index j = 0; j < n; ++j) {
        for (Index i = 0; i <= j; ++i) moved(i * step % n, j * step % n) = a(i, j);
    }
    return moved;
}

TEST(LinearEquation, CoefficientsMayBeTrianglesInAnyOrder) {
    for_each_type([&]<class T>(T) {
        Engine<T> engine = tiny_engine<T>();
        for (const TimeDomain time : time_domains) {
            const Plain a = regular_coefficient(time, 11, 1, is_complex<T>);
            const Plain b = regular_coefficient(time, 7, 2, is_complex<T>);
            const Plain x = whole_numbers(11, 7, 3, is_complex<T>);
            const Plain square = whole_numbers(11, 11, 4, is_complex<T>);
            for (const Plain& left : {a, shuffled_triangle(a, 1), shuffled_triangle(a, 3)}) {
                expect_lyapunov_solved(engine, time, left, square + adjoint_of(square));
                for (const Plain& right : {b, shuffled_triangle(b, 1), shuffled_triangle(b, 2)}) {
                    // From Schur forms, so that no refinement can mend a misplaced entry.
                    const Schur<T> of_right = schur(converted<T>(right));
                    const Solution<T> found = SylvesterCall<T>(engine, time)
                                                  .run(schur(converted<T>(left)), &of_right,
                                                       converted<T>(side_for(time, left, right, x)));
                    EXPECT_LE(error_in_eps(found.x, x), 40);
                }
            }
        }
    });
}

TEST(LinearEquation, ABasisWithSignsIsNoPermutation) {
    Schur<double> form = schur(Matrix<double>{{1, 1}, {0, 2}});
    form.q = Matrix<double>{{0, 1}, {-1, 0}};
    const Plain a = converted<std::complex<double>>(Matrix<double>{{2, 0}, {-1, 1}});
    const Plain x = whole_numbers(2, 2, 1, false);
    EXPECT_EQ(error_in_eps(solve_lyapunov(form, converted<double>(a * x + x * adjoint_of(a))).x, x), 0);
}

TEST(LinearEquation, SchurFormsServeManyRightSides) {
    for (const TimeDomain time : time_domains) {
        const Plain a = regular_coefficient(time, 60, 1, false);
        const Plain b = regular_coefficient(time, 9, 2, false);
        const Schur<double> of_a = schur(converted<double>(a));
        const Schur<double> of_b = schur(converted<double>(b));
        EquationSolver<double> solver({.condition = true, .residual = true});
        for (const std::uint64_t seed : {3U, 4U}) {
            const Plain x = whole_numbers(60, 9, seed, false);
            const Solution<double> found =
                solver.sylvester(time, of_a, of_b, converted<double>(side_for(time, a, b, x)));
            EXPECT_LE(error_in_eps(found.x, x), 40);
            EXPECT_LE(*found.residual, 10 * epsilon_of<double>);
            EXPECT_GT(*found.condition, 1);
            EXPECT_EQ(found.stats.iterations, 0);
        }
    }
}

TEST(LinearEquation, RefinementRecoversTheDigitsOfAnIllConditionedEquation) {
    // The eigenvalues of a and −b differ by 2⁻³⁰.
    constexpr Index n = 40;
    const Plain a = whole_numbers(n, n, 1, false);
    const Plain b = 0x1p-30 * identity_matrix(n) - a;
    const Plain x = whole_numbers(n, n, 2, false);
    const Solution<double> found = solve_sylvester(converted<double>(a), converted<double>(b),
                                                   converted<double>(a * x + x * b), {.condition = true});
    EXPECT_GT(*found.condition, 1e11);
    EXPECT_GT(found.stats.refinements, 0);
    EXPECT_LT(error_in_eps(found.x, x), 1e5);
}

TEST(LinearEquation, EachEntryIsAccurateInWildUnits) {
    constexpr Index n = 36;
    Plain units(n, n);
    Plain inverse(n, n);
    for (Index i = 0; i < n; ++i) inverse(i, i) = 1.0 / (units(i, i) = std::ldexp(1.0, int(i * 7 % 11) * 9));
    for (const TimeDomain time : time_domains) {
        const Plain a = regular_coefficient(time, n, 1, false);
        const Plain half = whole_numbers(n, n, 2, false);
        const Plain x = half + adjoint_of(half);
        const Matrix<double> q = converted<double>(units * side_for(time, a, adjoint_of(a), x) * units);
        const Solution<double> found =
            EquationSolver<double>().lyapunov(time, converted<double>(units * a * inverse), q);
        EXPECT_TRUE(found.stats.balanced);
        EXPECT_LE(distance(inverse * converted<std::complex<double>>(found.x) * inverse, x), 1e-14);
    }
}

/// Balanced for its eigenvalues, such a chain spans many decades, and its solution none.
TEST(LinearEquation, AChainWithADriftIsSolvedInEveryType) {
    for_each_type([&]<class T>(T) {
        for (const auto& [n, back] : {std::pair(12, 0x1p-100), {30, 0x1p-60}, {90, 0.125}}) {
            const Plain a = converted<std::complex<double>>(tabulate(n, [back = back](Index i, Index j) {
                return i == j ? -2 : i == j + 1 ? 1.875 : i + 1 == j ? back : 0;
            }));
            const Plain half = whole_numbers(n, n, 1, is_complex<T>);
            const Plain x = half + adjoint_of(half);
            const Matrix<T> q = converted<T>(a * x + x * adjoint_of(a));
            EXPECT_LE(error_in_eps(solve_lyapunov(converted<T>(a), q).x, x), 200) << n;
        }
    });
}

/// The companion matrix of (s + pole)ⁿ.
Matrix<double> companion(Index n, double pole) {
    Matrix<double> a = tabulate(n, [](Index i, Index j) { return i == j + 1; });
    double coefficient = 1;
    for (Index j = 0; j < n; ++j) a(0, j) = -(coefficient *= pole * double(n - j) / double(j + 1));
    return a;
}

/// No units suit both a slow filter and a fast one. With a single entry in x, the right side is exact.
TEST(LinearEquation, FiltersOfVeryDifferentSpeedsAreSolved) {
    const Plain a = converted<std::complex<double>>(companion(6, 0x1p-10));
    const Plain b = converted<std::complex<double>>(companion(6, 0x1p18));
    for (Index k = 7; k < 36; ++k) {
        Plain x(6, 6);
        x.data()[k] = 3;
        const Solution<double> found =
            solve_sylvester(converted<double>(a), converted<double>(b), converted<double>(a * x + x * b));
        EXPECT_LE(error_in_eps(found.x, x), 4) << k;
    }
}

TEST(PreciseInverse, SolvesBeyondTheWorkingPrecision) {
    // The determinant is 1, and the condition 2⁸⁰.
    constexpr double big = 0x1p40;
    const Matrix<double> a{{big, big + 1}, {big - 1, big}};
    const Matrix<double> b{{1}, {0}};
    Engine<double> engine = tiny_engine<double>();
    engine.run(2, [&](Monitor& monitor) {
        WorkMeter meter(monitor, 0);
        const Algebra<double> algebra(engine.context(2), meter);
        const PreciseInverse<double> inverse(algebra, {algebra, algebra.copy_of(view(a))});
        const auto x = inverse.solve({algebra, algebra.copy_of(view(b))});
        ASSERT_TRUE(x);
        // The condition times eps².
        EXPECT_NEAR(x->rounded()(0, 0) / big, 1, 0x1p-24);
        EXPECT_NEAR(x->rounded()(1, 0) / (1 - big), 1, 0x1p-24);
    });
}

TEST(LinearEquation, TheConditionOfANormalEquationIsKnown) {
    // The least eigenvalue sum is 1/64, and x is c over the sums.
    const Matrix<double> a{{1, 0}, {0, 3}};
    const Matrix<double> b{{-0.984375}};
    const Solution<double> found = solve_sylvester(a, b, Matrix<double>{{1}, {0}}, {.condition = true});
    EXPECT_EQ(found.x(0, 0), 64);
    EXPECT_NEAR(*found.condition, 64 * (std::sqrt(10.0) + 1), 1e-6);
    EXPECT_FALSE(found.residual);
}

/// Similar to `core` through a dense matrix, and rounded.
Matrix<double> disguised(const Matrix<double>& core, std::uint64_t seed) {
    const Plain q = converted<std::complex<double>>(schur(random_matrix(core.rows(), seed)).q);
    return converted<double>(q * converted<std::complex<double>>(core) * adjoint_of(q));
}

TEST(LinearEquation, ASingularEquationIsRefusedEvenAfterRounding) {
    for (std::uint64_t seed = 0; seed < 40; ++seed) {
        const auto n = Index(2 + seed % 7 * seed / 5);
        const bool is_defective = seed % 3 == 0;
        const Matrix<double> a = disguised(
            tabulate(n, [&](Index i,
                            Index j) { return i == j ? (i > (is_defective ? 1 : 0) ? -i : 0) : i + 1 == j; }),
            seed);
        const Matrix<double> q = converted<double>(identity_matrix(n));
        EXPECT_TRUE(is_refused<NoSolution>("singular", [&] { solve_lyapunov(a, q); })) << seed;
        // A right side in the range has many solutions.
        EXPECT_TRUE(is_refused<NoSolution>("singular", [&] { solve_sylvester(a, Matrix<double>(n, n), a); }))
            << seed;
        if (!is_defective) {
            EXPECT_THROW(solve_lyapunov(schur(a), q), NoSolution) << seed;
        }
    }
    const Matrix<double> one{{1}};
    EXPECT_EQ(message_of<NoSolution>(
                  [&] { solve_sylvester(Matrix<double>{{0.3}}, Matrix<double>{{-0.1 - 0.2}}, one); }),
              "the equation is singular to working precision: a's eigenvalue 0.3 and b's -0.3 have a sum too "
              "near 0");
    const Matrix<double> turn{{0.6, 0.8}, {-0.8, 0.6}};
    EXPECT_TRUE(is_refused<NoSolution>("product too near 1", [&] { solve_discrete_lyapunov(turn, turn); }));
}

TEST(LinearEquation, AStiffOrFarFromNormalEquationIsNotSingular) {
    const Matrix<double> stiff =
        solve_lyapunov(Matrix<double>{{-1e-30, 0}, {0, -1}}, Matrix<double>{{2, 0}, {0, 2}}).x;
    EXPECT_DOUBLE_EQ(stiff(0, 0), -1e30);
    EXPECT_DOUBLE_EQ(stiff(1, 1), -1);
    constexpr Index n = 60;
    Matrix<double> last(n, 1);
    last(n - 1, 0) = 1;
    const Matrix<double> chain = tabulate(n, [](Index i, Index j) {
        return i == j ? 1 : i + 1 == j ? -8 : 0;
    });
    EXPECT_EQ(solve_sylvester(chain, Matrix<double>{{0}}, last).x(0, 0), 0x1p177);
}

/// Each row of the solution is 2²⁰ times the next, so its first is 2¹¹⁸⁰ times the right side.
TEST(LinearEquation, GrowthBeyondTheRangeIsAnErrorOnlyIfTheSolutionOverflows) {
    constexpr Index n = 60;
    for (const TimeDomain time : time_domains) {
        const bool is_discrete = time == TimeDomain::discrete;
        const Matrix<double> a =
            tabulate(n, [&](Index i, Index j) { return i + 1 == j ? (is_discrete ? 0x1p20 : -0x1p20) : 0; });
        const Matrix<double> b = converted<double>(identity_matrix(12));
        Matrix<double> c(n, 12);
        Engine<double> engine = tiny_engine<double>();
        for (Index j = 0; j < 12; ++j) c(n - 1, j) = std::ldexp(1.0, -900 - int(j));
        const Matrix<double> x = SylvesterCall<double>(engine, time).run(a, b, c).x;
        for (Index j = 0; j < 12; ++j) EXPECT_EQ(x(j, j), std::ldexp(1.0, 280 - 21 * int(j)));
        c(n - 1, 0) = 1;
        EXPECT_TRUE(
            is_refused<Overflow>("too large", [&] { SylvesterCall<double>(engine, time).run(a, b, c); }));
    }
}

TEST(LinearEquation, ExtremeScalesChangeOnlyTheScale) {
    const Plain a = regular_coefficient(TimeDomain::continuous, 9, 1, false);
    const Plain x = whole_numbers(9, 9, 2, false);
    for (const auto& [of_a, of_x] : {std::pair(0x1p1000, 1.0),
                                     {0x1p-1000, 1.0},
                                     {0x1p-1000, 0x1p1000},
                                     {1.0, 0x1p1010},
                                     {0x1p990, 0x1p-1010}}) {
        const Matrix<double> own = converted<double>(of_a * a);
        const Matrix<double> c = converted<double>(of_a * of_x * (a * x + x * a));
        EXPECT_LE(error_in_eps(solve_sylvester(own, own, c).x, of_x * x), 4) << of_a << " " << of_x;
    }
}

}  // namespace
}  // namespace francis::test
