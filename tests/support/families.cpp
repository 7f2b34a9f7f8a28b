#include "tests/support/families.hpp"

#include <cmath>

namespace francis::test {
namespace {

template <class Entry>
Matrix<double> from_random(Index n, Entry entry) {
    const Matrix<double> r = random_matrix(n, 77);
    return tabulate(n, [&](Index i, Index j) { return entry(r, i, j); });
}

Matrix<double> graded(Index n, double direction) {
    return from_random(n, [=](auto& r, Index i, Index j) {
        return r(i, j) * std::exp2(direction * 20 * double(i + j) / double(n));
    });
}

/// Three irreducible blocks and some isolated eigenvalues, with their indices interleaved.
Matrix<double> reducible(Index n) {
    const auto rank = [](Index i) { return i % 7 == 6 ? 3 + i : i % 7 % 3; };
    return from_random(n, [=](auto& r, Index i, Index j) { return rank(i) >= rank(j) ? r(i, j) : 0; });
}

}  // namespace

const std::vector<Family>& families() {
    using I = Index;
    static const std::vector<Family> all{
        {"zero", [](I n) { return Matrix<double>(n, n); }},
        {"ones", [](I n) { return tabulate(n, [](I, I) { return 1; }); }},
        {"cycle", [](I n) { return tabulate(n, [=](I i, I j) { return i == (j + 1) % n; }); }},
        {"jordan", [](I n) { return tabulate(n, [](I i, I j) { return i == j ? 2 : i == j + 1; }); }},
        {"path", [](I n) { return tabulate(n, [](I i, I j) { return std::abs(i - j) == 1; }); }},
        {"skew_path",
         [](I n) { return tabulate(n, [](I i, I j) { return std::abs(i - j) == 1 ? i - j : 0; }); }},
        {"grcar",
         [](I n) { return tabulate(n, [](I i, I j) { return i == j + 1 ? -1 : j >= i && j <= i + 3; }); }},
        {"frank",
         [](I n) { return tabulate(n, [=](I i, I j) { return j + 1 < i ? 0 : n - std::max(i, j); }); }},
        {"companion",
         [](I n) { return from_random(n, [](auto& r, I i, I j) { return i == 0 ? r(i, j) : i == j + 1; }); }},
        {"symmetric",
         [](I n) { return from_random(n, [](auto& r, I i, I j) { return r(i, j) + r(j, i); }); }},
        {"skew", [](I n) { return from_random(n, [](auto& r, I i, I j) { return r(i, j) - r(j, i); }); }},
        {"rank_one", [](I n) { return from_random(n, [](auto& r, I i, I j) { return r(i, 0) * r(0, j); }); }},
        {"near_scalar",
         [](I n) { return from_random(n, [](auto& r, I i, I j) { return (i == j) + 1e-15 * r(i, j); }); }},
        {"sparse_graph",
         [](I n) {
             return from_random(n, [=](auto& r, I i, I j) { return r(i, j) + 0.5 < 2.5 / double(n); });
         }},
        {"graded_down", [](I n) { return graded(n, -1); }},
        {"graded_up", [](I n) { return graded(n, 1); }},
        {"reducible", reducible},
    };
    return all;
}

Matrix<double> coupled_swaps(double coupling) {
    return {{0, 1, 0, 0}, {1, 0, coupling, 0}, {0, -coupling, 0, 1}, {0, 0, 1, 0}};
}

}  // namespace francis::test
