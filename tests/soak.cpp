// Holds structured matrices and pairs to the contracts: a long stream of them in all four types, or every
// family at every order around the crossovers of the real tuning.
//
// Usage: francis-soak SMALL MEDIUM [FIRST_SEED]
//        francis-soak pairs SMALL MEDIUM [FIRST_SEED]
//        francis-soak day COUNT [FIRST_SEED]     (Day's matrices, each in every call and type)
//        francis-soak orders TYPES        (how many of the four types each family takes at each order)
#include <oneapi/tbb/parallel_for.h>

#include <atomic>
#include <cstdio>

#include "kernels/kernels.hpp"
#include "tests/support/every_call.hpp"

namespace francis::test {
namespace {

std::atomic<long> failures = 0;
/// These are allowed, and should be rare.
std::atomic<long> relaxed_solves = 0;
std::atomic<long> unbalanced_again = 0;
std::atomic<long> refused_orders = 0;

template <class T>
Solver<T>& solver() {
    thread_local Solver<T> kept({.threads = 1, .left = true});
    return kept;
}

template <class T>
AssertionResult check_schur(const Matrix<T>& a, Convergence convergence) {
    const Schur<T> result = solver<T>().schur(a);
    relaxed_solves += result.stats.relaxed_deflations > 0 ? 1 : 0;
    return meets_contracts(a, result, convergence);
}

template <class T>
AssertionResult check_eig(const Matrix<T>& a) {
    const Eigenpairs<T> pairs = solver<T>().eig(a);
    if (!std::ranges::equal(pairs.eigenvalues, solver<T>().eigvals(a))) {
        if (pairs.stats.balanced == solver<T>().stats().balanced)
            return testing::AssertionFailure() << "eig and eigvals differ";
        ++unbalanced_again;
    }
    return are_eigenpairs(a, pairs);
}

/// `check` returns the verdict on a matrix of order n.
template <class T, class Check>
void report(const std::string& name, Index n, const Check& check) {
    std::string fault;
    try {
        const AssertionResult verdict = check();
        if (verdict) return;
        fault = verdict.message();
    } catch (const Error& error) {
        fault = error.what();
    }
    ++failures;
    std::printf("%s, order %ld, %s %zu: %s\n", name.c_str(), n, is_complex<T> ? "complex" : "real",
                8 * sizeof(T), fault.c_str());
}

template <class T>
void check_case(std::uint64_t seed, Index least, Index most) {
    RandomCase draw(seed);
    const Index n = draw.between(least, draw.between(least, most));
    const Matrix<T> a = draw.matrix<T>(n);
    report<T>("seed " + std::to_string(seed) + ", " + draw.name, n, [&] {
        AssertionResult verdict = check_schur(a, draw.convergence);
        if (verdict && draw.one_in(8)) verdict = check_eig(a);
        if (verdict && !is_complex<T> && n <= kernels::largest_lane_order) {
            const StackView<const T> alone(a, 1, 0);
            verdict = meets_contracts(a, member(batch::schur(alone), 0)) << " in a batch";
            if (verdict && draw.one_in(8))
                verdict = are_eigenpairs(a, member(batch::eig(alone, {.left = true}), 0)) << " in a batch";
        }
        return verdict;
    });
}

template <class T>
AssertionResult check_pair_eig(const Pair<T>& pair, PencilSolver<T>& solver) {
    const GeneralisedEigenpairs<T> pairs = solver.eig(pair.a, pair.b);
    if (pairs.eigenvalues != solver.eigvals(pair.a, pair.b).eigenvalues) {
        if (pairs.stats.balanced == solver.stats().balanced)
            return testing::AssertionFailure() << "eig and eigvals differ";
        ++unbalanced_again;
    }
    return are_eigenpairs(pair, pairs);
}

/// A swap may be refused, and the form must be valid all the same.
template <class T>
AssertionResult check_pair_reorder(const Pair<T>& pair, GeneralisedSchur<T>& form, RandomCase& draw) {
    Selection::Mask mask(form.eigenvalues.size());
    std::generate(mask.begin(), mask.end(), [&] { return draw.one_in(2); });
    try {
        reorder(form, mask, {.threads = 1});
    } catch (const ReorderFailed&) {
        ++refused_orders;
    }
    return meets_contracts(pair, form) << " after reordering";
}

template <class T>
void check_pair(std::uint64_t seed, Index least, Index most) {
    thread_local PencilSolver<T> solver({.threads = 1, .left = true});
    RandomCase draw(seed);
    const Index n = draw.between(least, draw.between(least, most));
    const Pair<T> pair = draw_pair<T>(draw, n);
    report<T>("pair " + std::to_string(seed) + ", " + draw.name, n, [&] {
        GeneralisedSchur<T> form = solver.qz(pair.a, pair.b);
        relaxed_solves += form.stats.relaxed_deflations > 0 ? 1 : 0;
        AssertionResult verdict = meets_contracts(pair, form);
        if (verdict && draw.one_in(4)) verdict = check_pair_reorder(pair, form, draw);
        return verdict && draw.one_in(4) ? check_pair_eig(pair, solver) : verdict;
    });
}

void print_totals(std::uint64_t count, Index least, Index most) {
    std::printf(
        "%lu cases of order %ld to %ld. So far: %ld failures, %ld with the relaxed deflation test, "
        "%ld solved again unbalanced, %ld with a swap refused\n",
        count, least, most, failures.load(), relaxed_solves.load(), unbalanced_again.load(),
        refused_orders.load());
}

constexpr std::array matrix_checks{check_case<float>, check_case<double>, check_case<std::complex<float>>,
                                   check_case<std::complex<double>>};
constexpr std::array pair_checks{check_pair<float>, check_pair<double>, check_pair<std::complex<float>>,
                                 check_pair<std::complex<double>>};

void soak(decltype(matrix_checks)& checks, std::uint64_t first, std::uint64_t count, Index least,
          Index most) {
    tbb::parallel_for(first, first + count,
                      [&](std::uint64_t seed) { checks.at(seed % 4)(seed, least, most); });
    print_totals(count, least, most);
}

void check_day_matrices(std::uint64_t first, std::uint64_t count) {
    constexpr Index largest = 200;
    tbb::parallel_for(first, first + count, [&](std::uint64_t seed) {
        RandomCase draw(seed);
        const Index most = draw.one_in(5000) ? largest : draw.one_in(8) ? 12 : 4;
        const Matrix<double> a = draw_day_matrix(draw, draw.between(4, most));
        const bool is_twisted = draw.one_in(2);
        for_each_type([&]<class T>(T) {
            report<T>("day " + std::to_string(seed), a.rows(),
                      [&] { return is_solved_by_every_call(is_twisted ? twisted<T>(a) : converted<T>(a)); });
        });
    });
    print_totals(count, 4, largest);
}

template <class T>
void check_family(const Family& family, Index n) {
    const Matrix<T> a = twisted<T>(family.make(n));
    report<T>(family.name, n, [&] { return check_schur(a, family.convergence); });
}

/// With fewer than four types, they take turns from one order to the next.
void check_every_order(std::size_t types) {
    constexpr std::size_t least = 90;
    constexpr std::size_t most = 330;
    constexpr std::array checks{check_family<float>, check_family<double>, check_family<std::complex<float>>,
                                check_family<std::complex<double>>};
    tbb::parallel_for(least, most + 1, [&](std::size_t n) {
        for (std::size_t k = 0; k < families().size(); ++k) {
            for (std::size_t turn = 0; turn < types; ++turn)
                checks.at((n + k + turn) % 4)(families()[k], Index(n));
        }
    });
    print_totals((most + 1 - least) * families().size() * types, least, most);
}

}  // namespace
}  // namespace francis::test

int main(int argc, char** argv) {
    using namespace francis::test;
    if (argc < 3) {
        std::fputs(
            "usage: francis-soak [pairs] SMALL MEDIUM [FIRST_SEED], francis-soak day COUNT [FIRST_SEED], "
            "or francis-soak orders TYPES\n",
            stderr);
        return 2;
    }
    const auto number = [&](int k) { return k < argc ? std::strtoull(argv[k], nullptr, 10) : 0; };
    if (std::string_view(argv[1]) == "orders") {
        check_every_order(number(2));
    } else if (std::string_view(argv[1]) == "day") {
        check_day_matrices(number(3), number(2));
    } else {
        const int first = std::string_view(argv[1]) == "pairs" ? 2 : 1;
        const auto& checks = first == 2 ? pair_checks : matrix_checks;
        soak(checks, number(first + 2), number(first), 2, 16);
        soak(checks, number(first + 2), number(first + 1), 100, 400);
    }
    return failures == 0 ? 0 : 1;
}
