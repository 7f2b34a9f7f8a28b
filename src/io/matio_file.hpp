// A file that matio has open.
//
// matio is optional, and is loaded at its first use: with HDF5 behind it, it would slow every start.
#pragma once

#include <matio.h>

#include <memory>
#include <span>
#include <vector>

#include "io/archive.hpp"
#include "platform/command/crash_report.hpp"
#include "platform/command/shared_library.hpp"

namespace francis::io {

class MatioFile {
public:
    using Description = std::unique_ptr<matvar_t, decltype(&Mat_VarFree)>;

    /// Reads the name, class and shape of each variable, and of all that is inside it.
    explicit MatioFile(const Archive& archive);

    /// In the order of the file.
    [[nodiscard]] std::span<const Description> variables() const { return variables_; }
    /// Whether that list stops at a variable which matio cannot read.
    [[nodiscard]] bool is_cut_short() const { return is_cut_short_; }
    /// The names of a struct's fields. Any other array has none.
    [[nodiscard]] std::span<char* const> fields_of(matvar_t& array) const;
    /// Gives its entries to one of the variables, or to an array inside one.
    void load(matvar_t& array) const;

private:
    const Input& input_;
    SharedLibrary library_;
    CrashReport crash_report_;
    std::unique_ptr<mat_t, decltype(&Mat_Close)> file_{nullptr, nullptr};
    std::vector<Description> variables_;
    bool is_cut_short_ = false;
};

}  // namespace francis::io
