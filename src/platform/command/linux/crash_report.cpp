#include "platform/command/crash_report.hpp"

#include <unistd.h>

#include <array>
#include <csignal>

namespace francis {
namespace {

constexpr std::array crashes{SIGSEGV, SIGBUS, SIGFPE, SIGABRT};
std::array<struct sigaction, crashes.size()> previous_actions;
std::string crash_line;

void report_and_exit(int /*signal*/) {
    constexpr int bad_input = 2;
    [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, crash_line.data(), crash_line.size());
    _exit(bad_input);
}

}  // namespace

CrashReport::CrashReport(const std::string& message) {
    crash_line = "francis: " + message + "\n";
    struct sigaction action {};
    action.sa_handler = report_and_exit;
    for (std::size_t k = 0; k < crashes.size(); ++k) sigaction(crashes[k], &action, &previous_actions[k]);
}

CrashReport::~CrashReport() {
    for (std::size_t k = 0; k < crashes.size(); ++k) sigaction(crashes[k], &previous_actions[k], nullptr);
}

}  // namespace francis
