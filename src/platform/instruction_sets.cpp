#include "platform/instruction_sets.hpp"

#include <algorithm>
#include <atomic>
#include <string>

#include "platform/variables.hpp"

namespace francis {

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
    static constinit Variable variable("FRANCIS_ISA");
    const std::string_view cap = variable.value();
    if (cap.empty()) return supported_instruction_set();
    std::string names;
    for (const InstructionSet set : instruction_sets) {
        if (name(set) == cap) return std::min(set, supported_instruction_set());
        if (set != instruction_sets.front()) names += set == instruction_sets.back() ? " or " : ", ";
        names += name(set);
    }
    variable.refuse(names, name(instruction_sets.front()));
    return instruction_sets.front();
}

InstructionSet lasting_instruction_set() noexcept {
    static constinit std::atomic<InstructionSet> known{InstructionSet::scalar};
    try {
        if (known == InstructionSet::scalar) known = chosen_instruction_set();
        return known;
    } catch (const std::exception&) {
        return instruction_sets.front();
    }
}

}  // namespace francis
