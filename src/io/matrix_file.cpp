#include "io/matrix_file.hpp"

#include <fmt/format.h>
#include <strings.h>

#include <list>
#include <set>

#include "io/matrix_market.hpp"
#include "io/npy.hpp"

namespace francis::io {
namespace {

using Writer = void (*)(OutputFile&, const AnyView&);

Writer writer_for(const std::filesystem::path& path) {
    if (has_extension(path, ".mtx")) return write_matrix_market;
    if (has_extension(path, ".npy")) return write_npy;
    throw InvalidInput(
        fmt::format("cannot tell a format from the name {}; end it in .mtx or .npy", path.string()));
}

}  // namespace

AnyMatrix read_matrix(const std::string& path) {
    Input input(path);
    if (input.peek(1).empty()) input.fail("the file is empty");
    if (starts_like_npy(input)) return read_npy(input);
    if (starts_like_matrix_market(input)) return read_matrix_market(input);
    const std::string_view start = input.peek(64);
    input.fail(fmt::format("neither a Matrix Market nor a .npy file; it starts with {}",
                           excerpt(start.substr(0, start.find_first_of("\r\n")))));
}

bool has_extension(const std::filesystem::path& path, const char* extension) {
    return strcasecmp(path.extension().c_str(), extension) == 0;
}

void check_matrix_name(const std::filesystem::path& path) {
    writer_for(path);
}

void check_writable(std::span<const std::filesystem::path> paths) {
    std::set<std::filesystem::path> destinations;
    for (const auto& path : paths) {
        if (!destinations.insert(OutputFile::destination_of(path)).second) {
            throw InvalidInput(fmt::format("{} is named for two outputs", path.string()));
        }
        try {
            const OutputFile trial(path);
        } catch (const WriteError& error) {
            throw InvalidInput(error.what());
        }
    }
}

void write_outputs(std::span<const Output> outputs, const std::stop_token& stop) {
    std::list<OutputFile> files;
    for (const auto& [path, content] : outputs) {
        OutputFile& file = files.emplace_back(path, stop);
        const auto* matrix = std::get_if<AnyView>(&content);
        matrix != nullptr ? writer_for(path)(file, *matrix) : file.write(std::get<std::string>(content));
        file.finish();
    }
    for (OutputFile& file : files) file.commit();
}

}  // namespace francis::io
