// What the engine checks when it is built, what it keeps from call to call, and how soon a call stops.
#include "tests/support/contracts.hpp"
#include "tests/support/counted_kernels.hpp"
#include "tests/support/pencil_families.hpp"
#include "tests/support/setups.hpp"

namespace francis::test {
namespace {

template <class Change>
std::string rule_broken_by(const Change& change) {
    Tuning tuning;
    change(tuning);
    return message_of<std::logic_error>([&] { Engine<double>({}, {tuning}); });
}

TEST(Engine, RefusesSizesThatDoNotFitEachOther) {
    EXPECT_EQ(rule_broken_by([](Tuning&) {}), "nothing was thrown");
    EXPECT_EQ(rule_broken_by([](Tuning& t) { t.path.unblocked_order = t.path.small_order + 1; }),
              "the unblocked reduction works in the small solver's window");
    EXPECT_EQ(rule_broken_by([](Tuning& t) { t.dense.product_grain = band_rows + 1; }),
              "a part must fit a band");
    EXPECT_EQ(rule_broken_by([](Tuning& t) { t.hessenberg.narrow_panel = t.hessenberg.wide_panel + 1; }),
              "the memory for a wide panel must hold a narrow one");
    EXPECT_EQ(rule_broken_by([](Tuning& t) { t.qr.small_block = 1; }), "a sweep needs a block of three rows");
    EXPECT_EQ(rule_broken_by([](Tuning& t) { t.reorder.window = 5; }),
              "half a window must hold a pair, with room to move");
    EXPECT_EQ(rule_broken_by([](Tuning& t) { t.eigenvectors.group = 1; }),
              "a group must hold a pair, and fit a band");
    EXPECT_EQ(rule_broken_by([](Tuning& t) { t.batch.lane_order = kernels::largest_lane_order + 1; }),
              "a matrix must fit the kernel's arrays");
}

TEST(Engine, RefusesReservedOptionsThatAreSet) {
    const Matrix<double> a = random_matrix(3, 1);
    const Schur<double> good = schur(a);
    for (std::size_t k = 0; k < Options{}.reserved.size(); ++k) {
        Options options;
        options.reserved[k] = -1;
        EXPECT_TRUE(message_of<InvalidInput>([&] { schur(a, options); }).starts_with("options.reserved"));
        EXPECT_THROW(backward_errors(a, good, options), InvalidInput);
        EXPECT_THROW(batch::eigvals(column_major_stack(a.data(), 1, 3), options), InvalidInput);
    }
}

TEST(Engine, ServesAnyCallAfterAnotherHasMadeItGrow) {
    const Matrix<double> small = random_matrix(20, 1);
    const Matrix<double> large = random_matrix(60, 2);
    const auto fresh = [](const Matrix<double>& a) {
        return TestSolver<double>({}, {tiny_tuning()}).schur(a);
    };
    TestSolver<double> solver({}, {tiny_tuning()});
    solver.schur(small);
    Schur<double> sorted = fresh(large);
    solver.reorder(sorted.t, sorted.q, Sort::real_ascending);
    EXPECT_TRUE(meets_contracts(large, {sorted.t, sorted.q, solver.eigenvalues(), {}}));
    for (const Matrix<double>* a : {&small, &large}) EXPECT_TRUE(same_bits(solver.schur(*a).q, fresh(*a).q));
}

/// Calls `check(name, call)` for each call on a matrix or a pair of order n, with inputs that take its
/// longest ways. `call` takes a solver.
template <class T, class Check>
void for_each_long_call(Index n, const Check& check) {
    using Solver = TestSolver<T>;
    RandomCase draw(1);
    const Pair<double> plain = random_pair<double>(n, 1);
    const Pair<T> pair = twisted<T>(plain);
    const Matrix<T> reducible = twisted<T>(
        tabulate(n, [&](Index i, Index j) { return 2 * i >= n && 2 * j < n ? 0 : plain.a(i, j); }));
    const Matrix<T> scaled = twisted<T>(unbalanced(n, 60));
    const auto saddle = std::ranges::find(pencil_families(), "saddle point, mixed", &PencilFamily::name);
    const Pair<T> singular_b = twisted<T>(in_mixed_units(saddle->make(n), draw));
    const Pair<T> singular = twisted<T>(with_repeated_variable(plain, 0, 1));
    const Schur<T> form = schur(pair.a);
    const GeneralisedSchur<T> pair_form = qz(pair.a, pair.b);
    check("hessenberg", [&](Solver& s) { s.hessenberg(pair.a); });
    check("schur", [&](Solver& s) { s.schur(pair.a); });
    check("schur, reducible", [&](Solver& s) { s.schur(reducible); });
    check("eigenvectors", [&](Solver& s) { s.eigenvectors(form.t, form.q); });
    check("eig, balanced", [&](Solver& s) { s.eig(scaled); });
    check("reorder", [&](Solver& s) {
        Schur<T> own = form;
        s.reorder(own.t, own.q, Sort::real_ascending);
    });
    check("qz", [&](Solver& s) { s.qz(pair.a, pair.b); });
    check("qz, singular", [&](Solver& s) { s.qz(singular.a, singular.b); });
    check("eig, singular b", [&](Solver& s) { s.eig(singular_b.a, singular_b.b); });
    check("reorder, pair", [&](Solver& s) {
        GeneralisedSchur<T> own = pair_form;
        s.reorder(own, Sort::real_ascending);
    });
}

/// Python and C can stop a call only from the progress function. Between two of its calls there may be a few
/// passes over the matrices for each column of a panel, and nothing that grows faster.
template <class T>
void expect_short_silences() {
    constexpr Index n = 160;
    constexpr Index most_passes = 16;
    const kernels::Table<T> table = CountedKernels<T>::table();
    for_each_long_call<T>(n, [&](const std::string& name, const auto& call) {
        Index longest = 0;
        Index total = 0;
        const auto listen = [&](const Progress&) {
            longest = std::max(longest, CountedKernels<T>::work);
            total += std::exchange(CountedKernels<T>::work, 0);
        };
        TestSolver<T> solver({.threads = 1, .progress = listen, .left = true},
                             {.tuning = tiny_tuning(), .quiet_seconds = 0});
        solver.use_kernels(table);
        call(solver);
        EXPECT_GT(total, n * n * n / 2) << name;
        // Residuals are measured in bands, which no tuning narrows.
        EXPECT_LE(longest, (name.starts_with("eig,") ? 64 : most_passes) * n * n) << name;
    });
}

TEST(Stopping, TheProgressFunctionHearsFromEveryCallAfterAFewPasses) {
    expect_short_silences<double>();
    expect_short_silences<std::complex<float>>();
}

TEST(Stopping, AnExceptionFromAnyReportEndsTheCallAndSpoilsNoOther) {
    struct Interrupt {};
    const Pair<double> pair = random_pair<double>(20, 2);
    const auto expected = TestSolver<double>({}, {tiny_tuning()}).qz(pair.a, pair.b);
    for_each_long_call<double>(24, [&](const std::string& name, const auto& call) {
        int reports_left = 0;
        const auto interrupt = [&](const Progress&) {
            if (--reports_left == 0) throw Interrupt{};
        };
        TestSolver<double> solver({.progress = interrupt, .left = true},
                                  {.tuning = tiny_tuning(), .threads = 2, .quiet_seconds = 0});
        for (int first = 1; reports_left == 0; first += 1 + first / 8) {
            reports_left = first;
            try {
                call(solver);
                ASSERT_GT(reports_left, 0) << name << " lost the exception from report " << first;
            } catch (const Interrupt&) {
                ASSERT_EQ(reports_left, 0) << name << " went on after report " << first;
            }
        }
        reports_left = -1;
        EXPECT_TRUE(same_bits(solver.qz(pair.a, pair.b).s, expected.s)) << name;
    });
}

}  // namespace
}  // namespace francis::test
