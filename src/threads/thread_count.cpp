#include "threads/thread_count.hpp"

#include <algorithm>
#include <atomic>
#include <charconv>
#include <string_view>

#include "platform/cpu_quota.hpp"
#include "platform/variables.hpp"
#include "threads/blas_threads.hpp"
#include "threads/host_threads.hpp"

namespace francis {
namespace {

std::atomic<int> default_thread_count{0};
std::atomic<bool> obeys_blas{false};
constinit Variable count_variable("FRANCIS_NUM_THREADS");

}  // namespace

int requested_threads(int option) {
    if (option != 0) return option;
    if (const int count = default_thread_count.load(std::memory_order_relaxed); count != 0) return count;
    const std::string_view text = count_variable.value();
    if (text.empty()) return count_in_variable("OMP_NUM_THREADS");
    int count = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), count);
    if (error == std::errc{} && end == text.data() + text.size() && count >= 0) return count;
    count_variable.refuse("a whole number, 0 or more", "1");
    return 1;
}

int usable_threads(int requested) {
    const int count = requested == 1 ? 1 : threads_within(requested, usable_processors());
    if (count == 1 || !obeys_blas || !count_variable.value().empty()) return count;
    return std::min(count, blas_thread_limit().value_or(count));
}

int threads_within(int requested, const Affinity& processors) {
    const int wanted = requested == 0 ? processors.count() : requested;
    // TBB keeps the first mask that it sees for the host's own work too, so it is not asked needlessly.
    if (wanted <= 1) return 1;
    return std::max(
        1, std::min({wanted, cpu_quota().value_or(wanted), tbb_thread_limit().value_or(processors.count())}));
}

void obey_limits_on_blas() noexcept {
    obeys_blas = true;
}

void set_default_threads(int count) {
    default_thread_count.store(count, std::memory_order_relaxed);
}

}  // namespace francis
