#include "platform/loader.hpp"

#include <windows.h>

// It needs the types of the header above.
#include <psapi.h>

#include <algorithm>
#include <array>
#include <span>

namespace francis {
namespace {

const char inside_this_module = 0;

/// Returns null if no module holds `address` any more.
HMODULE keep_module_of(const void* address) {
    HMODULE module = nullptr;
    GetModuleHandleExA(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN,
                       static_cast<const char*>(address), &module);
    return module;
}

using ModuleList = std::array<HMODULE, 2048>;

std::span<const HMODULE> list_modules(ModuleList& list) {
    DWORD bytes = 0;
    if (K32EnumProcessModules(GetCurrentProcess(), list.data(), sizeof(list), &bytes) == 0) return {};
    return {list.data(), std::min(list.size(), bytes / sizeof(HMODULE))};
}

}  // namespace

void keep_module_loaded() {
    keep_module_of(&inside_this_module);
}

std::vector<Definition> find_definitions(const char* name) {
    ModuleList list;
    std::vector<Definition> found;
    for (HMODULE module : list_modules(list)) {
        void* address = find_in_module(module, name);
        HMODULE owner = address != nullptr ? keep_module_of(address) : nullptr;
        if (owner != nullptr) found.push_back({address, owner});
    }
    return found;
}

void* find_in_module(void* module, const char* name) {
    return reinterpret_cast<void*>(GetProcAddress(static_cast<HMODULE>(module), name));
}

/// Windows keeps no count of loads, so this is the sum of the modules' addresses.
std::uint64_t loading_stamp() {
    ModuleList list;
    std::uint64_t sum = 1;
    for (HMODULE module : list_modules(list)) sum += reinterpret_cast<std::uintptr_t>(module);
    return sum;
}

int (*linked_omp_in_parallel())() {
    return nullptr;
}

}  // namespace francis
