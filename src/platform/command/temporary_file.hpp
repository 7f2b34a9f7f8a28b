// A short-lived file, for a library that can open nothing but a path.
#pragma once

#include <filesystem>
#include <functional>
#include <string_view>

namespace francis {

/// Calls `open` with the path of a private file that has this content, and then removes that name. What has
/// opened the file can go on reading it. Throws `WriteError` if it cannot be written.
void with_temporary_file(std::string_view content,
                         const std::function<void(const std::filesystem::path&)>& open);

}  // namespace francis
