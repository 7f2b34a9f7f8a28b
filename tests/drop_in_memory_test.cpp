// The drop-in with too little memory. The phases must finish, and a driver that fails must show it.
#include <gtest/gtest.h>

#include <climits>

#include "base/scalar.hpp"
#include "francis/francis.hpp"
#include "io/random_matrix.hpp"
#include "tests/support/failing_allocator.hpp"

// NOLINTBEGIN(readability-identifier-naming): Fortran's names
extern "C" {
void dgehrd_(...), dorghr_(...), dhseqr_(...), dgees_(...);
void zgehrd_(...), zunghr_(...), zhseqr_(...);
void dgghrd_(...), dhgeqz_(...);
}
// NOLINTEND(readability-identifier-naming)

namespace francis::test {
namespace {

/// Runs `attempt` with each allocation failing in turn, and with all failing from some on.
template <class Attempt, class Check>
void under_every_shortage(const Attempt& attempt, const Check& check) {
    for (long survivors = 0, made = 1; survivors <= made; ++survivors) {
        for (const bool lasts : {false, true}) {
            if (lasts && survivors % 16 != 0) continue;
            const long before = allocations;
            first_doomed = before + survivors;
            last_doomed = lasts ? LONG_MAX : first_doomed;
            attempt();
            first_doomed = last_doomed = -1;
            if (!lasts) made = allocations - before;
            SCOPED_TRACE(survivors);
            check();
        }
    }
}

template <class T>
void expect_phases_to_finish(int n, int low, int high) {
    Matrix<T> a = io::random_matrix<T>(n, 1);
    for (Index j = 0; j < n; ++j) {
        for (Index i = j + 1; i < n; ++i) a(i, j) = j < low - 1 || i >= high ? 0 : a(i, j);
    }
    Matrix<T> t = a;
    Matrix<T> q = a;
    Matrix<T> w(n, 2);
    Matrix<T> tau(n, 1);
    std::vector<T> work(static_cast<std::size_t>(n));
    std::array<int, 3> info{};
    const auto solve = [&] {
        std::copy_n(a.data(), n * n, t.data());
        (is_complex<T> ? zgehrd_ : dgehrd_)(&n, &low, &high, t.data(), &n, tau.data(), work.data(), &n,
                                            info.data());
        std::copy_n(t.data(), n * n, q.data());
        (is_complex<T> ? zunghr_ : dorghr_)(&n, &low, &high, q.data(), &n, tau.data(), work.data(), &n,
                                            &info[1]);
        if constexpr (is_complex<T>) {
            zhseqr_("S", "V", &n, &low, &high, t.data(), &n, w.data(), q.data(), &n, work.data(), &n,
                    &info[2]);
        } else {
            dhseqr_("S", "V", &n, &low, &high, t.data(), &n, w.data(), &w(0, 1), q.data(), &n, work.data(),
                    &n, &info[2]);
        }
    };
    under_every_shortage(solve, [&] {
        ASSERT_EQ(info, (std::array<int, 3>{}));
        ASSERT_TRUE(backward_errors(a, t, q).within_limits());
        for (Index k = 0; k < n; ++k) ASSERT_EQ(w(k, 0), t(k, k));
        for (Index k = 2; k < n; ++k) ASSERT_TRUE(t(k, k - 1) == T{} || t(k - 1, k - 2) == T{});
    });
}

TEST(DropInMemory, ThePhasesAlwaysFinish) {
    expect_phases_to_finish<double>(20, 1, 20);
    expect_phases_to_finish<double>(170, 4, 166);
    expect_phases_to_finish<std::complex<double>>(60, 3, 57);
}

TEST(DropInMemory, BlocksOutsideTheActiveOneAreKept) {
    int n = 60;
    int low = 5;
    int high = 56;
    Matrix<double> h = io::random_matrix(n, 3);
    for (Index j = 0; j + 2 < n; ++j) std::fill_n(&h(j + 2, j), n - 2 - j, 0);
    Matrix<double> t = h;
    Matrix<double> w(n, 3);
    int info = 0;
    const auto solve = [&] {
        std::copy_n(h.data(), n * n, t.data());
        dhseqr_("S", "N", &n, &low, &high, t.data(), &n, w.data(), &w(0, 1), nullptr, &n, &w(0, 2), &n,
                &info);
    };
    under_every_shortage(solve, [&] {
        ASSERT_EQ(info, 0);
        for (const Index i : {1, 3, 4, 56, 57, 59}) ASSERT_EQ(t(i, i - 1), h(i, i - 1));
    });
}

TEST(DropInMemory, ThePhasesForAPairAlwaysFinish) {
    int n = 60;
    int low = 1;
    const Matrix<double> a = io::random_matrix(n, 1);
    Matrix<double> b = io::random_matrix(n, 2);
    for (Index j = 0; j < n; ++j) std::fill_n(&b(j, j) + 1, n - 1 - j, 0);
    GeneralisedSchur<double> form{a, b, a, a, {}, {}};
    Matrix<double> w(n, 4);
    std::array<int, 2> info{};
    const auto solve = [&] {
        std::copy_n(a.data(), n * n, form.s.data());
        std::copy_n(b.data(), n * n, form.t.data());
        dgghrd_("I", "I", &n, &low, &n, form.s.data(), &n, form.t.data(), &n, form.q.data(), &n,
                form.z.data(), &n, info.data());
        dhgeqz_("S", "V", "V", &n, &low, &n, form.s.data(), &n, form.t.data(), &n, w.data(), &w(0, 1),
                &w(0, 2), form.q.data(), &n, form.z.data(), &n, &w(0, 3), &n, &info[1]);
    };
    under_every_shortage(solve, [&] {
        ASSERT_EQ(info, (std::array<int, 2>{}));
        ASSERT_TRUE(backward_errors(a, b, form).within_limits());
        for (Index k = 2; k < n; ++k) ASSERT_TRUE(form.s(k, k - 1) == 0 || form.s(k - 1, k - 2) == 0);
    });
}

TEST(DropInMemory, AFailedDriverLeavesNoAnswer) {
    int n = 60;
    int size = 3 * n;
    int info = 0;
    int selected = 0;
    int failures = 0;
    const Matrix<double> a = io::random_matrix(n, 2);
    Matrix<double> t = a;
    Matrix<double> q = a;
    Matrix<double> w(n, 5);
    const auto solve = [&] {
        std::copy_n(a.data(), n * n, t.data());
        dgees_("V", "N", nullptr, &n, t.data(), &n, &selected, w.data(), &w(0, 1), q.data(), &n, &w(0, 2),
               &size, nullptr, &info);
    };
    under_every_shortage(solve, [&] {
        failures += info != 0 ? 1 : 0;
        const bool is_spoiled = std::isnan(t(0, 0)) && std::isnan(q(n - 1, 0)) && std::isnan(w(0, 0));
        ASSERT_TRUE(info != 0 ? is_spoiled : backward_errors(a, t, q).within_limits());
    });
    EXPECT_GT(failures, 5);
}

}  // namespace
}  // namespace francis::test
