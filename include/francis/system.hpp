// What francis knows about itself and about the machine.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "francis/export.h"

namespace francis {

/// `scalar` is the reference path; `avx2` includes FMA.
enum class InstructionSet { scalar, sse2, avx2, avx512, neon };

/// The name as FRANCIS_ISA spells it.
FRANCIS_API std::string_view name(InstructionSet set);

/// The version of the library, as "major.minor.patch".
FRANCIS_API std::string_view version();

struct SystemInfo {
    InstructionSet instruction_set = InstructionSet::scalar;  ///< The best one that FRANCIS_ISA allows.
    int cores = 0;                                            ///< Physical cores in the affinity mask.
    int hardware_threads = 0;                                 ///< Logical processors in the affinity mask.
    int default_threads = 0;                                  ///< What `threads = 0` means now.
    std::size_t l1_bytes = 0;  ///< Data cache sizes as the solver uses them, clamped to a sane range.
    std::size_t l2_bytes = 0;
    std::size_t l3_bytes = 0;
    std::vector<int> pinning_order{};  ///< Logical processors, in the order that threads take them.
    std::array<std::int64_t, 8> reserved{};
};

FRANCIS_API SystemInfo system_info();

}  // namespace francis
