// Double-word arithmetic and the oracles' sums, against closed forms.
#include <gtest/gtest.h>

#include "tests/support/contracts.hpp"
#include "tests/support/wide.hpp"

namespace francis::test {
namespace {

TEST(DoubleWord, SumsAndProductsOfDoublesAreExact) {
    EXPECT_EQ(exact_sum(0x1p-80, 1), DoubleWord(1, 0x1p-80));
    EXPECT_EQ(exact_product(1 + 0x1p-52, 1 - 0x1p-52), DoubleWord(1, -0x1p-104));
}

TEST(DoubleWord, QuotientsAndRootsHaveOver100Bits) {
    const DoubleWord third{0x1.5555555555555p-2, 0x1.5555555555555p-56};
    const DoubleWord root{0x1.6a09e667f3bcdp+0, -0x1.bdd3413b26456p-54};
    EXPECT_LT(magnitude(DoubleWord(1) / 3 - third).high, 0x1p-104);
    EXPECT_LT(magnitude(sqrt(DoubleWord(2)) - root).high, 0x1p-102);
    EXPECT_LT(magnitude(root * root - 2).high, 0x1p-102);
}

TEST(DoubleWord, AWideSumKeepsWhatCancels) {
    using Complex = std::complex<double>;
    const Complex x[] = {{1 + 0x1p-40, 1}, {-1, -1}};
    const Complex y[] = {{1 - 0x1p-40, 0}, {1, 0}};
    EXPECT_EQ(WideSum<Complex>().add_dot(x, y, 2).rounded(), Complex(-0x1p-80, -0x1p-40));
    EXPECT_EQ(WideSum<Complex>().add_dot<true>(x, y, 2).rounded(), Complex(-0x1p-80, 0x1p-40));
}

TEST(DoubleWord, TheBackwardErrorsSeeBelowOneRounding) {
    using Complex = std::complex<double>;
    constexpr double small = 0x1p-40;
    Matrix<Complex> one(1, 1);
    Matrix<Complex> q(1, 1);
    one(0, 0) = 1;
    q(0, 0) = {1, small};
    EXPECT_EQ(exact_orthogonality(q), small * small / epsilon_of<double>);
    EXPECT_EQ(exact_residual(one, q, one, q), small * small / epsilon_of<double>);
    // This time it is the first product that rounds.
    Matrix<Complex> t(1, 1);
    t(0, 0) = {1, -small};
    EXPECT_EQ(exact_residual(one, q, t, one), small * small / epsilon_of<double>);
}

}  // namespace
}  // namespace francis::test
