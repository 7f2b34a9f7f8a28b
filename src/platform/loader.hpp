// What francis needs from the dynamic loader.
#pragma once

#include <cstdint>
#include <vector>

namespace francis {

/// From now on `dlclose` or `FreeLibrary` leaves in place the module that holds this code, and those it
/// depends on. A thread that outlives a call would crash without them.
void keep_module_loaded();

/// A symbol, and the module that defines it.
struct Definition {
    void* address = nullptr;
    void* module = nullptr;

    bool operator==(const Definition& other) const = default;
};

/// Every definition in the process, even in a module that was loaded privately, as by Python. They come in
/// the order of loading, and their modules stay loaded from now on.
std::vector<Definition> find_definitions(const char* name);

/// Null if the module has no such symbol.
void* find_in_module(void* module, const char* name);

/// A number that is never 0, and changes whenever a module is loaded. It is cheap to ask for.
std::uint64_t loading_stamp();

/// What the linker bound `omp_in_parallel` to, or null. Nothing else finds a runtime that is linked
/// statically.
int (*linked_omp_in_parallel())();

}  // namespace francis
