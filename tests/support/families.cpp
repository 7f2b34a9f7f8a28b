#include "tests/support/families.hpp"

#include <cmath>
#include <numbers>
#include <utility>

#include "base/column_view.hpp"

namespace francis::test {
namespace {

template <class Entry>
Matrix<double> from_random(Index n, Parameters p, Entry entry) {
    const Matrix<double> r = random_matrix(n, p.seed(77));
    return tabulate(n, [&](Index i, Index j) { return entry(r, i, j); });
}

Matrix<double> graded(Index n, Parameters p, double direction) {
    const double bits = direction * p.number(20, 2, 24);
    return from_random(n, p, [=](auto& r, Index i, Index j) {
        return r(i, j) * std::exp2(bits * double(i + j) / double(n));
    });
}

/// Three irreducible blocks and some isolated eigenvalues, with their indices interleaved.
Matrix<double> reducible(Index n, Parameters p) {
    const auto rank = [](Index i) { return i % 7 == 6 ? 3 + i : i % 7 % 3; };
    return from_random(n, p, [=](auto& r, Index i, Index j) { return rank(i) >= rank(j) ? r(i, j) : 0; });
}

/// The paper's matrix (3), continued to order n, and closed into a ring or not.
Matrix<double> chain_of_swaps(Index n, double coupling, bool closed) {
    Matrix<double> a = tabulate(n, [](Index i, Index j) { return (i ^ 1) == j; });
    for (Index i = 1; i + 1 < n; i += 2) {
        a(i + 1, i) = closed ? coupling : -coupling;
        if (!closed) a(i, i + 1) = coupling;
    }
    if (closed) a(0, n - 1) += coupling;
    return a;
}

Matrix<double> permutation(Index n, Parameters p) {
    std::vector<Index> image(static_cast<std::size_t>(n));
    std::mt19937 random(std::mt19937::result_type(p.seed(3)));
    for (std::size_t k = 0; k < image.size(); ++k) {
        image[k] = Index(k);
        std::swap(image[k], image[random() % (k + 1)]);
    }
    return tabulate(n, [&](Index i, Index j) { return image[std::size_t(j)] == i; });
}

/// The discrete cosine transform.
Matrix<double> orthogonal(Index n) {
    return tabulate(n, [=](Index i, Index j) {
        return std::sqrt((i == 0 ? 1.0 : 2.0) / double(n)) *
               std::cos(std::numbers::pi * double(i * (2 * j + 1) % (4 * n)) / double(2 * n));
    });
}

/// [a g; q -aᵀ] with g and q symmetric, and a last row and column of zeros if n is odd.
Matrix<double> hamiltonian(Index n, Parameters p) {
    const Index m = n / 2;
    return from_random(n, p, [=](auto& r, Index i, Index j) {
        if (i >= 2 * m || j >= 2 * m) return 0.0;
        if (i / m == j / m) return i < m ? r(i, j) : -r(j - m, i - m);
        return r(i, j) + r(j % m + i / m * m, i % m + j / m * m);
    });
}

/// A Jordan block behind a reflection, so that no permutation finds it.
Matrix<double> hidden_jordan(Index n, double eigenvalue) {
    const double weight = 2 / double(n);
    return tabulate(n, [=](Index i, Index j) {
        return (i == j ? eigenvalue : 0) + (j == i + 1) - weight * ((i < n - 1) + (j > 0)) +
               weight * weight * double(n - 1);
    });
}

Matrix<double> near_scalar(Index n, Parameters p, double scalar, double noise) {
    return from_random(n, p, [=](auto& r, Index i, Index j) { return scalar * (i == j) + noise * r(i, j); });
}

/// Copies of one of Day's matrices along the diagonal, in a chain.
Matrix<double> day_blocks(Index n, Parameters p) {
    const double small = p.size(1, 0.1, 1e3);
    const double coupling = p.size(7, 0.1, 1e3);
    const Matrix<double> block = day_hamiltonian(small, coupling, p.size(5e10, 1e5, 1e13));
    return tabulate(n, [&](Index i, Index j) {
        return i / 4 == j / 4 ? block(i % 4, j % 4) : std::abs(i - j) == 1 ? coupling : 0;
    });
}

using I = Index;
using P = Parameters;

std::vector<Family> classical_families() {
    return {
        {"zero", [](I n) { return Matrix<double>(n, n); }},
        {"ones", [](I n) { return tabulate(n, [](I, I) { return 1; }); }},
        {"cycle", [](I n) { return tabulate(n, [=](I i, I j) { return i == (j + 1) % n; }); }},
        {"jordan",
         [](I n, P p) {
             const double value = p.size(2, 1e-3, 1e3);
             return tabulate(n, [=](I i, I j) { return i == j ? value : i == j + 1; });
         }},
        {"path", [](I n) { return tabulate(n, [](I i, I j) { return std::abs(i - j) == 1; }); }},
        {"skew_path",
         [](I n) { return tabulate(n, [](I i, I j) { return std::abs(i - j) == 1 ? i - j : 0; }); }},
        {"grcar",
         [](I n, P p) {
             const auto width = I(p.number(3, 1, 7));
             return tabulate(n, [=](I i, I j) { return i == j + 1 ? -1 : j >= i && j <= i + width; });
         }},
        {"frank",
         [](I n) { return tabulate(n, [=](I i, I j) { return j + 1 < i ? 0 : n - std::max(i, j); }); }},
        {"companion",
         [](I n, P p) {
             return from_random(n, p, [](auto& r, I i, I j) { return i == 0 ? r(i, j) : i == j + 1; });
         }},
        {"symmetric",
         [](I n, P p) { return from_random(n, p, [](auto& r, I i, I j) { return r(i, j) + r(j, i); }); }},
        {"skew",
         [](I n, P p) { return from_random(n, p, [](auto& r, I i, I j) { return r(i, j) - r(j, i); }); }},
        {"rank_one",
         [](I n, P p) { return from_random(n, p, [](auto& r, I i, I j) { return r(i, 0) * r(0, j); }); }},
        {"near_scalar", [](I n, P p) { return near_scalar(n, p, 1, p.size(1e-15, 1e-18, 1e-10)); }},
        {"sparse_graph",
         [](I n, P p) {
             const double degree = p.number(2.5, 1, 4);
             return from_random(n, p, [=](auto& r, I i, I j) { return r(i, j) + 0.5 < degree / double(n); });
         }},
    };
}

std::vector<Family> hard_families() {
    return {
        {"graded_down", [](I n, P p) { return graded(n, p, -1); }},
        {"graded_up", [](I n, P p) { return graded(n, p, 1); }},
        {"reducible", reducible},
        {"swap_chain", [](I n, P p) { return chain_of_swaps(n, p.size(1e-4, 1e-16, 1), false); },
         Convergence::slow},
        {"swap_ring", [](I n, P p) { return chain_of_swaps(n, p.size(1e-3, 1e-6, 1), true); },
         Convergence::slow},
        {"faint_swap_ring", [](I n, P p) { return chain_of_swaps(n, p.size(1e-9, 1e-16, 1e-6), true); },
         Convergence::slow},
        {"weighted_cycle",
         [](I n, P p) {
             return from_random(n, p, [=](auto& r, I i, I j) { return i == (j + 1) % n ? 1 + r(i, j) : 0; });
         }},
        {"permutation", permutation},
        {"orthogonal", orthogonal},
        {"hamiltonian", hamiltonian},
        {"zero_diagonal",
         [](I n, P p) {
             return from_random(n, p, [](auto& r, I i, I j) { return (i + j) % 2 == 1 ? r(i, j) : 0; });
         }},
        {"hidden_jordan", [](I n, P p) { return hidden_jordan(n, p.size(2, 1e-3, 1e3)); }},
        {"nilpotent", [](I n) { return hidden_jordan(n, 0); }},
        {"scalar_plus_noise", [](I n, P p) { return near_scalar(n, p, -9, p.size(1e-7, 1e-10, 1e-2)); }},
        {"day", day_blocks},
    };
}

}  // namespace

const std::vector<Family>& families() {
    static const std::vector<Family> all = [] {
        std::vector<Family> joined = classical_families();
        std::ranges::copy(hard_families(), std::back_inserter(joined));
        return joined;
    }();
    return all;
}

Matrix<double> embedded(const Matrix<double>& block, Index n, Parameters p) {
    const double coupling = p.size(1e-12, 1e-16, 1);
    const Range own{(n - block.rows()) / 2, (n + block.rows()) / 2};
    const auto part = [=](Index i) { return i < own.begin ? 0 : i < own.end ? 1 : 2; };
    return from_random(n, p, [&](auto& r, Index i, Index j) {
        if (part(i) == 1 && part(j) == 1) return block(i - own.begin, j - own.begin);
        return part(i) <= part(j) ? r(i, j) : i == j + 1 ? coupling : 0;
    });
}

Matrix<double> unbalanced(Index n, int bits) {
    const Matrix<double> r = random_matrix(n, 5);
    return tabulate(n,
                    [&](Index i, Index j) { return std::ldexp(r(i, j), int(bits * i / n - bits * j / n)); });
}

Matrix<double> day_hamiltonian(double p, double q, double s) {
    return {{0, p, 0, q}, {-s, 0, -q, 0}, {0, -q, 0, s}, {0, 0, -p, 0}};
}

Matrix<double> oriented(const Matrix<double>& a, Index way) {
    const auto index = [&](Index k) { return way >= 2 ? a.rows() - 1 - k : k; };
    return tabulate(a.rows(), [&](Index i, Index j) {
        return way % 2 == 1 ? a(index(j), index(i)) : a(index(i), index(j));
    });
}

Matrix<double> coupled_swaps(double coupling) {
    return {{0, 1, 0, 0}, {1, 0, coupling, 0}, {0, -coupling, 0, 1}, {0, 0, 1, 0}};
}

}  // namespace francis::test
