#include "cli/progress_bar.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "platform/command/streams.hpp"

namespace francis::cli {
namespace {

constexpr std::size_t widest_bar = 24;
constexpr std::size_t narrowest_bar = 6;
/// The room that the brackets and the longest text after them take.
constexpr std::size_t beside_bar = 29;
constexpr std::array<const char*, 7> phase_names{"balancing",  "Hessenberg",   "forming Q", "QR sweeps",
                                                 "reordering", "eigenvectors", "solving"};

}  // namespace

void ProgressBar::erase() {
    if (std::exchange(visible_, false)) std::fputs("\r\033[K", stderr);
}

void ProgressBar::show(const Progress& progress) {
    const auto now = Clock::now();
    if (now < next_) return;
    next_ = now + std::chrono::milliseconds(100);
    visible_ = true;
    // Some terminals wrap at their last column.
    const std::size_t columns = terminal_columns().value_or(80) - 1;
    std::string line = fmt::format("{:3.0f}%  {:.0f} s  {}", 100 * progress.fraction,
                                   std::chrono::duration<double>(now - start_).count(),
                                   phase_names[std::size_t(progress.phase)]);
    if (columns >= beside_bar + narrowest_bar) {
        const std::size_t width = std::min(widest_bar, columns - beside_bar);
        const std::string filled(std::size_t(progress.fraction * double(width)), '#');
        line = fmt::format("[{:.<{}}] {}", filled, width, line);
    }
    fmt::print(stderr, "\r{}\033[K", line.substr(0, columns));
}

}  // namespace francis::cli
