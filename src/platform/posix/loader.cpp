#include "platform/loader.hpp"

#include <dlfcn.h>

#include <algorithm>
#include <atomic>

#include "platform/compiler.hpp"
#include "platform/posix/module_paths.hpp"

#ifdef __ELF__
extern "C" FRANCIS_NULL_IF_ABSENT int omp_in_parallel();
#endif

namespace francis {
namespace {

std::atomic<bool> module_is_kept{false};

/// A failed look-up is not to be the next error that the host reads.
void* clearing_error(void* result) {
    if (result == nullptr) dlerror();
    return result;
}

/// Returns the handle of the module that holds `address`.
void* keep_module_of(const void* address) {
    Dl_info module{};
    void* handle = nullptr;
    if (dladdr(address, &module) != 0)
        handle = clearing_error(dlopen(module.dli_fname, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE));
    // The main program cannot be opened by its name, and stays anyway.
    return handle != nullptr ? handle : dlopen(nullptr, RTLD_LAZY);
}

}  // namespace

void keep_module_loaded() {
    if (!module_is_kept.exchange(true)) keep_module_of(&module_is_kept);
}

std::vector<Definition> find_definitions(const char* name) {
    const std::vector<std::string> paths = module_paths();
    std::vector<Definition> found;
    found.reserve(paths.size());
    for (const std::string& path : paths) {
        void* module = clearing_error(dlopen(path.empty() ? nullptr : path.c_str(), RTLD_LAZY | RTLD_NOLOAD));
        if (module == nullptr) continue;
        // A search from one module goes on into those that it depends on, so most definitions come up again.
        void* address = find_in_module(module, name);
        if (address != nullptr && std::ranges::count(found, address, &Definition::address) == 0)
            found.push_back({address, keep_module_of(address)});
        dlclose(module);
    }
    return found;
}

void* find_in_module(void* module, const char* name) {
    return clearing_error(dlsym(module, name));
}

int (*linked_omp_in_parallel())() {
#ifdef __ELF__
    return omp_in_parallel;
#else
    return nullptr;
#endif
}

}  // namespace francis
