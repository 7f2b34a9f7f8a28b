// Test pairs, by formula.
#pragma once

#include "tests/support/random_cases.hpp"

namespace francis::test {

template <class T>
struct Pair {
    Matrix<T> a;
    Matrix<T> b;
};

struct PencilFamily {
    std::string name;
    Formula<Pair<double>> make;
    /// How many eigenvalues are infinite, where the structure fixes that.
    Index (*infinite)(Index n) = nullptr;
};

/// Regular pairs that take the solver off the path of a random one, from order 4.
const std::vector<PencilFamily>& pencil_families();

/// q a zᵀ and q b zᵀ, for orthogonal q and z that hide the structure.
Pair<double> mixed(const Pair<double>& pair, std::uint64_t seed);

Matrix<double> identity_of(Index n);

/// Row and column `copy` become copies of the `original` ones, which makes the pair singular.
Pair<double> with_repeated_variable(const Pair<double>& pair, Index original, Index copy);

/// It has the same eigenvalues.
Pair<double> in_mixed_units(const Pair<double>& pair, RandomCase& draw);

template <class T>
Pair<T> random_pair(Index n, std::uint64_t seed) {
    return {random_matrix<T>(n, 2 * seed + 100), random_matrix<T>(n, 2 * seed + 101)};
}

/// Both matrices are turned alike, so the eigenvalues stay.
template <class T>
Pair<T> twisted(const Pair<double>& pair) {
    return {twisted<T>(pair.a), twisted<T>(pair.b)};
}

/// A family, or two structures that know nothing of one another and are often singular together.
template <class T>
Pair<T> draw_pair(RandomCase& draw, Index n) {
    if (n >= 4 && draw.one_in(4)) {
        const auto& family =
            pencil_families()[std::size_t(draw.between(0, std::ssize(pencil_families()) - 1))];
        draw.name = family.name;
        Pair<double> pair = family.make(n, draw.parameters());
        if (draw.one_in(2)) pair = mixed(pair, std::uint64_t(draw.between(0, 999)));
        if (draw.one_in(8)) pair = with_repeated_variable(pair, draw.between(0, n - 2), n - 1);
        if (draw.one_in(4)) pair = in_mixed_units(pair, draw);
        return twisted<T>(draw.one_in(4) ? Pair<double>{pair.b, pair.a} : pair);
    }
    Pair<T> pair{draw.matrix<T>(n), {}};
    const std::string first_name = draw.name;
    if (draw.one_in(8)) return {pair.a, converted<T>(identity_of(n))};
    pair.b = draw.matrix<T>(n);
    draw.name = first_name + " over " + draw.name;
    return pair;
}

}  // namespace francis::test
