// The declarations are those of HDF5 1.10 and later. Its headers need not be installed beside matio's.
#include "io/hdf5_settings.hpp"

#include <cstdint>

namespace francis::io {
namespace {

using Id = std::int64_t;
using Conversion = int(Id from, Id to, const int* command, std::size_t, std::size_t, std::size_t, void*,
                       void*, Id);

std::size_t (*size_of_type)(Id) = nullptr;

/// A conversion between strings that changes no byte. It declines those of different sizes.
int keep_string(Id from, Id to, const int* command, std::size_t, std::size_t, std::size_t, void*, void*, Id) {
    constexpr int is_it_suitable = 0;
    return *command == is_it_suitable && size_of_type(from) != size_of_type(to) ? -1 : 0;
}

}  // namespace

void prepare_hdf5(const SharedLibrary& matio) {
    const auto add_conversion = matio.function<int(int, const char*, Id, Id, Conversion*)>("H5Tregister");
    if (add_conversion == nullptr || size_of_type != nullptr) return;
    size_of_type = matio.function<std::size_t(Id)>("H5Tget_size");
    // After a damaged file, its cleaning up at exit would print a page of its own complaints.
    matio.function<int()>("H5dont_atexit")();
    matio.function<int()>("H5open")();
    // h5py and hdf5storage write the name of a class with no room for a final zero. matio asks for it with
    // one, at the same size, so HDF5's own conversion would turn "double" into "doubl".
    constexpr int for_the_whole_class = 1;
    const Id string = *static_cast<const Id*>(matio.symbol("H5T_C_S1_g"));
    add_conversion(for_the_whole_class, "keep_string", string, string, keep_string);
}

}  // namespace francis::io
