// The outline of a .mat file: its version, and where its variables lie.
//
// matio checks neither that a variable is whole nor its checksum, and would return what it got.
#pragma once

#include <vector>

#include "io/archive.hpp"
#include "io/mat_parts.hpp"

namespace francis::io {

bool starts_like_mat(Input& input);

class MatLayout {
public:
    /// Fails if no variable of version 4 is whole, if a file of version 5 is truncated, or if the start of a
    /// compressed variable is damaged.
    explicit MatLayout(Archive& archive);

    [[nodiscard]] bool is_version_4() const { return version_ == Version::four; }
    [[nodiscard]] bool is_version_5() const { return version_ == Version::five; }
    /// 0 for version 7.3, which is HDF5 and is checked by that library.
    [[nodiscard]] std::size_t variable_count() const { return elements_.size(); }
    /// Whether more follows those variables that cannot be read, which only version 4 lets pass. Octave
    /// writes just the header of a variable that this version cannot hold.
    [[nodiscard]] bool is_cut_short() const { return is_cut_short_; }
    /// For version 5, as `MatPartReader` gives them.
    [[nodiscard]] std::vector<MatPart> parts_of(const MatPlace& array, std::size_t most,
                                                bool keeps_bytes) const;

private:
    enum class Version { four, five, hdf5 };

    struct Element {
        Extent extent;
        bool is_compressed;
    };

    void walk_version_4();
    void walk_version_5();
    void check_container(Extent array);
    std::uint64_t word_at(std::uint64_t offset) { return archive_.number({offset, 4}, is_big_endian_); }
    void add(Element element);

    Archive& archive_;
    Version version_ = Version::hdf5;
    bool is_big_endian_ = false;
    bool is_cut_short_ = false;
    std::vector<Element> elements_;
};

}  // namespace francis::io
