// Matrix arithmetic by the definitions, for equations whose solutions are known. On small whole numbers it is
// exact.
#pragma once

#include "calls/function.hpp"
#include "calls/riccati.hpp"
#include "calls/sylvester.hpp"
#include "tests/support/contracts.hpp"
#include "tests/support/setups.hpp"

namespace francis::test {

/// Every test works in this type, and converts for the call.
using Plain = Matrix<std::complex<double>>;

Plain operator*(const Plain& a, const Plain& b);
Plain operator*(double factor, Plain a);
Plain operator+(Plain a, const Plain& b);
Plain operator-(const Plain& a, const Plain& b);
Plain adjoint_of(const Plain& a);
Plain identity_matrix(Index n);

/// Whole numbers from −3 to 3, in both parts if it is complex.
Plain whole_numbers(Index rows, Index cols, std::uint64_t seed, bool is_complex);

/// ‖found − expected‖_F / ‖expected‖_F.
double distance(const Plain& found, const Plain& expected);

template <class T>
double error_in_eps(const Matrix<T>& found, const Plain& expected) {
    return distance(converted<std::complex<double>>(found), expected) / epsilon_of<T>;
}

/// With the sizes at which a small matrix takes every tiled and threaded branch.
template <class T>
Engine<T> tiny_engine(int threads = 1, std::optional<InstructionSet> set = {}) {
    return Engine<T>({}, {.tuning = tiny_tuning(), .instruction_set = set, .threads = threads});
}

/// Whether `call` throws `Expected` with these words in its message.
template <class Expected, class Call>
AssertionResult is_refused(std::string_view words, const Call& call) {
    const std::string message = message_of<Expected>(call);
    return message.find(words) != std::string::npos ? testing::AssertionSuccess()
                                                    : testing::AssertionFailure() << message;
}

}  // namespace francis::test
