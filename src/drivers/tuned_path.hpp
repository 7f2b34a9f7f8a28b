// Runs a call on the tuned path: permute, scale, reduce, iterate.
#pragma once

#include <optional>

#include "balance/block_triangular.hpp"
#include "balance/diagonal_scaling.hpp"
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

    /// Calls `work(context)`, with the helpers at hand if a matrix of order n is worth them.
    template <class Work>
    void on_team(Index n, bool pin, Statistics& stats, const Work& work) {
        std::optional<Team::Session> session;
        stats.instruction_set = context_.kernels.instruction_set;
        if (n >= context_.tuning.threaded_order) {
            stats.pinned = session.emplace(context_.team, pin).pinned();
            stats.threads = context_.team.size();
        }
        work(context_);
    }

    Team& team() { return context_.team; }

private:
    void solve_by_blocks(const Problem<T>& problem, Monitor& monitor, Statistics& stats);
    void solve_block(Task task, Panel<T> a, Panel<T> q, Real<T> largest, Monitor& monitor);
    void solve_hessenberg(const Problem<T>& problem, Monitor& monitor);
    void run_phases(Task task, Panel<T> a, Panel<T> q, Monitor& monitor);

    Context<T> context_;
    BlockTriangularOrder permutation_;
    DiagonalScaling<T> scaling_;
    std::vector<int> block_exponents_;
    WindowBuffer<T> window_;
    /// Only where n is not small.
    std::optional<BlockedReduction<T>> reduction_;
    std::optional<MultishiftQr<T>> qr_;
};

}  // namespace francis
