// A seeded stream of structured matrices, for the property tests and the soak.
#pragma once

#include <array>
#include <numeric>
#include <random>

#include "base/powers_of_two.hpp"
#include "tests/support/families.hpp"

namespace francis::test {

/// Multiplies the rows and the columns by powers of two. Without a list for the columns it is a similarity.
inline Matrix<double> in_units(const Matrix<double>& a, const std::vector<int>& rows,
                               const std::vector<int>& columns) {
    return tabulate(a.rows(), [&](Index i, Index j) {
        return std::ldexp(a(i, j), rows[std::size_t(i)] +
                                       (columns.empty() ? -rows[std::size_t(j)] : columns[std::size_t(j)]));
    });
}

/// Draws a structure, and then disguises it in ways that change the iteration's path.
class RandomCase {
public:
    explicit RandomCase(std::uint64_t seed)
        : random_(std::uint_fast32_t((seed + 1) * 0x9E3779B97F4A7C15 >> 33)) {}

    Index between(Index least, Index most) { return least + Index(random_() >> 4) % (most - least + 1); }
    bool one_in(Index odds) { return between(1, odds) == 1; }
    Parameters parameters() { return Parameters(random_); }
    double uniform() { return double(random_()) * 0x1p-31 - 0.5; }

    template <class T>
    Matrix<T> matrix(Index n) {
        Matrix<double> a =
            one_in(8) && n > 2 ? embedded(structure(between(2, n - 1)), n, parameters()) : structure(n);
        if (one_in(3)) a = relabelled(a);
        if (one_in(4)) a = in_units(a, exponents(n), {});
        const double noise = one_in(3) ? std::exp2(double(-between(4, 70))) : 0;
        const double shift = one_in(5) ? double(between(-3, 3)) : 0;
        a = tabulate(n, [&](Index i, Index j) {
            return a(i, j) + (i == j ? shift : 0) + (noise > 0 ? noise * uniform() : 0);
        });
        Matrix<T> result = one_in(2) ? twisted<T>(a) : converted<T>(a);
        const Real<T> largest = largest_magnitude<T>(result);
        if (largest == 0) return result;
        // Closer to underflow than this, T could not be stored accurately.
        constexpr Index reach = std::numeric_limits<Real<T>>::max_exponent - 16;
        const int exponent = std::ilogb(largest);
        scale(view(result), one_in(6) || exponent < -reach ? int(between(-reach, reach)) - exponent : 0);
        return result;
    }

    /// The units of n rows or columns, which span up to twelve decades.
    std::vector<int> exponents(Index n) {
        const Index bits = between(1, 20);
        std::vector<int> drawn(static_cast<std::size_t>(n));
        std::ranges::generate(drawn, [&] { return int(between(-bits, bits)); });
        return drawn;
    }

    std::string name;
    Convergence convergence = Convergence::usual;

private:
    Matrix<double> structure(Index n) {
        if (one_in(2)) {
            const Family& family = families()[std::size_t(between(0, std::ssize(families()) - 1))];
            name = family.name;
            convergence = family.convergence;
            return family.make(n, parameters());
        }
        const Index kind = between(0, 3);
        const Index odds = between(1, n);
        const double weak = std::exp2(double(between(-54, 4))) * (1 + uniform());
        name = std::array{"graph", "small integers", "coupled swaps", "mixed magnitudes"}[std::size_t(kind)];
        if (kind == 2) convergence = Convergence::slow;
        return tabulate(n, [&](Index i, Index j) -> double {
            if (kind == 2) return (i ^ 1) == j ? 1 : std::abs(i - j) == 1 ? weak * double(j - i) : 0;
            if (!one_in(odds)) return 0;
            return kind == 0   ? 1
                   : kind == 1 ? double(between(-2, 2))
                               : uniform() * std::exp2(double(between(-40, 0)));
        });
    }

    Matrix<double> relabelled(const Matrix<double>& a) {
        std::vector<Index> order(std::size_t(a.rows()));
        std::iota(order.begin(), order.end(), 0);
        if (one_in(2)) std::shuffle(order.begin(), order.end(), random_);
        return tabulate(a.rows(),
                        [&](Index i, Index j) { return a(order[std::size_t(j)], order[std::size_t(i)]); });
    }

    std::minstd_rand random_;
};

}  // namespace francis::test
