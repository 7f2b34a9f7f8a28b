// Runs a call on the tuned path: permute, scale, reduce, iterate.
#pragma once

#include <optional>

#include "balance/block_triangular.hpp"
#include "drivers/path.hpp"
#include "hessenberg/blocked_reduction.hpp"
#include "qr/multishift_qr.hpp"

namespace francis {

/// Owns all the memory and the threads for matrices up to order n.
template <class T>
class TunedPath {
public:
    TunedPath(const kernels::Table<T>& table, const Tuning& tuning, int threads, Index n);

    void run(const Problem<T>& problem, bool pin, Monitor& monitor, Statistics& stats);

    Team& team() { return context_.team; }

private:
    void solve_by_blocks(const Problem<T>& problem, Monitor& monitor);
    void solve_block(Task task, Panel<T> a, Panel<T> q, T largest, Monitor& monitor);
    void run_phases(Task task, Panel<T> a, Panel<T> q, Monitor& monitor);
    void transform_beside_block(Panel<T> a, Range block, Panel<T> z, const Monitor& monitor);

    Context<T> context_;
    BlockTriangularOrder permutation_;
    WindowBuffer<T> window_;
    /// Only where n is not small.
    std::optional<BlockedReduction<T>> reduction_;
    std::optional<MultishiftQr<T>> qr_;
};

}  // namespace francis
