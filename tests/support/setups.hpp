// Ways to run the tuned path.
#pragma once

#include <gtest/gtest.h>
#include <oneapi/tbb/global_control.h>

#include "kernels/dispatch.hpp"
#include "platform/instruction_sets.hpp"
#include "tests/support/test_solver.hpp"

namespace francis::test {

/// Sizes so small that a 40×40 matrix takes every blocked, nested and threaded branch.
inline Tuning tiny_tuning() {
    Tuning tuning;
    tuning.path.unblocked_order = 4;
    tuning.path.small_order = 7;
    tuning.qr.small_block = 5;
    tuning.qr.small_window = 7;
    tuning.qr.unblocked_window = 6;
    tuning.qr.bulge_factor = 0.3;
    tuning.qr.bulge_power = 0.77;
    tuning.threaded_order = 8;
    tuning.hessenberg.narrow_panel = 3;
    tuning.hessenberg.wide_panel = 5;
    tuning.hessenberg.wide_panel_order = 30;
    tuning.hessenberg.pass_part_columns = 5;
    tuning.hessenberg.staircase_bytes = 3200;
    tuning.hessenberg.staircase_block_bytes = 96;
    tuning.hessenberg.staircase_parts = 3;
    tuning.hessenberg.staircase_bands = 3;
    tuning.hessenberg.least_band_rows = 12;
    tuning.hessenberg.highest_panel_band = 16;
    tuning.rows_per_thread = 1;
    tuning.hessenberg.shared_panel_entries = 60;
    tuning.qr.chain_bulges = 3;
    tuning.dense.packed_bytes = 1;
    tuning.dense.product_grain = 4;
    tuning.dense.tile_columns = 7;
    tuning.dense.solve_columns = 5;
    tuning.dense.unblocked_rows = 4;
    tuning.equations.tile = 5;
    tuning.equations.refined_order = 0;
    tuning.qr.least_steps = 4;
    tuning.qr.most_steps = 12;
    tuning.qr.steps_per_bulge = 1;
    tuning.qr.tile_bulges = 2;
    tuning.qr.tile_steps = 4;
    tuning.qr.deflation_patience = 4;
    tuning.dense.widest_slice = 1;
    tuning.qr.pending_sweeps = 0.5;
    tuning.dense.pending_matrices = 2;
    tuning.qz = {.sweeps = tuning.qr, .qr_panel = 3, .unpivoted_order = 6, .rising_window = 4};
    tuning.pencil_reduction = {.panel = 3,
                               .narrow_panel = 2,
                               .narrow_order = 12,
                               .part_strips = 1,
                               .chunk_columns = 1,
                               .band_chunks = 1};
    tuning.reorder.window = 7;
    tuning.eigenvectors.group = 5;
    tuning.eigenvectors.tile = 4;
    return tuning;
}

/// Lets TBB supply more threads than the machine has cores.
struct ManyThreads {
    tbb::global_control limit{tbb::global_control::max_allowed_parallelism, 8};
};

/// Runs each test once for every instruction set that the machine has.
class OnEachInstructionSet : public testing::TestWithParam<InstructionSet> {
protected:
    void SetUp() override {
        if (GetParam() > supported_instruction_set()) GTEST_SKIP() << "not on this processor";
    }
};

#define FRANCIS_ON_EACH_INSTRUCTION_SET(Suite)                               \
    INSTANTIATE_TEST_SUITE_P(On, Suite, testing::ValuesIn(instruction_sets), \
                             [](const auto& test) { return std::string(name(test.param)); })

}  // namespace francis::test
