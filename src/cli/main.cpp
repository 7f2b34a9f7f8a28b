#include <csignal>
#include <cstdio>

#include "cli/commands.hpp"
#include "cli/interrupt.hpp"
#include "francis/error.hpp"

namespace francis::cli {
namespace {

int run(int argc, char** argv) {
    const auto parsed = parse_arguments(argc, argv);
    if (const int* status = std::get_if<int>(&parsed)) return *status;
    const auto& arguments = std::get<Arguments>(parsed);
    return arguments.command == Command::info ? run_info(arguments.json) : run_solver(arguments);
}

int report_failure(const char* cause, int status) {
    std::fprintf(stderr, "francis: %s\n", cause);
    return status;
}

}  // namespace
}  // namespace francis::cli

int main(int argc, char** argv) {
    using namespace francis::cli;
    // A file size limit should fail a write, which cleans up, and not kill the process.
    std::signal(SIGXFSZ, SIG_IGN);
    try {
        return run(argc, argv);
    } catch (const francis::Cancelled&) {
        report_failure("interrupted", exit_failed);
        Interrupt::end_process();
    } catch (const francis::InvalidInput& error) {
        return report_failure(error.what(), exit_bad_input);
    } catch (const std::bad_alloc&) {
        return report_failure("out of memory", exit_failed);
    } catch (const std::exception& error) {
        return report_failure(error.what(), exit_failed);
    }
}
