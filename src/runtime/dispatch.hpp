// Chooses the kernels at run time.
#pragma once

#include "kernels/kernels.hpp"

namespace francis {

/// The best set that the processor and the operating system support.
InstructionSet supported_instruction_set();

/// The same, capped by FRANCIS_ISA. Throws `InvalidInput` if that names no set.
InstructionSet chosen_instruction_set();

/// `set` must be supported.
template <class T>
const kernels::Table<T>& kernels_for(InstructionSet set);

}  // namespace francis
