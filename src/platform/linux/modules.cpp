#include <link.h>

#include <new>

#include "platform/fork.hpp"
#include "platform/loader.hpp"
#include "platform/posix/module_paths.hpp"

namespace francis {
namespace {

/// Calls `visit(module)` until it returns false. Returns whether it never did.
template <class Visit>
bool for_each_module(Visit visit) {
    const auto call = [](dl_phdr_info* module, std::size_t /*size*/, void* erased) {
        return (*static_cast<Visit*>(erased))(*module) ? 0 : 1;
    };
    // A child that was forked during the walk would find the loader's list locked for ever.
    const std::lock_guard lock(fork_lock());
    return dl_iterate_phdr(call, &visit) == 0;
}

}  // namespace

std::vector<std::string> module_paths() {
    std::vector<std::string> paths;
    const bool has_all = for_each_module([&](const dl_phdr_info& module) {
        // An exception must not pass through the C library, which holds a lock.
        try {
            paths.emplace_back(module.dlpi_name);
            return true;
        } catch (const std::bad_alloc&) {
            return false;
        }
    });
    if (!has_all) throw std::bad_alloc();
    return paths;
}

std::uint64_t loading_stamp() {
    std::uint64_t loads = 0;
    for_each_module([&](const dl_phdr_info& module) {
        loads = module.dlpi_adds;
        return false;
    });
    return loads + 1;
}

}  // namespace francis
