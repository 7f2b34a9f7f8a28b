#include "io/matio_file.hpp"

#include "io/hdf5_settings.hpp"
#include "platform/command/temporary_file.hpp"

#define FRANCIS_MATIO_FUNCTION(name) library_.function<decltype(name)>(#name)

namespace francis::io {
namespace {

/// matio reports some failures, such as a short read, only to its log.
bool has_complained = false;

void log_complaint(int /*level*/, char* /*message*/) {
    has_complained = true;
}

}  // namespace

MatioFile::MatioFile(const Archive& archive)
    : input_(archive.input()),
      library_(FRANCIS_MATIO),
      crash_report_(input_.name() + ": the file is damaged, and matio crashed on it") {
    if (!library_.failure().empty()) input_.fail("this is a MATLAB file, which needs " + library_.failure());
    prepare_hdf5(library_);
    has_complained = false;
    FRANCIS_MATIO_FUNCTION(Mat_LogInitFunc)("francis", log_complaint);
    const auto open = [&](const std::filesystem::path& path) {
        file_ = {FRANCIS_MATIO_FUNCTION(Mat_Open)(path.c_str(), MAT_ACC_RDONLY),
                 FRANCIS_MATIO_FUNCTION(Mat_Close)};
    };
    // HDF5 opens only a file that has a name on a disk.
    if (const auto path = input_.plain_file()) {
        open(*path);
    } else {
        with_temporary_file(archive.held(), open);
    }
    if (!file_ || has_complained) input_.fail("the file is damaged or truncated");
    for (;;) {
        has_complained = false;
        Description next(FRANCIS_MATIO_FUNCTION(Mat_VarReadNextInfo)(file_.get()),
                         FRANCIS_MATIO_FUNCTION(Mat_VarFree));
        if (!next) break;
        variables_.push_back(std::move(next));
    }
    is_cut_short_ = has_complained;
}

std::span<char* const> MatioFile::fields_of(matvar_t& array) const {
    char* const* names = FRANCIS_MATIO_FUNCTION(Mat_VarGetStructFieldnames)(&array);
    return {names, names == nullptr ? 0 : FRANCIS_MATIO_FUNCTION(Mat_VarGetNumberOfFields)(&array)};
}

void MatioFile::load(matvar_t& array) const {
    has_complained = false;
    const int status = FRANCIS_MATIO_FUNCTION(Mat_VarReadDataAll)(file_.get(), &array);
    if (status != 0 || array.data == nullptr || has_complained)
        input_.fail("the file is damaged or truncated");
}

}  // namespace francis::io
