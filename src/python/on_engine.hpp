// Running a call on an engine, which for a small matrix is kept from one call to the next.
#pragma once

#include "calls/engine_loan.hpp"
#include "python/interpreter_lock.hpp"

namespace francis::python {

/// Calls `work(engine)` without the interpreter's lock.
template <class T, class Work>
void on_engine(Index n, int threads, const Work& work, bool balance = true) {
    if (n <= EngineLoan<T>::largest_kept_order && balance) {
        const ReleasedLock released;
        return work(*EngineLoan<T>(n));
    }
    without_gil({.threads = threads, .balance = balance}, [&](const Options& options) {
        Engine<T> engine(options);
        work(engine);
    });
}

}  // namespace francis::python
