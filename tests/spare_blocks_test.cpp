// The memory that is kept between calls.
#include "platform/spare_blocks.hpp"

#include <gtest/gtest.h>

#include <thread>
#include <vector>

namespace francis::test {
namespace {

void* give_new(SpareBlocks& spares, std::size_t bytes) {
    void* const memory = std::malloc(bytes);
    spares.give(memory, bytes);
    return memory;  // NOLINT(clang-analyzer-unix.Malloc): it is only compared
}

void expect_taken(SpareBlocks& spares, std::size_t bytes, const void* expected) {
    void* const memory = spares.take(bytes);
    EXPECT_EQ(memory, expected) << bytes;
    std::free(memory);
}

TEST(SpareBlocks, HandOutTheClosestFitOnce) {
    SpareBlocks spares(10000);
    const void* const older = give_new(spares, 1000);
    const void* const newer = give_new(spares, 1000);
    const void* const larger = give_new(spares, 1200);
    expect_taken(spares, 1201, nullptr);
    expect_taken(spares, 799, nullptr);
    for (const void* expected : {newer, older, larger}) expect_taken(spares, 990, expected);
    expect_taken(spares, 990, nullptr);
}

TEST(SpareBlocks, DropTheOldestToKeepWithinTheirBytes) {
    SpareBlocks spares(1000);
    give_new(spares, 100);
    const void* const second = give_new(spares, 300);
    const void* const third = give_new(spares, 700);
    give_new(spares, 1001);
    expect_taken(spares, 100, nullptr);
    expect_taken(spares, 1001, nullptr);
    expect_taken(spares, 300, second);
    expect_taken(spares, 700, third);
}

TEST(SpareBlocks, DropTheOldestToKeepWithinTheirCount) {
    SpareBlocks spares(100000);
    give_new(spares, 100);
    const void* const second = give_new(spares, 200);
    for (std::size_t k = 1; k < SpareBlocks::most_blocks; ++k) give_new(spares, 16);
    expect_taken(spares, 100, nullptr);
    expect_taken(spares, 200, second);
}

TEST(SpareBlocks, NeverServeTwoThreadsWithOneBlock) {
    constexpr std::size_t bytes = 64;
    SpareBlocks spares(3 * bytes);
    std::atomic<int> spoiled{0};
    const auto use_blocks = [&](char mark) {
        for (int round = 0; round < 20000; ++round) {
            auto* memory = static_cast<char*>(spares.take(bytes));
            if (memory == nullptr) memory = static_cast<char*>(std::malloc(bytes));
            std::fill_n(memory, bytes, mark);
            if (round % 64 == 0) std::this_thread::yield();
            if (std::count(memory, memory + bytes, mark) != bytes) ++spoiled;
            spares.give(memory, bytes);
        }
    };
    std::vector<std::thread> threads;
    for (const char mark : {'a', 'b', 'c', 'd'}) threads.emplace_back(use_blocks, mark);
    for (std::thread& thread : threads) thread.join();
    EXPECT_EQ(spoiled, 0);
}

}  // namespace
}  // namespace francis::test
