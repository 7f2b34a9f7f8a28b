#include "platform/host_function.hpp"

#include <algorithm>
#include <exception>

#include "platform/fork.hpp"

namespace francis {

std::span<const Definition> HostSymbol::known() const {
    const Findings* findings = findings_.load(std::memory_order_acquire);
    if (findings == nullptr) return {};
    return findings->definitions;
}

/// If a slower thread records an older search over this one, it records its older stamp too.
void HostSymbol::search(std::uint64_t stamp) {
    const std::vector<Definition> found = find_definitions(name_);
    const std::lock_guard lock(fork_lock());
    if (!std::ranges::equal(found, known())) findings_ = new Findings{found, findings_};
    searched_at_ = stamp;
}

std::span<const Definition> HostSymbol::definitions() noexcept {
    try {
        if (const std::uint64_t stamp = loading_stamp(); stamp != searched_at_) search(stamp);
        return known();
    } catch (const std::exception&) {
        return known();
    }
}

void* HostSymbol::first_address() noexcept {
    std::span<const Definition> found = known();
    if (found.empty()) found = definitions();
    return found.empty() ? nullptr : found.front().address;
}

}  // namespace francis
