// The offsets are those of PKWARE's APPNOTE.TXT, sections 4.3.7, 4.3.12 to 4.3.16 and 4.5.3.
#include "io/npz.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <utility>

#include "io/archive.hpp"
#include "io/npy.hpp"

namespace francis::io {
namespace {

/// A field with this value is in the zip64 extension instead.
constexpr std::uint64_t in_zip64 = 0xFFFFFFFF;

struct Member {
    std::string name;
    bool is_encrypted;
    std::uint64_t method;
    std::uint64_t checksum;
    std::uint64_t size;
    std::uint64_t stored_size;
    std::uint64_t offset;
};

class ZipArchive {
public:
    explicit ZipArchive(Input& input) : input_(input), archive_(input) {}

    std::vector<Member> members() {
        const std::uint64_t end = find_end_record();
        archive_.require({end, 22 + number(end + 20, 2)});
        std::uint64_t count = number(end + 10, 2);
        std::uint64_t at = number(end + 16, 4);
        if (end >= 20 && archive_.bytes({end - 20, 4}) == "PK\6\7") {
            const std::uint64_t wide_end = number(end - 12, 8);
            require_signature(wide_end, "PK\6\6");
            count = number(wide_end + 32, 8);
            at = number(wide_end + 48, 8);
        }
        std::vector<Member> members;
        for (; members.size() < count;
             at += 46 + number(at + 28, 2) + number(at + 30, 2) + number(at + 32, 2))
            members.push_back(member_at(at));
        return members;
    }

    Unpacker unpacker_for(const Member& member) {
        constexpr std::uint64_t stored = 0;
        constexpr std::uint64_t deflated = 8;
        if (member.is_encrypted || (member.method != stored && member.method != deflated))
            input_.fail("the archive is encrypted, or not compressed as NumPy does it");
        require_signature(member.offset, "PK\3\4");
        const std::uint64_t start =
            member.offset + 30 + number(member.offset + 26, 2) + number(member.offset + 28, 2);
        return {archive_,
                {start, member.stored_size},
                member.method == stored ? Packing::stored : Packing::deflate};
    }

private:
    std::uint64_t number(std::uint64_t offset, std::size_t size) { return archive_.number({offset, size}); }

    void require_signature(std::uint64_t offset, std::string_view signature) {
        if (archive_.bytes({offset, 4}) != signature) input_.fail("the archive is damaged");
    }

    std::uint64_t find_end_record() {
        constexpr std::uint64_t longest_with_comment = 22 + 0xFFFF;
        const std::uint64_t size = std::min(archive_.size(), longest_with_comment);
        const std::size_t found = archive_.bytes({archive_.size() - size, size}).rfind("PK\5\6");
        if (found == std::string::npos) input_.fail("the file is damaged or truncated");
        return archive_.size() - size + found;
    }

    Member member_at(std::uint64_t at) {
        require_signature(at, "PK\1\2");
        Member member{.name = archive_.bytes({at + 46, number(at + 28, 2)}),
                      .is_encrypted = number(at + 8, 2) % 2 == 1,
                      .method = number(at + 10, 2),
                      .checksum = number(at + 16, 4),
                      .size = number(at + 24, 4),
                      .stored_size = number(at + 20, 4),
                      .offset = number(at + 42, 4)};
        const std::uint64_t end = at + 46 + member.name.size() + number(at + 30, 2);
        for (std::uint64_t extra = at + 46 + member.name.size(); extra < end;
             extra += 4 + number(extra + 2, 2)) {
            if (number(extra, 2) != 1) continue;
            std::uint64_t next = extra + 4;
            for (std::uint64_t* field : {&member.size, &member.stored_size, &member.offset}) {
                if (*field == in_zip64) *field = number(std::exchange(next, next + 8), 8);
            }
        }
        return member;
    }

    const Input& input_;
    Archive archive_;
};

std::string array_name(const Member& member) {
    return member.name.substr(0, member.name.size() - std::string_view(".npy").size());
}

/// One .npy file of the archive, which is expanded only as far as it is read.
class PackedArray {
public:
    PackedArray(const Input& whole, ZipArchive& archive, const Member& member)
        : whole_(whole),
          member_(member),
          unpacker_(archive.unpacker_for(member)),
          input_(whole, array_name(member), [this] { return next_piece(); }) {
        if (!starts_like_npy(input_)) input_.fail("it is not a .npy file");
    }

    Input& input() { return input_; }

private:
    std::string_view next_piece() {
        const std::string_view piece = unpacker_.next_piece();
        size_ += piece.size();
        if (!piece.empty())
            checksum_ = crc32_z(checksum_, reinterpret_cast<const Bytef*>(piece.data()), piece.size());
        const bool is_over = piece.empty() || size_ >= member_.size;
        if (is_over && (size_ != member_.size || checksum_ != member_.checksum))
            whole_.fail(fmt::format("{} in the archive is damaged", excerpt(member_.name)));
        return piece;
    }

    const Input& whole_;
    const Member& member_;
    Unpacker unpacker_;
    std::uint64_t size_ = 0;
    uLong checksum_ = 0;
    Input input_;
};

}  // namespace

bool starts_like_zip(Input& input) {
    return input.peek(4) == "PK\3\4" || input.peek(4) == "PK\5\6";
}

AnyMatrix read_npz(Input& input) {
    ZipArchive archive(input);
    std::vector<Member> members = archive.members();
    const auto has = [&](std::string_view name) {
        return std::ranges::count(members, name, &Member::name) > 0;
    };
    if (has("[Content_Types].xml") || has("content.xml"))
        input.fail("this is a spreadsheet (.xlsx or .ods); save the sheet as CSV");
    if (has("format.npy") && has("data.npy") && has("shape.npy"))
        input.fail("this is a sparse matrix from SciPy; write it with scipy.io.mmwrite");
    std::erase_if(members, [](const Member& member) { return !member.name.ends_with(".npy"); });
    if (members.empty())
        input.fail("this zip archive has no .npy file; unpack it, and give the matrix's file");
    std::vector<Variable> variables;
    variables.reserve(members.size());
    for (const Member& member : members) {
        // With a name to go by, the other arrays need not be opened.
        variables.push_back(input.wishes().name ? Variable{array_name(member)}
                                                : describe_npy(PackedArray(input, archive, member).input(),
                                                               array_name(member)));
    }
    return read_npy(PackedArray(input, archive, members[choose_variable(input, variables)]).input());
}

}  // namespace francis::io
