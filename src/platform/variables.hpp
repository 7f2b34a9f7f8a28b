// What becomes of a malformed value in one of francis's environment variables.
#pragma once

#include <atomic>
#include <string_view>

namespace francis {

class Variable {
public:
    constexpr explicit Variable(const char* name) noexcept : name_(name) {}

    /// Empty if it is not set.
    [[nodiscard]] std::string_view value() const;

    /// Throws `InvalidInput`, with what the value must be. After `print_bad_variables` it prints that once
    /// instead, and returns: the caller then goes on as if the value were `stand_in`.
    void refuse(std::string_view requirement, std::string_view stand_in);

private:
    const char* name_;
    std::atomic<bool> was_printed_{false};
};

/// For an interface that has no way to hand its caller a message.
void print_bad_variables() noexcept;

}  // namespace francis
