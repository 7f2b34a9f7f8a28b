// Waiting for another thread.
#pragma once

#include <chrono>
#include <thread>

#include "platform/compiler.hpp"

namespace francis {

/// Most waits are over in microseconds, so spin first. Then give way, in case the awaited thread needs this
/// core, and in the end sleep.
class Backoff {
public:
    void wait() {
        ++rounds_;
        if (rounds_ < spins) {
            relax_processor();
        } else if (rounds_ < yields) {
            std::this_thread::yield();
        } else {
            std::this_thread::sleep_for(std::chrono::microseconds(50));
        }
    }
    /// Whether the next wait keeps the processor.
    [[nodiscard]] bool is_spinning() const { return rounds_ + 1 < spins; }
    void reset() { rounds_ = 0; }

private:
    static constexpr long spins = 1000;
    static constexpr long yields = 20000;
    long rounds_ = 0;
};

}  // namespace francis
