// Settings of the HDF5 library that matio brings with it, and through which it reads version 7.3.
#pragma once

#include "platform/command/shared_library.hpp"

namespace francis::io {

/// Call it before any function of matio. It does nothing if that was built without HDF5.
void prepare_hdf5(const SharedLibrary& matio);

}  // namespace francis::io
