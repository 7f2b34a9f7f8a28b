// Turns exceptions into status codes.
#pragma once

#include "francis/francis.h"

namespace francis::c {

/// Keeps the message for `francis_last_error`, and returns the status.
francis_status record(francis_status status, const char* message) noexcept;

/// For the exception that is being handled.
francis_status record_exception() noexcept;

/// `call` returns a status.
template <class Call>
francis_status guarded(const Call& call) noexcept {
    try {
        return call();
    } catch (...) {
        return record_exception();
    }
}

}  // namespace francis::c
