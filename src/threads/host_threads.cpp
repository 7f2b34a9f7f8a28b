#include "threads/host_threads.hpp"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/task.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdlib>
#include <limits>
#include <string_view>
#include <vector>

#include "platform/fork.hpp"
#include "platform/host_function.hpp"

namespace francis {
namespace {

bool openmp_may_bind() {
    constexpr std::array names{"OMP_PROC_BIND", "OMP_PLACES", "GOMP_CPU_AFFINITY", "KMP_AFFINITY"};
    return std::ranges::any_of(names, [](const char* name) { return std::getenv(name) != nullptr; });
}

/// Each OpenMP runtime has one. Python's packages often bring a runtime each.
constinit HostSymbol in_parallel("omp_in_parallel");

/// The processors of each of OpenMP's places. It made them from the mask that the process was started with.
std::vector<std::vector<int>> openmp_places() {
    const std::span<const Definition> runtimes = in_parallel.definitions();
    if (runtimes.empty()) return {};
    const auto count_places = function_beside<int()>(runtimes.front(), "omp_get_num_places");
    const auto count_processors = function_beside<int(int)>(runtimes.front(), "omp_get_place_num_procs");
    const auto list_processors = function_beside<void(int, int*)>(runtimes.front(), "omp_get_place_proc_ids");
    if (count_places == nullptr || count_processors == nullptr || list_processors == nullptr) return {};
    std::vector<std::vector<int>> places;
    for (int place = 0; place < count_places(); ++place)
        list_processors(place, places.emplace_back(std::size_t(count_processors(place))).data());
    return places;
}

}  // namespace

Affinity usable_processors() {
    Affinity processors = Affinity::of_this_thread();
    if (!openmp_may_bind()) return processors;
    const std::vector<std::vector<int>> places = openmp_places();
    const auto is_own_place = [&](const std::vector<int>& place) {
        return std::ssize(place) == processors.count() &&
               std::ranges::all_of(place, [&](int processor) { return processors.contains(processor); });
    };
    if (std::ranges::none_of(places, is_own_place)) return processors;
    for (const std::vector<int>& place : places) {
        for (const int processor : place) processors.add(processor);
    }
    return processors;
}

int count_in_variable(const char* name) {
    const char* value = std::getenv(name);
    std::string_view text = value != nullptr ? value : "";
    while (text.starts_with(' ')) text.remove_prefix(1);
    int count = 0;
    std::from_chars(text.data(), text.data() + text.size(), count);
    return std::max(count, 0);
}

bool is_in_openmp_region() {
    if (auto* const linked = linked_omp_in_parallel(); linked != nullptr && linked() != 0) return true;
    return std::ranges::any_of(in_parallel.definitions(), ask);
}

/// The first test spares a thread that has never used TBB from being registered with it by the second.
bool is_in_tbb_task() {
    return !is_forked_child() &&
           tbb::this_task_arena::current_thread_index() != tbb::task_arena::not_initialized &&
           tbb::task::current_context() != nullptr;
}

std::optional<int> tbb_thread_limit() {
    if (is_forked_child()) return std::nullopt;
    const std::size_t value = tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism);
    const auto limit = int(std::min(value, std::size_t{std::numeric_limits<int>::max()}));
    // Without a limit TBB answers with its default. That counts the first mask it saw, and not today's.
    if (limit == tbb::info::default_concurrency()) return std::nullopt;
    return limit;
}

}  // namespace francis
