// Chooses the kernels at run time.
#pragma once

#include <array>

#include "kernels/kernels.hpp"

namespace francis {

/// The sets of this architecture, from the one that every processor has.
#ifdef __x86_64__
inline constexpr std::array instruction_sets{InstructionSet::sse2, InstructionSet::avx2,
                                             InstructionSet::avx512};
#else
inline constexpr std::array instruction_sets{InstructionSet::neon};
#endif

/// The best set that the processor and the operating system support.
InstructionSet supported_instruction_set();

/// The same, capped by FRANCIS_ISA. Throws `InvalidInput` if that names no set.
InstructionSet chosen_instruction_set();

/// `set` must be supported.
template <class T>
const kernels::Table<T>& kernels_for(InstructionSet set);

}  // namespace francis
