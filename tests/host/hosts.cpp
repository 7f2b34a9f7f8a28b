// Programs that call francis under conditions which need a process of their own. host_test.py runs each.
#include <fcntl.h>
#include <oneapi/tbb/global_control.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <string>
#include <thread>

#include "francis/francis.h"
#include "francis/francis.hpp"
#include "io/random_matrix.hpp"

namespace {

/// Returns how many threads it ran on. Ends the process if the result is wrong.
int solve(int threads) {
    const auto a = francis::io::random_matrix(200, 1);
    const auto result = francis::schur(a, {.threads = threads});
    if (!francis::backward_errors(a, result, {.threads = 1}).within_limits()) std::abort();
    return result.stats.threads;
}

/// Root is exempt from the limit, so it becomes a user who has no other process.
int under_a_limit(rlim_t most_threads) {
    const tbb::global_control many(tbb::global_control::max_allowed_parallelism, 8);
    const rlimit limit{most_threads, most_threads};
    if ((getuid() == 0 && setuid(uid_t(1'000'000 + getpid())) != 0) || setrlimit(RLIMIT_NPROC, &limit) != 0)
        std::abort();
    return std::max({solve(8), solve(8), solve(8)});
}

/// hwloc reads its description from a pipe, which holds the first solve inside its set-up for a while.
int forked_in_the_first_solve(const char* pipe) {
    using namespace std::chrono_literals;
    mkfifo(pipe, 0600);
    setenv("HWLOC_XMLFILE", pipe, 1);
    const std::jthread first([] { solve(2); });
    const int held = open(pipe, O_WRONLY);
    const std::jthread releaser([=] {
        std::this_thread::sleep_for(300ms);
        unlink(pipe);
        close(held);
    });
    const pid_t child = fork();
    if (child == 0) {
        close(held);
        alarm(20);
        _exit(solve(2));
    }
    int status = 0;
    waitpid(child, &status, 0);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

int in_a_parallel_region(int threads) {
    int most = 0;
#pragma omp parallel num_threads(2) reduction(max : most)
    most = solve(threads);
    return most;
}

/// The most processors that a helper may run on, during a solve.
int processors_of_helpers() {
    solve(2);
    int most = 0;
    for (const auto& task : std::filesystem::directory_iterator("/proc/self/task")) {
        cpu_set_t mask;
        if (sched_getaffinity(std::stoi(task.path().filename()), sizeof(mask), &mask) == 0)
            most = std::max(most, CPU_COUNT(&mask));
    }
    return most;
}

/// Calls `call` on one processor, and then on all. Returns its two counts as the digits of a number.
template <class Call>
int narrowed_and_widened(const Call& call) {
    cpu_set_t whole;
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET(std::size_t(sched_getcpu()), &one);
    sched_getaffinity(0, sizeof(whole), &whole);
    sched_setaffinity(0, sizeof(one), &one);
    const int narrowed = call();
    sched_setaffinity(0, sizeof(whole), &whole);
    return 10 * narrowed + call();
}

/// The C interface has no statistics, so this counts the threads of the process.
int solve_in_c() {
    auto a = francis::io::random_matrix(200, 1);
    auto q = a;
    if (francis_dschur(FRANCIS_COLUMN_MAJOR, 200, a.data(), 200, q.data(), 200, nullptr, nullptr) != 0)
        std::abort();
    return int(std::distance(std::filesystem::directory_iterator("/proc/self/task"), {}));
}

/// One solver goes from one processor to all, and does so again.
int in_a_kept_solver(int threads) {
    francis::Solver<double> solver({.threads = threads});
    const auto call = [&] { return solver.schur(francis::io::random_matrix(200, 1)).stats.threads; };
    const int first = narrowed_and_widened(call);
    return 100 * first + narrowed_and_widened(call);
}

int under_a_later_tbb_limit() {
    narrowed_and_widened([] { return solve(0); });
    const tbb::global_control one(tbb::global_control::max_allowed_parallelism, 1);
    return solve(0);
}

}  // namespace

int main(int /*count*/, char** arguments) {
    const std::string host = arguments[1];
    const char* value = arguments[2];
    if (host == "plain") std::printf("%d", solve(std::stoi(value)));
    if (host == "limited") std::printf("%d", under_a_limit(std::stoul(value)));
    if (host == "forking") std::printf("%d", forked_in_the_first_solve(value));
    if (host == "parallel") std::printf("%d", in_a_parallel_region(std::stoi(value)));
    if (host == "placing") std::printf("%d", processors_of_helpers());
    if (host == "widened") std::printf("%d", narrowed_and_widened([&] { return solve(std::stoi(value)); }));
    if (host == "widened_in_c") std::printf("%d", narrowed_and_widened(solve_in_c));
    if (host == "kept") std::printf("%d", in_a_kept_solver(std::stoi(value)));
    if (host == "later_limit") std::printf("%d", under_a_later_tbb_limit());
}
