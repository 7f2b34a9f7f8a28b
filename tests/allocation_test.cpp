// Counts the library's allocations, and makes each of them fail in turn.
#include <gtest/gtest.h>

#include "francis/francis.hpp"
#include "io/random_matrix.hpp"
#include "tests/support/failing_allocator.hpp"

namespace francis::test {
namespace {

TEST(Allocation, NoneAfterTheFirstCallAtASize) {
    for (const Index n : {2, 3, 4, 32, 100, 400}) {
        Solver<double> solver({.threads = 2, .pinning = Pinning::on});
        Matrix<double> a(n, n);
        Matrix<double> q(n, n);
        solver.schur_in_place(a, q);
        io::fill_random(view(a), 1);
        const long before = allocations;
        solver.schur_in_place(a, view(q).transposed());
        EXPECT_EQ(allocations, before) << n;
    }
}

TEST(Allocation, NoneForEachMatrixOfABatch) {
    for (const Index n : {4, 70}) {
        Stack<double> a(n == 4 ? 2000 : 12, n);
        for (Index k = 0; k < a.count(); ++k) {
            io::fill_random(a[k], std::uint64_t(k));
            a[k](0, 1) = k % 3 == 0 ? std::nan("") : 1e3;
            for (Index i = 1; i < n && k % 3 == 1; ++i) a[k](i, 0) = 0;
        }
        const auto allocations_for = [&](Index count) {
            const StackView<double> part(a[0], count, n * n);
            const long before = allocations;
            batch::schur(part, {.threads = 1});
            batch::eigvals(part, {.threads = 1});
            batch::eig(part, {.threads = 1, .left = true, .condition = true});
            return allocations - before;
        };
        const long half = allocations_for(a.count() / 2);
        EXPECT_LE(allocations_for(a.count()), half) << n;
    }
}

TEST(Allocation, TheWorkspaceIsSmallBesideTheMatrices) {
    constexpr Index n = 8000;
    Matrix<double> a(n, n);
    Matrix<double> q(n, n);
    const std::size_t before = requested_bytes;
    schur_in_place(a, q, {.threads = 2});
    EXPECT_LT(double(requested_bytes - before), 0.18 * 8 * n * n);
}

TEST(Allocation, APairTakesAtMostTwoMoreMatrices) {
    constexpr Index n = 2000;
    Matrix<double> a(n, n);
    Matrix<double> b(n, n);
    Matrix<double> q(n, n);
    Matrix<double> z(n, n);
    // A small full block makes it take the memory of every phase.
    io::fill_random(view(a).block(0, 0, 30, 30), 1);
    io::fill_random(view(b).block(0, 0, 30, 30), 2);
    const std::size_t before = requested_bytes;
    PencilSolver<double>({.threads = 2, .select = Region::left_half_plane}).qz_in_place(a, b, q, z);
    EXPECT_LT(double(requested_bytes - before), 2.0 * 8 * n * n);
}

/// A sanitized solve is slow. There, every failure is still checked for leaks, but not each is followed by
/// one.
#ifdef __SANITIZE_ADDRESS__
constexpr long retry_period = 8;
#else
constexpr long retry_period = 1;
#endif

/// `call` takes a solver and returns eigenvalues.
template <class Solver = francis::Solver<double>, class Call>
void expect_every_failure_survived(const Call& call) {
    const Options options{.threads = 1, .left = true};
    Solver first(options);
    const long before = allocations;
    const auto expected = call(first);
    const long count = allocations - before;
    long failures = 0;
    for (long survivors = 0; survivors < count; ++survivors) {
        Solver solver(options);
        first_doomed = last_doomed = allocations + survivors;
        try {
            call(solver);
        } catch (const OutOfMemory&) {
            ++failures;
        }
        first_doomed = last_doomed = -1;
        if (survivors % retry_period != 0) continue;
        EXPECT_EQ(call(solver), expected);
    }
    EXPECT_GT(failures, 10);
}

TEST(Allocation, EveryFailureInAnEquationOrAFunctionIsReported) {
    using Equations = EquationSolver<double>;
    const Matrix<double> a{{1, 2, 0}, {2, -3, 1}, {0, 1, 5}};
    const Matrix<double> one{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    const Matrix<double> zero(3, 3);
    expect_every_failure_survived<Equations>(
        [&](Equations& solver) { return solver.sylvester(TimeDomain::continuous, a, one, a).x(0, 0); });
    expect_every_failure_survived<Equations>(
        [&](Equations& solver) { return solver.riccati(TimeDomain::discrete, a, one, one, zero).x(0, 0); });
    expect_every_failure_survived<Equations>(
        [&](Equations& solver) { return solver.complex_logm(a).x(0, 0); });
}

TEST(Allocation, EveryFailureIsReportedAndTheNextCallWorks) {
    Matrix<double> a = io::random_matrix(162, 2);
    a(0, 1) = 1e4;
    const Schur<double> start = schur(a);
    expect_every_failure_survived([&](Solver<double>& solver) { return solver.schur(a).eigenvalues; });
    expect_every_failure_survived([&](Solver<double>& solver) { return solver.eig(a).eigenvalues; });
    expect_every_failure_survived([&](Solver<double>& solver) {
        Matrix<double> t = start.t;
        Matrix<double> q = start.q;
        solver.reorder(t, q, Region::left_half_plane);
        return solver.eigenvalues()[0];
    });
    expect_every_failure_survived([&](Solver<double>& /*solver*/) {
        return batch::eig(column_major_stack(a.data(), 20, 5), {.threads = 1}).eigenvalues(0, 0);
    });
}

TEST(Allocation, EveryFailureOnAPairIsReportedAndTheNextCallWorks) {
    using Pairs = PencilSolver<double>;
    Matrix<double> a = io::random_matrix(20, 2);
    Matrix<double> b = io::random_matrix(20, 3);
    for (Index j = 0; j < 20; ++j) {
        a(0, j) *= 1e9;
        b(0, j) *= 1e9;
        b(1, j) = 0;
    }
    const GeneralisedSchur<double> start = qz(a, b);
    expect_every_failure_survived<Pairs>([&](Pairs& solver) { return solver.qz(a, b).eigenvalues; });
    expect_every_failure_survived<Pairs>([&](Pairs& solver) { return solver.eig(a, b).eigenvalues; });
    expect_every_failure_survived<Pairs>([&](Pairs& solver) {
        std::array form{start.s, start.t, start.q, start.z};
        solver.reorder(form[0], form[1], form[2], form[3], Region::left_half_plane);
        return solver.eigenvalues()[0];
    });
}

}  // namespace
}  // namespace francis::test
