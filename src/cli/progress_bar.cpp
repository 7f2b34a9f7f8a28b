#include "cli/progress_bar.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <cstdlib>

namespace francis::cli {
namespace {

constexpr std::size_t width = 24;
constexpr std::array<const char*, 6> phase_names{"balancing", "Hessenberg", "forming Q",
                                                 "QR sweeps", "reordering", "eigenvectors"};

}  // namespace

ProgressBar::~ProgressBar() {
    if (visible_) std::fputs("\r\033[K", stderr);
}

bool ProgressBar::has_terminal() {
    const char* terminal = std::getenv("TERM");
    return isatty(STDERR_FILENO) == 1 && (terminal == nullptr || std::string_view(terminal) != "dumb");
}

void ProgressBar::show(const Progress& progress) {
    const auto now = Clock::now();
    if (now < next_) return;
    next_ = now + std::chrono::milliseconds(100);
    visible_ = true;
    const std::string filled(std::size_t(progress.fraction * width), '#');
    fmt::print(stderr, "\r[{:.<{}}] {:3.0f}%  {:.0f} s  {}\033[K", filled, width, 100 * progress.fraction,
               std::chrono::duration<double>(now - start_).count(), phase_names[std::size_t(progress.phase)]);
}

}  // namespace francis::cli
