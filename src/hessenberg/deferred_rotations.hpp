// What a panel of sweeps leaves for later: the rows above it, the columns right of its block, and q and z.
#pragma once

#include <atomic>

#include "base/pencil.hpp"
#include "dense/context.hpp"
#include "threads/monitor.hpp"

namespace francis {

/// No later sweep touches those entries, so this work can go on beside the next panel.
template <class T>
class DeferredRotations {
public:
    struct Panel {
        Pencil<T> whole;
        kernels::RotationSweeps<T> left;
        kernels::RotationSweeps<T> right;
        Range rotated;
        Range above;
        const Monitor* monitor;  ///< Null for work that is too short to stop.
    };

    DeferredRotations(const Context<T>& context, Index part_strips);

    /// Replaces any work that is left. The rotations must last until the new work is done.
    void post(const Panel& panel);
    void drop() { part_count_ = 0; }

    /// Whether there is a part that nobody has taken.
    [[nodiscard]] bool has_parts() const { return next_part_.load(std::memory_order_relaxed) < part_count_; }

    /// Takes parts for as long as there are any. Several members may call it at once.
    void take_parts(int member);

    /// Shares out the work, unless it was taken with `take_parts`.
    void finish(Team& team);

private:
    void rotate_part(Index part, int member) const;

    alignas(64) std::atomic<Index> next_part_{0};
    const Context<T>& context_;
    Index part_length_;
    Index part_count_ = 0;
    Panel panel_{};
};

}  // namespace francis
