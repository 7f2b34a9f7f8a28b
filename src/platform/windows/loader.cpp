#include "platform/loader.hpp"

#include <windows.h>

#include <initializer_list>

namespace francis {
namespace {

const char inside_this_module = 0;

}  // namespace

void keep_module_loaded() {
    HMODULE module = nullptr;
    GetModuleHandleExA(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN,
                       &inside_this_module, &module);
}

void* find_openmp_symbol(const char* name) {
    for (const char* runtime : {"libgomp-1.dll", "libomp.dll", "libiomp5md.dll", "vcomp140.dll"}) {
        if (HMODULE module = GetModuleHandleA(runtime))
            return reinterpret_cast<void*>(GetProcAddress(module, name));
    }
    return nullptr;
}

bool is_in_openmp_region() {
    auto* in_parallel = reinterpret_cast<int (*)()>(find_openmp_symbol("omp_in_parallel"));
    return in_parallel != nullptr && in_parallel() != 0;
}

}  // namespace francis
