// A libFuzzer target for the reader that FRANCIS_READER names. Any input must give a finite matrix of the
// wanted shape, or `InvalidInput`.
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>

#include "io/mat_layout.hpp"
#include "io/matrix_file.hpp"
#include "io/matrix_market.hpp"
#include "io/npy.hpp"
#include "io/npz.hpp"
#include "io/text_file.hpp"

namespace francis::io {

/// Any format, as the content decides.
inline AnyMatrix read_any(Input& input) {
    return read_matrix(input, "a");
}

/// What is checked of a .mat file before matio sees it.
inline AnyMatrix read_mat_layout(Input& input) {
    Archive archive(input);
    const MatLayout layout(archive);
    if (layout.is_version_5() && layout.variable_count() > 0)
        static_cast<void>(layout.parts_of({0}, 8, true));
    input.fail("the rest is for matio");
}

/// The length of a sample picks the flags that it is read with.
inline Wishes wishes_for(std::size_t size) {
    const auto statement = [](std::size_t k) { return k < 2 ? std::optional(k == 1) : std::nullopt; };
    return {{statement(size % 7), statement(size % 9)},
            size % 11 == 0 ? std::optional<std::string>("a") : std::nullopt,
            size % 5 == 0 ? std::optional(Size{Index(size % 3 + 1), Index(size % 4 + 1)}) : std::nullopt};
}

}  // namespace francis::io

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
    using namespace francis;
    constexpr double memory = 1e6;
    static const int file = memfd_create("input", 0);
    if (ftruncate(file, 0) != 0 || pwrite(file, bytes, size, 0) != ssize_t(size)) std::abort();
    try {
        io::Input input("/proc/self/fd/" + std::to_string(file), io::wishes_for(size), memory);
        const auto reader = io::FRANCIS_READER;
        if (reader == io::read_text_file || reader == io::read_matrix_market) input.begin_text();
        const auto is_sound = [&]<class T>(const Matrix<T>& a) {
            const io::Size wanted = input.wishes().size.value_or(io::Size{a.rows(), a.rows()});
            return a.rows() > 0 && a.rows() == wanted.rows && a.cols() == wanted.cols &&
                   std::all_of(a.data(), a.data() + a.rows() * a.cols(), is_finite<T>);
        };
        if (!std::visit(is_sound, reader(input))) std::abort();
    } catch (const InvalidInput&) {  // NOLINT(bugprone-empty-catch): a refusal is a sound answer
    }
    return 0;
}
