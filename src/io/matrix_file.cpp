#include "io/matrix_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <list>
#include <set>

#include "io/csv.hpp"
#include "io/foreign_formats.hpp"
#include "io/mat_file.hpp"
#include "io/mat_layout.hpp"
#include "io/matrix_market.hpp"
#include "io/npy.hpp"
#include "io/npz.hpp"
#include "io/numbers.hpp"
#include "io/text_file.hpp"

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

AnyMatrix read_matrix(const std::string& path) {
    Input input(path);
    return read_matrix(input, path);
}

AnyMatrix read_matrix(Input& input, const std::filesystem::path& path) {
    if (input.peek(1).empty()) input.fail("the file is empty");
    const auto with_variables = [&](AnyMatrix (&read)(Input&)) {
        input.refuse_margins();
        return read(input);
    };
    const auto with_one_matrix = [&](AnyMatrix (&read)(Input&)) {
        input.refuse_name();
        return with_variables(read);
    };
    if (starts_like_npy(input)) return with_one_matrix(read_npy);
    if (starts_like_zip(input)) return with_variables(read_npz);
    if (starts_like_mat(input)) return with_variables(read_mat);
    refuse_foreign_format(input);
    input.begin_text();
    if (starts_like_matrix_market(input)) return with_one_matrix(read_matrix_market);
    // Its triplets could pass for a table.
    if (has_extension(path, ".mtx")) input.fail_at(1, "expected the %%MatrixMarket line");
    return read_text_file(input);
}

bool has_extension(const std::filesystem::path& path, const char* extension) {
    return lower_case(path.extension().string()) == extension;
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

std::optional<std::filesystem::path> keep_if_replaced(const std::filesystem::path& input,
                                                      std::span<const std::filesystem::path> outputs) {
    namespace fs = std::filesystem;
    std::error_code error;
    const auto output = std::ranges::find_if(
        outputs, [&](const fs::path& path) { return fs::equivalent(input, path, error); });
    if (output == outputs.end()) return std::nullopt;
    const fs::path original = OutputFile::destination_of(*output);
    for (int k = 1;; ++k) {
        fs::path kept = fmt::format("{}.input{}{}", (original.parent_path() / original.stem()).string(),
                                    k > 1 ? std::to_string(k) : "", original.extension().string());
        if (fs::exists(fs::symlink_status(kept, error))) continue;
        fs::create_hard_link(original, kept, error);
        if (error && !fs::copy_file(original, kept, error))
            throw WriteError(fmt::format("cannot keep the input as {}: {}", kept.string(), error.message()));
        return kept;
    }
}

void write_outputs(std::span<const Output> outputs, const std::stop_token& stop) {
    std::list<OutputFile> files;
    for (const auto& [path, content] : outputs) {
        OutputFile& file = files.emplace_back(path, stop);
        const auto* matrix = std::get_if<AnyView>(&content);
        if (matrix != nullptr) {
            writer_for(path)(file, *matrix);
        } else {
            file.write(std::get<std::string>(content));
        }
        file.finish();
    }
    for (OutputFile& file : files) file.commit();
}

}  // namespace francis::io
