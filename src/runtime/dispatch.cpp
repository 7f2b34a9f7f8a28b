#include "runtime/dispatch.hpp"

#include <algorithm>
#include <cstdlib>
#include <string>

#include "francis/error.hpp"

namespace francis {

namespace kernels {
namespace sse2 {
template <class T>
const Table<T>& table();
}
namespace avx2 {
template <class T>
const Table<T>& table();
}
namespace avx512 {
template <class T>
const Table<T>& table();
}
namespace neon {
template <class T>
const Table<T>& table();
}
}  // namespace kernels

std::string_view name(InstructionSet set) {
    switch (set) {
        case InstructionSet::sse2:
            return "sse2";
        case InstructionSet::avx2:
            return "avx2";
        case InstructionSet::avx512:
            return "avx512";
        case InstructionSet::neon:
            return "neon";
        case InstructionSet::scalar:
            break;
    }
    return "scalar";
}

InstructionSet supported_instruction_set() {
#ifndef __x86_64__
    return InstructionSet::neon;
#else
    // Unlike xsimd's detection, this asks whether the operating system saves the wide registers.
    __builtin_cpu_init();
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return InstructionSet::sse2;
#if defined(FRANCIS_WITH_EMULATED_AVX512)
    return InstructionSet::avx512;
#elif defined(FRANCIS_WITH_AVX512)
    const bool has_avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512cd") &&
                            __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
    return has_avx512 ? InstructionSet::avx512 : InstructionSet::avx2;
#else
    return InstructionSet::avx2;
#endif
#endif
}

InstructionSet chosen_instruction_set() {
    const char* cap = std::getenv("FRANCIS_ISA");
    if (cap == nullptr || *cap == '\0') return supported_instruction_set();
    std::string names;
    for (const InstructionSet set : instruction_sets) {
        if (name(set) == cap) return std::min(set, supported_instruction_set());
        if (set != instruction_sets.front()) names += set == instruction_sets.back() ? " or " : ", ";
        names += name(set);
    }
    throw InvalidInput("FRANCIS_ISA is '" + std::string(cap) + "'; it must be " + names);
}

template <class T>
const kernels::Table<T>& kernels_for([[maybe_unused]] InstructionSet set) {
#ifndef __x86_64__
    return kernels::neon::table<T>();
#else
#if defined(FRANCIS_WITH_AVX512) || defined(FRANCIS_WITH_EMULATED_AVX512)
    if (set == InstructionSet::avx512) return kernels::avx512::table<T>();
#endif
    if (set == InstructionSet::avx2) return kernels::avx2::table<T>();
    return kernels::sse2::table<T>();
#endif
}

#define FRANCIS_INSTANTIATE(T) template const kernels::Table<T>& kernels_for(InstructionSet);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
