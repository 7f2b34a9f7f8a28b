#include "io/matrix_file.hpp"

#include <fmt/format.h>
#include <strings.h>

#include <list>
#include <set>

#include "io/matrix_market.hpp"
#include "io/npy.hpp"
#include "io/text_table.hpp"

namespace francis::io {
namespace {

using Writer = void (*)(OutputFile&, const AnyView&);

Writer writer_for(const std::filesystem::path& path) {
    if (has_extension(path, ".mtx")) return write_matrix_market;
    if (has_extension(path, ".npy")) return write_npy;
    if (has_extension(path, ".csv")) return write_csv;
    throw InvalidInput(
        fmt::format("cannot tell a format from the name {}; end it in .mtx, .npy or .csv", path.string()));
}

}  // namespace

AnyMatrix read_matrix(const std::string& path, std::vector<std::string>* notes) {
    Input input(path);
    if (input.peek(1).empty()) input.fail("the file is empty");
    if (starts_like_npy(input)) return read_npy(input);
    if (input.peek(4) == "PK\3\4")
        input.fail("this is a zip archive, such as .npz or .xlsx; save the matrix as .npy or CSV");
    input.begin_text();
    if (starts_like_matrix_market(input)) return read_matrix_market(input);
    // Its triplets could pass for a table.
    if (has_extension(path, ".mtx")) input.fail_at(1, "expected the %%MatrixMarket line");
    AnyMatrix matrix = read_text_table(input);
    if (notes != nullptr) *notes = input.notes();
    return matrix;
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
