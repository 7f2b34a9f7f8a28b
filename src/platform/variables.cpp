#include "platform/variables.hpp"

#include <cstdio>
#include <cstdlib>
#include <string>

#include "francis/error.hpp"

namespace francis {
namespace {

std::atomic<bool> prints_bad_variables{false};

}  // namespace

std::string_view Variable::value() const {
    const char* text = std::getenv(name_);
    return text != nullptr ? text : "";
}

void Variable::refuse(std::string_view requirement, std::string_view stand_in) {
    const std::string message =
        std::string(name_) + " is '" + std::string(value()) + "'; it must be " + std::string(requirement);
    if (!prints_bad_variables) throw InvalidInput(message);
    if (was_printed_.exchange(true)) return;
    std::fprintf(stderr, "francis: %s. Going on with %s.\n", message.c_str(), std::string(stand_in).c_str());
}

void print_bad_variables() noexcept {
    prints_bad_variables = true;
}

}  // namespace francis
