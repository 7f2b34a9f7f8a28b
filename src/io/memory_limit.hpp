// Whether a matrix fits in memory, judged before anything is allocated.
#pragma once

#include <optional>
#include <string>

#include "francis/view.hpp"

namespace francis::io {

/// In bytes: the installed memory, or less if a control group or a resource limit says so.
double usable_memory();

/// Why a solve of order n cannot fit, if it cannot.
std::optional<std::string> memory_shortfall(Index n, std::size_t entry_bytes,
                                            double memory = usable_memory());

}  // namespace francis::io
