// Solves a long stream of structured matrices in all four types, and holds each to the contracts.
//
// Usage: francis-soak SMALL MEDIUM [FIRST_SEED]
#include <oneapi/tbb/parallel_for.h>

#include <atomic>
#include <cstdio>

#include "tests/support/contracts.hpp"
#include "tests/support/random_cases.hpp"
#include "tests/support/stacks.hpp"

namespace francis::test {
namespace {

std::atomic<long> failures = 0;

template <class T>
void check_case(std::uint64_t seed, Index least, Index most) {
    thread_local Solver<T> solver({.threads = 1, .left = true});
    RandomCase draw(seed);
    const Index n = draw.between(least, draw.between(least, most));
    const Matrix<T> a = draw.matrix<T>(n);
    std::string fault;
    try {
        AssertionResult verdict = meets_contracts(a, solver.schur(a));
        if (verdict && draw.one_in(8)) verdict = are_eigenpairs(a, solver.eig(a));
        if (verdict && !is_complex<T> && n <= kernels::largest_lane_order) {
            const StackView<const T> alone(a, 1, 0);
            verdict = meets_contracts(a, member(batch::schur(alone), 0)) << " in a batch";
            if (verdict && draw.one_in(8))
                verdict = are_eigenpairs(a, member(batch::eig(alone, {.left = true}), 0)) << " in a batch";
        }
        if (verdict) return;
        fault = verdict.message();
    } catch (const Error& error) {
        fault = error.what();
    }
    ++failures;
    std::printf("seed %lu, %s, order %ld, %s %zu: %s\n", seed, draw.name.c_str(), n,
                is_complex<T> ? "complex" : "real", 8 * sizeof(T), fault.c_str());
}

void soak(std::uint64_t first, std::uint64_t count, Index least, Index most) {
    constexpr std::array checks{check_case<float>, check_case<double>, check_case<std::complex<float>>,
                                check_case<std::complex<double>>};
    tbb::parallel_for(first, first + count,
                      [&](std::uint64_t seed) { checks.at(seed % 4)(seed, least, most); });
    std::printf("%lu matrices of order %ld to %ld; %ld failures so far\n", count, least, most,
                failures.load());
}

}  // namespace
}  // namespace francis::test

int main(int argc, char** argv) {
    if (argc < 3) {
        std::fputs("usage: francis-soak SMALL MEDIUM [FIRST_SEED]\n", stderr);
        return 2;
    }
    const std::uint64_t first = argc > 3 ? std::strtoull(argv[3], nullptr, 10) : 0;
    francis::test::soak(first, std::strtoull(argv[1], nullptr, 10), 2, 16);
    francis::test::soak(first, std::strtoull(argv[2], nullptr, 10), 100, 400);
    return francis::test::failures == 0 ? 0 : 1;
}
