#include "platform/command/temporary_file.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cstdlib>
#include <cstring>

#include "platform/command/interrupt.hpp"
#include "platform/command/output_file.hpp"

namespace francis {
namespace {

class TemporaryFile {
public:
    TemporaryFile() {
        std::error_code error;
        path_ = (std::filesystem::temp_directory_path(error) / "francis-XXXXXX").string();
        if (error) fail(error.message());
        descriptor_ = mkstemp(path_.data());
        if (descriptor_ < 0) fail(std::strerror(errno));
    }
    TemporaryFile(const TemporaryFile&) = delete;
    TemporaryFile& operator=(const TemporaryFile&) = delete;
    ~TemporaryFile() {
        close(descriptor_);
        unlink(path_.c_str());
    }

    [[nodiscard]] const std::string& path() const { return path_; }

    void append(std::string_view bytes) const {
        while (!bytes.empty()) {
            const ssize_t count = write(descriptor_, bytes.data(), bytes.size());
            if (count < 0) fail(std::strerror(errno));
            bytes.remove_prefix(std::size_t(count));
        }
    }

private:
    [[noreturn]] static void fail(std::string_view cause) {
        throw WriteError(fmt::format(
            "cannot write a temporary copy of the input: {}; set TMPDIR to another folder", cause));
    }

    std::string path_;
    int descriptor_ = -1;
};

}  // namespace

void with_temporary_file(std::string_view content,
                         const std::function<void(const std::filesystem::path&)>& open) {
    // Ctrl-C must not end the process while the file has a name, or it would stay behind.
    const Interrupt interrupt;
    const TemporaryFile file;
    file.append(content);
    open(file.path());
    if (interrupt.token().stop_requested()) throw Cancelled("interrupted");
}

}  // namespace francis
