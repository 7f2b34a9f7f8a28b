// Threads, topology and the environment.
#include <filesystem>
#include <fstream>
#include <random>

#include "io/random_matrix.hpp"
#include "perf/critical_path.hpp"
#include "platform/cpu_quota.hpp"
#include "tests/support/contracts.hpp"
#include "tests/support/setups.hpp"
#include "tests/support/system.hpp"
#include "threads/thread_count.hpp"

namespace francis::test {
namespace {

TEST(Runtime, EveryItemRunsOnceWithOrWithoutHelpers) {
    const ManyThreads many;
    for (const bool helpers_come : {true, false}) {
        Team team(5);
        std::optional<Team::Session> session;
        if (helpers_come) session.emplace(team, Manners{});
        for (Index count = 0; count < 3000; ++count) {
            std::vector<int> runs(std::size_t(count % 23));
            team.for_each(
                std::ssize(runs), [&](Index item, int) { ++runs[std::size_t(item)]; },
                Team::Order(count % 2));
            ASSERT_EQ(runs, std::vector<int>(runs.size(), 1));
        }
    }
}

TEST(Runtime, HelpersTakePart) {
    const ManyThreads many;
    Team team(3);
    const Team::Session session(team, Manners{});
    std::atomic<int> arrived = 0;
    team.lead_and_assist([&] { arrived.wait(0); },
                         [&](int member) {
                             arrived += member;
                             arrived.notify_all();
                         });
    EXPECT_GT(arrived, 0);
}

TEST(Runtime, AHelperThatStepsAsideIsRecalledAndLentAgain) {
    static std::atomic<int> begun;
    static std::atomic<int> ended;
    begun = ended = 0;
    // Only its withdrawal ends this errand.
    const auto idle = [](void* /*team*/, int /*member*/, HelperPool::Thread* self) {
        ++begun;
        for (Backoff backoff; HelperPool::step_aside(*self, backoff);) continue;
        ++ended;
    };
    HelperPool& pool = HelperPool::of_this_process();
    constexpr int rounds = 200;
    HelperPool::Thread* first = nullptr;
    for (int round = 0; round < rounds; ++round) {
        HelperPool::Thread* thread = pool.lend({idle}, Affinity::of_this_thread());
        ASSERT_NE(thread, nullptr);
        if (round == 0) first = thread;
        EXPECT_EQ(thread, first);
        for (Backoff backoff; begun == round;) backoff.wait();
        pool.recall(thread);
    }
    for (Backoff backoff; ended < rounds;) backoff.wait();
    EXPECT_EQ(begun, rounds);
}

TEST(Runtime, ATeamMayEndWhileItsHelpersSleep) {
    const ManyThreads many;
    for (int round = 0; round < 50; ++round) {
        const auto team = std::make_unique<Team>(4);
        const Team::Session session(*team, Manners{});
        std::atomic<Index> sum = 0;
        team->for_each(100, [&](Index item, int) { sum += item; });
        EXPECT_EQ(sum, 4950);
        std::this_thread::sleep_for(std::chrono::microseconds(40 * round));
    }
}

TEST(Runtime, MeasuringTheCriticalPathChangesNoBit) {
    const Matrix<double> a = io::random_matrix(90, 1);
    perf::CriticalPath meter;
    const auto measured =
        TestSolver<double>({}, {.tuning = tiny_tuning(), .threads = 8, .watcher = &meter}).schur(a);
    const double length = meter.length();
    EXPECT_GT(length, 0);
    EXPECT_LT(length, meter.work());
    EXPECT_TRUE(same_bits(measured.q, TestSolver<double>({}, {.tuning = tiny_tuning()}).schur(a).q));
}

TEST(Runtime, ThePapersLaptopPinsCoresBeforeHyperthreads) {
    const ScopedVariable laptop(
        "HWLOC_SYNTHETIC", "package:1 l3:1(size=8388608) l2:4(size=524288) l1:1(size=49152) core:1 pu:2");
    const Topology topology;
    std::vector<int> order;
    for (const Processor& processor : topology.processors()) order.push_back(processor.os_index);
    EXPECT_EQ(order, (std::vector{0, 2, 4, 6, 1, 3, 5, 7}));
    EXPECT_EQ(topology.caches().l1, 49152);
    EXPECT_EQ(DenseTuning{}.within_cache(topology.caches().l2).packed_bytes, 262144);
}

TEST(Runtime, FastCoresArePinnedFirst) {
    const ScopedVariable hybrid("HWLOC_XMLFILE", FRANCIS_TEST_DATA "/hybrid_topology.xml");
    const Topology topology;
    std::vector<int> order;
    for (const Processor& processor : topology.processors()) order.push_back(processor.os_index);
    EXPECT_EQ(order, (std::vector{4, 6, 0, 2, 5, 7, 1, 3}));
}

TEST(Runtime, AbsurdCachesAreClamped) {
    const ScopedVariable absurd("HWLOC_SYNTHETIC", "l3:2(size=532676608) l2:1(size=1024) core:1 pu:1");
    const Caches caches = Topology().caches();
    EXPECT_EQ(caches.l1, 32768);
    EXPECT_EQ(caches.l2, 262144);
    EXPECT_EQ(caches.l3, 67108864);
}

TEST(Runtime, NoCoreIsClaimedTwice) {
    const int all = system_info().hardware_threads;
    CoreClaims first;
    CoreClaims second;
    if (!first.acquire(1, Affinity::of_this_thread())) GTEST_SKIP() << "another process holds every core";
    EXPECT_FALSE(second.acquire(all, Affinity::of_this_thread()));
    EXPECT_FALSE(second.held());
    if (second.acquire(1, Affinity::of_this_thread())) {
        EXPECT_NE(first.processor(0), second.processor(0));
    }
}

TEST(Runtime, TheTightestControlGroupSetsTheQuota) {
    const std::filesystem::path root =
        testing::TempDir() + "francis-cgroup-" + std::to_string(std::random_device{}());
    const auto put = [&](const char* name, const char* text) {
        std::filesystem::create_directories((root / name).parent_path());
        std::ofstream(root / name) << text;
    };
    const auto quota_in = [&](const char* name) { return cpu_quota((root / name).string(), root.string()); };
    put("unified", "0::/outer/inner\n");
    put("outer/inner/cpu.max", "max 100000\n");
    EXPECT_EQ(quota_in("unified"), std::nullopt);
    put("outer/cpu.max", "250000 100000\n");
    EXPECT_EQ(quota_in("unified"), 3);
    put("legacy", "5:cpuset:/x\n4:cpu,cpuacct:/job\n");
    put("cpu,cpuacct/job/cpu.cfs_quota_us", "50000\n");
    put("cpu,cpuacct/job/cpu.cfs_period_us", "100000\n");
    EXPECT_EQ(quota_in("legacy"), 1);
    std::filesystem::remove_all(root);
}

TEST(Runtime, TheEnvironmentSetsDefaults) {
    const ScopedVariable set("FRANCIS_ISA", std::string(name(instruction_sets[0])).c_str());
    const ScopedVariable threads("FRANCIS_NUM_THREADS", "1");
    EXPECT_EQ(schur(Matrix<double>(3, 3)).stats.instruction_set, instruction_sets[0]);
    EXPECT_EQ(system_info().default_threads, 1);
    EXPECT_EQ(requested_threads(4), 4);
}

TEST(Runtime, ABadEnvironmentIsNamed) {
    const auto solve = [] { schur(Matrix<double>(3, 3)); };
    const ScopedVariable set("FRANCIS_ISA", "mmx");
    EXPECT_EQ(message_of<InvalidInput>(solve), "FRANCIS_ISA is 'mmx'; it must be sse2, avx2 or avx512");
    const ScopedVariable threads("FRANCIS_NUM_THREADS", "2x");
    EXPECT_EQ(message_of<InvalidInput>(solve),
              "FRANCIS_NUM_THREADS is '2x'; it must be a whole number, 0 or more");
}

}  // namespace
}  // namespace francis::test
