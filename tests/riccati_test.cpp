// Riccati equations that are built around their solutions, closed forms, and plants that have none.
#include <numbers>

#include "tests/support/plain_algebra.hpp"

namespace francis::test {
namespace {

struct Plant {
    TimeDomain time;
    Plain a, b, q, r, e, s;
    Plain x, gain;
};

/// Chooses x, the gain and a stable closed loop, and then the s and q that make them optimal. Nothing is
/// rounded.
Plant plant_around_solution(TimeDomain time, Index n, Index m, bool is_complex, double cost = 1) {
    auto seed = std::uint64_t(n);
    const auto draw = [&](Index rows, Index cols) { return whole_numbers(rows, cols, ++seed, is_complex); };
    const auto definite = [&](Index order) {
        const Plain half = draw(order, order);
        return half + adjoint_of(half) + 64.0 * identity_matrix(order);
    };
    const bool is_discrete = time == TimeDomain::discrete;
    Plant p{time, {},          draw(n, m), {}, cost * definite(m), draw(n, n) + 32.0 * identity_matrix(n),
            {},   definite(n), draw(m, n)};
    p.a = draw(n, n) - (is_discrete ? 0.0 : 32.0) * identity_matrix(n) + p.b * p.gain;
    const Plain weight = is_discrete ? p.r + adjoint_of(p.b) * p.x * p.b : p.r;
    const Plain left = adjoint_of(is_discrete ? p.a : p.e) * p.x;
    p.s = adjoint_of(p.gain) * weight - left * p.b;
    const Plain linear =
        is_discrete ? left * p.a - adjoint_of(p.e) * p.x * p.e : left * p.a + adjoint_of(left * p.a);
    p.q = adjoint_of(p.gain) * weight * p.gain - linear;
    return p;
}

template <class T>
RiccatiSolution<T> regulate(Engine<T>& engine, const Plant& p) {
    return run_riccati<T>(engine, p.time,
                          {converted<T>(p.a), converted<T>(p.b), converted<T>(p.q), converted<T>(p.r),
                           converted<T>(p.e), converted<T>(p.s)},
                          {true, true});
}

template <class T>
void expect_regulated(Engine<T>& engine, const Plant& p) {
    const RiccatiSolution<T> found = regulate(engine, p);
    const Plain x = converted<std::complex<double>>(found.x);
    EXPECT_LE(error_in_eps(found.x, p.x), 4) << p.a.rows();
    EXPECT_LE(error_in_eps(found.gain, p.gain), 40) << p.a.rows();
    EXPECT_EQ(distance(x, adjoint_of(x)), 0);
    EXPECT_LE(*found.residual, epsilon_of<T>);
    EXPECT_GE(*found.condition, 1);
    ASSERT_EQ(std::ssize(found.poles), p.a.rows());
    for (const auto& pole : eigvals(p.a - p.b * p.gain, p.e).eigenvalues) {
        const auto is_it = [&](std::complex<double> own) { return std::abs(own - pole.value()) < 1e-3; };
        EXPECT_TRUE(std::ranges::any_of(found.poles, is_it));
    }
}

class Riccati : public OnEachInstructionSet {};
FRANCIS_ON_EACH_INSTRUCTION_SET(Riccati);

TEST_P(Riccati, FindsAKnownSolutionToItsLastBits) {
    for_each_type([&]<class T>(T) {
        Engine<T> engine = tiny_engine<T>(1, GetParam());
        for (const TimeDomain time : {TimeDomain::continuous, TimeDomain::discrete}) {
            for (const auto& [n, m] : {std::pair(1, 1), {2, 3}, {7, 2}, {14, 1}})
                expect_regulated(engine, plant_around_solution(time, n, m, is_complex<T>));
        }
    });
}

TEST_P(Riccati, InputsThatCostNothingTakeTheWayThroughQz) {
    Engine<double> engine = tiny_engine<double>(1, GetParam());
    expect_regulated(engine, plant_around_solution(TimeDomain::discrete, 13, 4, false, 0));
    Engine<std::complex<double>> complex_engine = tiny_engine<std::complex<double>>(1, GetParam());
    expect_regulated(complex_engine, plant_around_solution(TimeDomain::discrete, 9, 2, true, 0));
}

TEST(Regulator, TheDoubleIntegratorAtAnyCost) {
    const Matrix<double> a{{0, 1}, {0, 0}};
    const Matrix<double> b{{0}, {1}};
    const Matrix<double> q{{1, 0}, {0, 0}};
    for (const double w : {0x1p-40, 0x1p-8, 1.0, 0x1p12, 0x1p40}) {
        const auto [x, gain, poles, residual, condition, stats] =
            solve_riccati(a, b, q, Matrix<double>{{w * w * w * w}});
        EXPECT_DOUBLE_EQ(x(0, 0), std::sqrt(2.0) * w);
        EXPECT_DOUBLE_EQ(x(0, 1), w * w);
        EXPECT_DOUBLE_EQ(x(1, 1), std::sqrt(2.0) * w * w * w);
        EXPECT_DOUBLE_EQ(gain(0, 0), 1 / (w * w));
        EXPECT_NEAR(poles[0].real() * w, -std::sqrt(0.5), 1e-14);
    }
}

TEST(Regulator, ScalarClosedForms) {
    const auto one = [](double entry) { return Matrix<double>{{entry}}; };
    EXPECT_DOUBLE_EQ(solve_discrete_riccati(one(1), one(1), one(1), one(1)).x(0, 0),
                     (1 + std::sqrt(5.0)) / 2);
    EXPECT_DOUBLE_EQ(solve_riccati(one(1), one(1e-100), one(1), one(1)).x(0, 0), 2e200);
    EXPECT_DOUBLE_EQ(solve_riccati(one(-1), one(1e-100), one(1), one(1)).x(0, 0), 0.5);
    EXPECT_DOUBLE_EQ(solve_riccati(one(3), one(1), one(0), one(1)).x(0, 0), 6);
    EXPECT_EQ(solve_riccati(one(-3), one(1), one(0), one(1)).x(0, 0), 0);
    EXPECT_DOUBLE_EQ(solve_riccati(one(-2), Matrix<double>(1, 0), one(1), Matrix<double>()).x(0, 0), 0.25);
    EXPECT_THROW(solve_riccati(one(1e10), one(1), one(1), one(1e300)), Overflow);
}

TEST(Regulator, CheapInputsShareTheWorkByTheirCosts) {
    for (const double cost : {0x1p-60, 0x1p-120, 0x1p-400}) {
        const RiccatiSolution<double> found =
            solve_discrete_riccati(Matrix<double>{{2}}, Matrix<double>{{1, 1}}, Matrix<double>{{1}},
                                   Matrix<double>{{cost, 0}, {0, 3 * cost}});
        EXPECT_DOUBLE_EQ(found.x(0, 0), 1);
        EXPECT_DOUBLE_EQ(found.gain(0, 0), 1.5);
        EXPECT_DOUBLE_EQ(found.gain(1, 0), 0.5);
    }
}

/// Without a cost on its states, a stable plant is left alone, and keeps the poles of the symmetric chain.
TEST(Regulator, ThePolesOfAChainWithADriftAreAccurate) {
    constexpr Index n = 60;
    const Matrix<double> a = tabulate(n, [](Index i, Index j) {
        return i == j ? -5 : i == j + 1 ? 4 : i + 1 == j ? 0.25 : 0;
    });
    Matrix<double> b(n, 1);
    b(0, 0) = 1;
    std::vector<std::complex<double>> poles =
        solve_riccati(a, b, Matrix<double>(n, n), Matrix<double>{{1}}).poles;
    std::ranges::sort(poles, {}, [](std::complex<double> pole) { return -pole.real(); });
    for (Index k = 0; k < n; ++k)
        EXPECT_LE(
            std::abs(poles[std::size_t(k)] + 5.0 - 2 * std::cos(std::numbers::pi * double(k + 1) / (n + 1))),
            1e-13);
}

/// The plant is triangular but for a change of its equations, and stable, and nothing in it has a cost.
TEST(Regulator, ThePolesAreAccurateBesideAnIllConditionedE) {
    const Plain turn{{3, 4}, {-4, 3}};
    const Matrix<double> a = converted<double>(turn * Plain{{0.5, 1}, {0, 0x1p-22}} * turn);
    const Matrix<double> e = converted<double>(turn * Plain{{1, 0}, {0, 0x1p-20}} * turn);
    const auto poles = solve_discrete_riccati(a, Matrix<double>{{1}, {0}}, Matrix<double>(2, 2),
                                              Matrix<double>{{1}}, e, Matrix<double>())
                           .poles;
    const auto [least, largest] = std::minmax({poles[0].real(), poles[1].real()});
    EXPECT_NEAR(least, 0.25, 1e-8);
    EXPECT_NEAR(largest, 0.5, 1e-8);
}

TEST(Regulator, APlantWithoutASolutionIsRefusedWithTheCause) {
    const Matrix<double> one{{1}};
    const Matrix<double> two = converted<double>(identity_matrix(2));
    const Matrix<double> second{{0}, {1}};
    const Matrix<double> mixed{{0.6}, {0.8}};
    const Matrix<double> oscillator{{0, 1}, {-1, 0}};
    const auto is_without = [](std::string_view cause, const auto& call) {
        return is_refused<NoSolution>(cause, call);
    };
    EXPECT_TRUE(is_without("cannot reach", [&] { solve_riccati(two, second, two, one); }));
    EXPECT_TRUE(is_without("cannot reach", [&] { solve_riccati(two, mixed, two, one); }));
    EXPECT_TRUE(is_without("cannot reach", [&] {
        solve_discrete_riccati(Matrix<double>{{2, 0}, {0, 2}}, mixed, two, one);
    }));
    EXPECT_TRUE(
        is_without("imaginary axis", [&] { solve_riccati(oscillator, second, Matrix<double>(2, 2), one); }));
    EXPECT_TRUE(is_without("unit circle",
                           [&] { solve_discrete_riccati(oscillator, second, Matrix<double>(2, 2), one); }));
    // x² − 2x + 1 = 0 leaves the pole at 0, and x² + 1 = 0 has no real root.
    EXPECT_TRUE(is_without("imaginary axis", [&] { solve_riccati(one, one, Matrix<double>{{-1}}, one); }));
    EXPECT_TRUE(is_without("imaginary axis",
                           [&] { solve_riccati(Matrix<double>{{0}}, one, Matrix<double>{{-1}}, one); }));
    EXPECT_TRUE(is_without("r is singular", [&] {
        solve_riccati(two, two, two, Matrix<double>{{1, 1}, {1, 1}});
    }));
    EXPECT_TRUE(is_without(
        "e is singular", [&] { solve_riccati(two, two, two, two, Matrix<double>(2, 2), Matrix<double>()); }));
    EXPECT_TRUE(is_without("neither an effect nor a cost", [&] {
        solve_discrete_riccati(one, Matrix<double>{{1, 0}}, one, Matrix<double>(2, 2));
    }));
}

}  // namespace
}  // namespace francis::test
