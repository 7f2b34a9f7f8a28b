// Blocks of memory that wait for their next user instead of going back to the system.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstddef>
#include <cstdlib>

namespace francis {

/// Holds the blocks that were given to it last, and frees the others. Nobody ever waits for it: a thread that
/// finds it in use goes without. So a fork or an exit at any moment is safe.
class SpareBlocks {
public:
    static constexpr std::size_t most_blocks = 128;

    constexpr explicit SpareBlocks(std::size_t most_bytes) noexcept : most_bytes_(most_bytes) {}
    SpareBlocks(const SpareBlocks&) = delete;
    SpareBlocks& operator=(const SpareBlocks&) = delete;
    /// It stays in use, for threads that outlive `main`.
    ~SpareBlocks() {
        if (!try_to_enter()) return;
        while (count_ > 0) std::free(remove(0));
    }

    /// The smallest block that has `bytes` and at most a quarter more, or null. Of equal ones it is the
    /// newest, which the caches may still hold.
    void* take(std::size_t bytes) noexcept {
        if (!try_to_enter()) return nullptr;
        std::size_t best = count_;
        std::size_t limit = bytes + bytes / 4;
        for (std::size_t k = 0; k < count_; ++k) {
            if (blocks_[k].bytes < bytes || blocks_[k].bytes > limit) continue;
            best = k;
            limit = blocks_[k].bytes;
        }
        void* const memory = best < count_ ? remove(best) : nullptr;
        leave();
        return memory;
    }

    /// For memory that `std::free` would accept.
    void give(void* memory, std::size_t bytes) noexcept {
        if (bytes > most_bytes_ || !try_to_enter()) return std::free(memory);
        while (count_ == most_blocks || bytes_ + bytes > most_bytes_) std::free(remove(0));
        blocks_[count_++] = {memory, bytes};
        bytes_ += bytes;
        leave();
    }

private:
    struct Block {
        void* memory = nullptr;
        std::size_t bytes = 0;
    };

    bool try_to_enter() { return !is_in_use_.exchange(true, std::memory_order_acquire); }
    void leave() { is_in_use_.store(false, std::memory_order_release); }

    void* remove(std::size_t k) {
        const Block block = blocks_[k];
        std::copy(blocks_.data() + k + 1, blocks_.data() + count_, blocks_.data() + k);
        --count_;
        bytes_ -= block.bytes;
        return block.memory;
    }

    std::size_t most_bytes_;
    std::atomic<bool> is_in_use_{false};
    /// The oldest first.
    std::array<Block, most_blocks> blocks_{};
    std::size_t count_ = 0;
    std::size_t bytes_ = 0;
};

}  // namespace francis
