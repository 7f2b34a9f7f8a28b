// The part of the dynamic loader that POSIX leaves to each system.
#pragma once

#include <string>
#include <vector>

namespace francis {

/// Those of the modules in the process, in the order of loading. The main program's may be empty.
std::vector<std::string> module_paths();

}  // namespace francis
