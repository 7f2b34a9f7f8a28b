#include "c/status.hpp"

#include <array>
#include <cstdio>
#include <new>

#include "francis/error.hpp"
#include "francis/system.hpp"

namespace francis::c {
namespace {

/// Of fixed size, so that reporting a lack of memory needs none.
thread_local std::array<char, 256> last_error{};

}  // namespace

francis_status record(francis_status status, const char* message) noexcept {
    std::snprintf(last_error.data(), last_error.size(), "%s", message);
    return status;
}

francis_status record_exception() noexcept {
    try {
        throw;
    } catch (const InvalidInput& error) {
        return record(FRANCIS_INVALID_INPUT, error.what());
    } catch (const NoConvergence& error) {
        return record(FRANCIS_NO_CONVERGENCE, error.what());
    } catch (const Overflow& error) {
        return record(FRANCIS_OVERFLOW, error.what());
    } catch (const ReorderFailed& error) {
        return record(FRANCIS_REORDER_FAILED, error.what());
    } catch (const NoSolution& error) {
        return record(FRANCIS_NO_SOLUTION, error.what());
    } catch (const Cancelled& error) {
        return record(FRANCIS_CANCELLED, error.what());
    } catch (const OutOfMemory& error) {
        return record(FRANCIS_OUT_OF_MEMORY, error.what());
    } catch (const std::bad_alloc&) {
        return record(FRANCIS_OUT_OF_MEMORY, "out of memory");
    } catch (const std::exception& error) {
        return record(FRANCIS_UNEXPECTED_ERROR, error.what());
    } catch (...) {
        return record(FRANCIS_UNEXPECTED_ERROR, "an exception of unknown type");
    }
}

}  // namespace francis::c

const char* francis_version() {
    return francis::version().data();
}

const char* francis_last_error() {
    return francis::c::last_error.data();
}

const char* francis_status_message(francis_status status) {
    constexpr std::array messages{"success",
                                  "an argument or an entry is unusable",
                                  "the QR iteration did not converge",
                                  "an entry of the result is too large for its type",
                                  "two eigenvalues are too close to exchange stably",
                                  "the computation was cancelled",
                                  "out of memory",
                                  "an unexpected error",
                                  "there is no solution of the kind asked for"};
    return std::size_t(status) < messages.size() ? messages[std::size_t(status)] : "not a status of francis";
}
