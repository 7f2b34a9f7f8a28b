// The eigenvalues of pairs whose spectra span many decades.
#include "calls/pencil_forms.hpp"
#include "calls/pencil_spread.hpp"
#include "tests/support/pencil_contracts.hpp"
#include "tests/support/plain_algebra.hpp"
#include "tests/support/setups.hpp"

namespace francis::test {
namespace {

using Roots = std::vector<std::complex<double>>;

/// The companion pair of the polynomial with these roots and this leading coefficient. A real T needs them in
/// conjugate pairs.
template <class T>
Pair<T> companion_pair(const Roots& roots, double leading) {
    Roots coefficients{leading};
    for (const std::complex<double> root : roots) {
        coefficients.emplace_back();
        for (std::size_t k = coefficients.size() - 1; k > 0; --k)
            coefficients[k] -= root * coefficients[k - 1];
    }
    const Index n = std::ssize(roots);
    Pair<T> pair{Matrix<T>(n, n), Matrix<T>(n, n)};
    for (Index j = 0; j < n; ++j) {
        const std::complex<double> entry = -coefficients[std::size_t(j + 1)];
        if constexpr (is_complex<T>) {
            pair.a(0, j) = T(entry);
        } else {
            pair.a(0, j) = T(entry.real());
        }
        if (j > 0) pair.a(j, j - 1) = 1;
        pair.b(j, j) = Real<T>(j == 0 ? leading : 1);
    }
    return pair;
}

template <class T>
double relative_error(const std::vector<GeneralisedEigenvalue<T>>& eigenvalues, std::complex<double> root) {
    double error = 1;
    for (const auto& found : eigenvalues)
        error = std::min(error, std::abs(std::complex<double>(found.value()) / root - 1.0));
    return error;
}

/// The roots are far apart for their sizes, so rounding the coefficients moves each by a few units at most.
template <class T>
void expect_every_digit(const Roots& roots, double leading) {
    const Pair<T> pair = companion_pair<T>(roots, leading);
    const auto alone = eigvals(pair.a, pair.b).eigenvalues;
    for (const std::complex<double> root : roots)
        EXPECT_LT(relative_error(alone, root), 200 * epsilon_of<T>) << root << ", " << sizeof(T) << " bytes";
    for (const bool left : {false, true}) {
        const auto pairs = eig(pair.a, pair.b, {.left = left});
        EXPECT_EQ(pairs.eigenvalues, alone);
        EXPECT_TRUE(are_eigenpairs(pair, pairs));
    }
}

Roots two_clusters() {
    return {{1e-7, 1e-7}, {1e-7, -1e-7}, -2e-7, 1e3, -2e3, 4e3};
}

TEST(PencilPolish, RecoversBothEndsOfTheSpectrum) {
    for (const double leading : {1e-8, 1e8}) expect_every_digit<double>({1e-10, 1, -2, 3, 1e10}, leading);
    expect_every_digit<double>(two_clusters(), 1e8);
    expect_every_digit<std::complex<double>>({{0, 1e-10}, 1, {-2, 1}, 3, {1e10, 1e10}}, 1e8);
    expect_every_digit<float>({1e-4, 1, -2, 3, 1e4}, 1e4);
    expect_every_digit<std::complex<float>>({{0, 1e-4}, 1, {-2, 1}, 3, {1e4, 1e4}}, 1e4);
}

/// QZ leaves these with so few digits that the square of its error shows. The quotient alone misses over
/// half.
TEST(PencilPolish, KeepsEveryDigitOfMostPairsWithClustersFarApart) {
    constexpr int count = 400;
    int misses = 0;
    for (int k = 0; k < count; ++k) {
        const double small = std::pow(10.0, -7 + 0.1 * (k % 20));
        const double large = std::pow(10.0, 2 + 0.1 * std::floor(k / 20.0));
        const Roots roots{{small, small}, {small, -small}, -2 * small, large, -2 * large, 4 * large};
        const Pair<double> pair = companion_pair<double>(roots, 1e8);
        const auto found = eigvals(pair.a, pair.b).eigenvalues;
        const auto is_missed = [&](auto root) {
            return relative_error(found, root) > 200 * epsilon_of<double>;
        };
        misses += std::ranges::any_of(roots, is_missed) ? 1 : 0;
    }
    EXPECT_LT(misses, count / 5);
}

TEST(PencilPolish, KeepsRealEigenvaluesRealAndPairsConjugate) {
    const Pair<double> pair = companion_pair<double>(two_clusters(), 1e8);
    const auto all = eigvals(pair.a, pair.b).eigenvalues;
    EXPECT_EQ(std::ranges::count_if(all, [](auto value) { return value.alpha.imag() == 0; }), 4);
    const auto first = std::ranges::find_if(all, [](auto value) { return value.alpha.imag() > 0; });
    ASSERT_LT(first - all.begin(), 5);
    EXPECT_EQ(first[1].value(), std::conj(first[0].value()));
}

TEST(PencilPolish, ComesBeforeTheSelection) {
    const Pair<double> pair = companion_pair<double>({1e-10, 1, -2, 3, 1e10}, 1e8);
    const Selection is_near_an_end([](std::complex<double> value) {
        return std::abs(value * 1e10 - 1.0) < 1e-13 || std::abs(value * 1e-10 - 1.0) < 1e-13;
    });
    const auto chosen = eig(pair.a, pair.b, {.left = true, .condition = true, .select = is_near_an_end});
    EXPECT_EQ(chosen.eigenvalues.size(), 2U);
    EXPECT_EQ(chosen.condition.size(), 2U);
    EXPECT_TRUE(are_eigenpairs(pair, chosen));
    EXPECT_EQ(eigvals(pair.a, pair.b, {.select = is_near_an_end}).eigenvalues, chosen.eigenvalues);
}

/// The step spoils a right vector, and leaves the left one near the limit.
TEST(PencilPolish, SurvivesTheRepairOfOneSide) {
    const Pair<double> pair{{{-1, 0, 0}, {0, 1, 1}, {2, 0, 0}},
                            {{6.9004067128270932e-07, -5.4716191421018522e-11, 0},
                             {9.7228552110710124e-09, 4.4437488769529940e-21, -1.0168139596954851e-03},
                             {-6.2558451236224901e-13, -1.0935984716011174e-16, 8.0370300354503650e-21}}};
    const auto pairs = eig(pair.a, pair.b, {.left = true, .select = Region::outside_unit_circle});
    EXPECT_TRUE(are_eigenpairs(pair, pairs));
    ASSERT_EQ(pairs.eigenvalues.size(), 2U);
    // A certified root of the exact determinant.
    EXPECT_NEAR(std::max(pairs.eigenvalues[0].value().real(), pairs.eigenvalues[1].value().real()),
                -983.4640747584469, 1e-11);
}

/// The smaller part of an alpha is then subnormal.
TEST(PencilPolish, SurvivesARepairNearUnderflow) {
    using C = std::complex<double>;
    constexpr double unit = 0x1p-1015;
    const Pair<C> tiny{
        {{C(-1, 2) * unit, C(-1, -1) * unit, -2 * unit}, {0, unit, 0}, {0, C(-2, 2) * unit, 0}},
        {{-2, 0, 0x1p-30}, {0, -0.25, -0x1p-32}, {-0x1p-19, -0x1p-28, 0}}};
    const auto pairs = eig(tiny.a, tiny.b, {.left = true});
    EXPECT_TRUE(are_eigenpairs(tiny, pairs));
    EXPECT_EQ(pairs.eigenvalues, eigvals(tiny.a, tiny.b).eigenvalues);
}

TEST(PencilPolish, LeavesExactEigenvaluesAsTheyAre) {
    const Matrix<double> a{{0, 1, 2, 3}, {0, 1e-9, 4, 5}, {0, 0, 3, 6}, {0, 0, 0, 1}};
    const Matrix<double> b{{1, 7, 8, 9}, {0, 7, 1, 2}, {0, 0, 1e-9, 3}, {0, 0, 0, 0}};
    const auto all = eigvals(a, b).eigenvalues;
    for (Index k = 0; k < 4; ++k)
        EXPECT_EQ(std::ranges::count(all, GeneralisedEigenvalue<double>{a(k, k), b(k, k)}), 1) << k;
}

/// For a real pair, blocks of one and of two in turn, so that each kind of vector meets each other kind.
template <class T>
std::vector<SpectralBlock> mixed_blocks(Index n) {
    std::vector<SpectralBlock> blocks;
    for (Index first = 0; first < n; first = blocks.back().rows.end)
        blocks.push_back({{first, std::min(n, first + (!is_complex<T> && first % 3 == 0 ? 2 : 1))}, {}});
    return blocks;
}

template <class T>
Plain whole_vectors(Index n, std::uint64_t seed) {
    Plain vectors = whole_numbers(n, n, seed, true);
    for (const auto& [rows, eigenvalue] : mixed_blocks<T>(is_complex<T> ? 0 : n)) {
        for (Index i = 0; i < n; ++i) {
            if (rows.size() == 1) vectors(i, rows.begin).imag(0);
            vectors(i, rows.end - 1) = std::conj(vectors(i, rows.begin));
        }
    }
    return vectors;
}

template <class Entry>
Plain table_of(Index n, const Entry& entry) {
    Plain table(n, n);
    for (Index j = 0; j < n; ++j) {
        for (Index i = 0; i < n; ++i) table(i, j) = entry(i, j);
    }
    return table;
}

Plain larger_parts(const Plain& m) {
    return table_of(m.rows(), [&](Index i, Index j) {
        return std::max(std::abs(m(i, j).real()), std::abs(m(i, j).imag()));
    });
}

TEST(PencilPolish, FormsAreThoseOfTheDefinition) {
    for_each_type([]<class T>(T) {
        constexpr Index n = 54;
        const Plain a = whole_numbers(n, n, 1, is_complex<T>);
        const Plain b = whole_numbers(n, n, 2, is_complex<T>);
        const Plain left = whole_vectors<T>(n, 3);
        const Plain right = whole_vectors<T>(n, 4);
        Engine<T> engine = tiny_engine<T>();
        PencilFormsMemory<T> memory;
        const PencilForms<T> forms(engine.context(n), converted<T>(a), converted<T>(b), mixed_blocks<T>(n),
                                   converted<Complex<T>>(left), converted<Complex<T>>(right), memory);
        forms.find_cross_forms();
        const auto expect_forms = [&](const Plain& m, const auto& half) {
            const Plain expected = adjoint_of(left) * m * right;
            const Plain bounds = adjoint_of(larger_parts(left)) * larger_parts(m) * larger_parts(right);
            EXPECT_EQ(error_in_eps(table_of(n, [&](Index j, Index k) { return half(forms.between(j, k)); }),
                                   expected),
                      0);
            for (Index k = 0; k < n; ++k) {
                EXPECT_EQ(half(forms.own(k)), expected(k, k));
                EXPECT_EQ(half(forms.bounds(k)), bounds(k, k));
            }
        };
        expect_forms(a, [](auto both) { return both.of_a; });
        expect_forms(b, [](auto both) { return both.of_b; });
    });
}

/// Its rows and columns are of one size. Half of its singular values are about `least`, and half about 1.
template <class T>
Matrix<T> with_hidden_small_half(Index n, double least) {
    Plain middle = identity_matrix(n);
    for (Index i = n / 2; i < n; ++i) middle(i, i) = least;
    const auto random = [n](std::uint64_t seed) {
        return converted<std::complex<double>>(random_matrix<T>(n, seed));
    };
    return converted<T>(random(3) * middle * random(4));
}

template <class T>
void expect_spread_to_be_foreseen(MatrixView<const T> a, MatrixView<const T> b, bool is_wide) {
    Engine<T> engine = tiny_engine<T>();
    EXPECT_EQ(may_be_worth_polishing<T>(engine.context(a.rows()), a, b), is_wide);
    EXPECT_EQ(is_worth_polishing<T>(eigvals(a, b).eigenvalues), is_wide);
}

template <class T>
void expect_small_half_to_be_foreseen(double least) {
    SCOPED_TRACE(least);
    constexpr Index n = 20;
    const Matrix<T> plain = random_matrix<T>(n, 1);
    const Matrix<T> ill = with_hidden_small_half<T>(n, least);
    expect_spread_to_be_foreseen<T>(plain, ill, least == 1e-7);
    expect_spread_to_be_foreseen<T>(view(ill).transposed(), plain, least < 1);
}

TEST(PencilPolish, IsExpectedOfAnIllConditionedPairButNotOfASingularB) {
    for (const double least : {1.0, 1e-7, 0.0}) {
        expect_small_half_to_be_foreseen<double>(least);
        expect_small_half_to_be_foreseen<std::complex<double>>(least);
    }
}

TEST(PencilPolish, IsExpectedOfABeamAndOfAFreeStringButNotOfAFixedOne) {
    constexpr Index n = 40;
    const auto banded = [](std::array<double, 4> by_distance) {
        return tabulate(n, [=](Index i, Index j) {
            return by_distance[std::size_t(std::min<Index>(std::abs(i - j), 3))];
        });
    };
    const Matrix<double> masses = banded({4.1, 1, 0, 0});
    Matrix<double> string = banded({0.6, -0.3, 0, 0});
    expect_spread_to_be_foreseen<double>(string, masses, false);
    string(0, 0) = string(n - 1, n - 1) = 0.3;
    expect_spread_to_be_foreseen<double>(string, masses, true);
    expect_spread_to_be_foreseen<double>(banded({6, -4, 1, 0}), masses, true);
}

}  // namespace
}  // namespace francis::test
