#include "tests/support/pencil_families.hpp"

namespace francis::test {
namespace {

Matrix<double> cycle_of(Index n) {
    return tabulate(n, [n](Index i, Index j) { return i == (j + 1) % n; });
}

/// Multiplies by three reflectors from the left, and transposes.
Matrix<double> reflected(Matrix<double> a, std::uint64_t seed) {
    const Index n = a.rows();
    const Matrix<double> vectors = random_matrix(std::max(n, Index{3}), seed);
    for (Index k = 0; k < 3; ++k) {
        const double* v = &vectors(0, k);
        const double square = std::inner_product(v, v + n, v, 0.0);
        for (Index j = 0; j < n; ++j) {
            const double amount = 2 * std::inner_product(v, v + n, &a(0, j), 0.0) / square;
            for (Index i = 0; i < n; ++i) a(i, j) -= amount * v[i];
        }
    }
    return Matrix<double>(view(a).transposed());
}

/// A random pair with each entry multiplied by a weight.
template <class OfA, class OfB>
Pair<double> weighted_pair(Index n, Parameters p, OfA of_a, OfB of_b) {
    const Pair<double> r = random_pair<double>(n, p.seed(std::uint64_t(n)));
    return {tabulate(n, [&](Index i, Index j) { return r.a(i, j) * double(of_a(i, j)); }),
            tabulate(n, [&](Index i, Index j) { return r.b(i, j) * double(of_b(i, j)); })};
}

double everywhere(Index /*i*/, Index /*j*/) {
    return 1;
}

/// From 1 at the first index to 2^-bits at the last.
double falling(Index i, Index n, double bits) {
    return std::exp2(-bits * double(i) / double(n - 1));
}

/// b has the singular values that `value` gives, and no zero entry.
template <class Value>
Pair<double> with_singular_values(Index n, Parameters p, Value value) {
    return mixed({random_matrix(n, p.seed(7)),
                  tabulate(n, [&](Index i, Index j) { return i == j ? double(value(i)) : 0; })},
                 1);
}

/// The last quarter of the unknowns are Lagrange multipliers.
Pair<double> saddle_point(Index n, Parameters p) {
    const Index m = n - n / 4;
    const Matrix<double> r = random_matrix(n, p.seed(8));
    return {tabulate(n, [&](Index i, Index j) { return i < m   ? r(i, j)
                                                       : j < m ? r(j, i)
                                                               : 0; }),
            tabulate(n, [&](Index i, Index j) {
                return i < m && j < m ? (i == j ? 4 : std::abs(i - j) == 1) : 0;
            })};
}

/// λ²m + λc + k for a chain of springs. An odd order has one more equation on its own.
Pair<double> quadratic(Index n, double damping, Index massless) {
    const Index m = n / 2;
    const auto chain = [](Index i, Index j) {
        return i == j ? 2 + double(i % 3) : std::abs(i - j) == 1 ? -1 : 0;
    };
    const auto a = [&](Index i, Index j) -> double {
        if (i == 2 * m || j == 2 * m) return i == j;
        if (i < m) return j == i + m;
        return j < m ? -chain(i - m, j) : -damping * chain(i - m, j - m);
    };
    return {tabulate(n, a), tabulate(n, [&](Index i, Index j) {
                return i != j || (i >= m && i < m + massless) ? 0 : 1 + i % 2;
            })};
}

/// One Jordan chain at infinity, of half the order, beside a random part.
Pair<double> chain_at_infinity(Index n, Parameters p) {
    const Index m = n / 2;
    const Matrix<double> r = random_matrix(n, p.seed(9));
    return {tabulate(n, [&](Index i, Index j) { return i < m || j < m ? double(i == j) : r(i, j); }),
            tabulate(n, [&](Index i, Index j) { return j < m ? j == i + 1 : i == j; })};
}

/// The squares of the fill are lost in a sum that has met one of the ones.
Pair<double> over_a_filled_cycle(Index n, Parameters p, double fill) {
    return {random_matrix(n, p.seed(1)),
            tabulate(n, [=](Index i, Index j) { return double(i == (j + 1) % n) - fill; })};
}

/// The reflectors that make b triangular have equal entries.
Pair<double> over_a_reflected_shift(Index n, Parameters p) {
    const double c = 2 / double(n);
    const auto entry = [=](Index i, Index j) {
        return double(j == i + 1) - c * (double(j > 0) + double(i < n - 1)) + c * c * double(n - 1);
    };
    return {random_matrix(n, p.seed(1)), tabulate(n, entry)};
}

constexpr auto none_infinite = [](Index) { return Index{0}; };
constexpr auto each_infinite = [](Index n) { return n; };

std::vector<PencilFamily> dense_pairs() {
    return {
        {"random", [](Index n, Parameters p) { return random_pair<double>(n, p.seed(1)); }, none_infinite},
        {"b the identity",
         [](Index n, Parameters p) {
             return Pair<double>{random_matrix(n, p.seed(1)), identity_of(n)};
         },
         none_infinite},
        {"b zero",
         [](Index n, Parameters p) {
             return Pair<double>{random_matrix(n, p.seed(1)), Matrix<double>(n, n)};
         },
         each_infinite},
        {"a zero",
         [](Index n, Parameters p) {
             return Pair<double>{Matrix<double>(n, n), random_matrix(n, p.seed(1))};
         },
         none_infinite},
        {"a equal to b",
         [](Index n, Parameters p) {
             const Matrix<double> a = random_matrix(n, p.seed(1));
             return Pair<double>{a, a};
         },
         none_infinite},
        {"b of rank one",
         [](Index n, Parameters p) { return with_singular_values(n, p, [](Index i) { return i == 0; }); },
         [](Index n) { return n - 1; }},
        {"b of half rank",
         [](Index n, Parameters p) { return with_singular_values(n, p, [](Index i) { return i % 2 == 0; }); },
         [](Index n) { return n / 2; }},
        {"b short of one",
         [](Index n, Parameters p) { return with_singular_values(n, p, [](Index i) { return i > 0; }); },
         [](Index) { return Index{1}; }},
        {"b ill conditioned",
         [](Index n, Parameters p) {
             const double bits = p.number(60, 1, 90);
             return with_singular_values(n, p, [=](Index i) { return falling(i, n, bits); });
         }},
        {"b with zero rows",
         [](Index n, Parameters p) {
             return weighted_pair(n, p, everywhere, [](Index i, Index) { return i % 3 != 2; });
         },
         [](Index n) { return n / 3; }},
        {"b with zero columns",
         [](Index n, Parameters p) {
             return weighted_pair(n, p, everywhere, [](Index, Index j) { return j % 3 != 2; });
         },
         [](Index n) { return n / 3; }},
        {"b a random triangle",
         [](Index n, Parameters p) {
             return weighted_pair(n, p, everywhere, [](Index i, Index j) { return i <= j; });
         }},
    };
}

std::vector<PencilFamily> structured_pairs() {
    return {
        {"reduced, with zeros in b",
         [](Index n, Parameters p) {
             return weighted_pair(
                 n, p, [](Index i, Index j) { return i <= j + 1; },
                 [](Index i, Index j) { return i < j || (i == j && i % 4 != 1); });
         }},
        {"block triangular",
         [](Index n, Parameters p) {
             const auto blocks = [n](Index i, Index j) {
                 return 3 * ((i * 7) % n) / n <= 3 * ((j * 7) % n) / n;
             };
             return weighted_pair(n, p, blocks, blocks);
         }},
        {"saddle point", saddle_point, [](Index n) { return 2 * (n / 4); }},
        {"saddle point, mixed", [](Index n, Parameters p) { return mixed(saddle_point(n, p), 2); }},
        {"chain at infinity", chain_at_infinity, [](Index n) { return n / 2; }},
        {"chain at infinity, mixed", [](Index n, Parameters p) { return mixed(chain_at_infinity(n, p), 3); }},
        {"quadratic, undamped", [](Index n) { return quadratic(n, 0, 0); }, none_infinite},
        {"quadratic, overdamped", [](Index n, Parameters p) { return quadratic(n, p.size(100, 1, 1e6), 0); },
         none_infinite},
        {"quadratic, massless",
         [](Index n, Parameters p) { return quadratic(n, p.size(0.5, 1e-3, 1e3), n / 4); },
         [](Index n) { return n / 4; }},
        {"cycle over the identity",
         [](Index n) {
             return Pair<double>{cycle_of(n), identity_of(n)};
         },
         none_infinite},
        {"the identity over a cycle",
         [](Index n) {
             return Pair<double>{identity_of(n), cycle_of(n)};
         },
         none_infinite},
        {"b a cycle with a fill of 1e-8",
         [](Index n, Parameters p) { return over_a_filled_cycle(n, p, p.size(1e-8, 1e-10, 1e-6)); },
         none_infinite},
        {"b a cycle with a fill of 2e-4",
         [](Index n, Parameters p) { return over_a_filled_cycle(n, p, p.size(2e-4, 1e-6, 1e-3)); },
         none_infinite},
        {"b a shift, reflected along the ones", over_a_reflected_shift, [](Index) { return Index{1}; }},
        {"cycle over its transpose",
         [](Index n) {
             return Pair<double>{cycle_of(n), Matrix<double>(view(cycle_of(n)).transposed())};
         },
         none_infinite},
    };
}

std::vector<PencilFamily> graded_pairs() {
    return {
        {"graded rows",
         [](Index n, Parameters p) {
             const double bits = p.number(40, 1, 60);
             const auto rows = [=](Index i, Index) { return falling(i, n, bits); };
             return weighted_pair(n, p, rows, rows);
         }},
        {"graded columns",
         [](Index n, Parameters p) {
             const double bits = p.number(40, 1, 60);
             const auto columns = [=](Index, Index j) { return falling(n - 1 - j, n, bits); };
             return weighted_pair(n, p, columns, columns);
         }},
        {"graded a",
         [](Index n, Parameters p) {
             const double bits = p.number(20, 1, 30);
             return weighted_pair(
                 n, p, [=](Index i, Index j) { return falling(i + j, n, bits); }, everywhere);
         },
         none_infinite},
        {"graded b",
         [](Index n, Parameters p) {
             const double bits = p.number(20, 1, 30);
             return weighted_pair(n, p, everywhere,
                                  [=](Index i, Index j) { return falling(i + j, n, bits); });
         }},
        {"graded against one another",
         [](Index n, Parameters p) {
             const double bits = p.number(16, 1, 24);
             return weighted_pair(
                 n, p, [=](Index i, Index) { return falling(i, n, bits); },
                 [=](Index i, Index) { return falling(n - 1 - i, n, bits); });
         }},
    };
}

}  // namespace

Matrix<double> identity_of(Index n) {
    return tabulate(n, [](Index i, Index j) { return i == j; });
}

Pair<double> with_repeated_variable(const Pair<double>& pair, Index original, Index copy) {
    const auto source = [=](Index k) { return k == copy ? original : k; };
    const auto repeat = [&](const Matrix<double>& m) {
        return tabulate(m.rows(), [&](Index i, Index j) { return m(source(i), source(j)); });
    };
    return {repeat(pair.a), repeat(pair.b)};
}

Pair<double> in_mixed_units(const Pair<double>& pair, RandomCase& draw) {
    const std::vector<int> rows = draw.exponents(pair.a.rows());
    const std::vector<int> columns = draw.exponents(pair.a.rows());
    return {in_units(pair.a, rows, columns), in_units(pair.b, rows, columns)};
}

Pair<double> mixed(const Pair<double>& pair, std::uint64_t seed) {
    return {reflected(reflected(pair.a, 2 * seed), 2 * seed + 1),
            reflected(reflected(pair.b, 2 * seed), 2 * seed + 1)};
}

const std::vector<PencilFamily>& pencil_families() {
    static const std::vector<PencilFamily> list = [] {
        std::vector<PencilFamily> joined;
        for (const auto& group : {dense_pairs(), structured_pairs(), graded_pairs()})
            joined.insert(joined.end(), group.begin(), group.end());
        return joined;
    }();
    return list;
}

}  // namespace francis::test
