// The last step of `eig` for a pair that was balanced or polished, as `vector_repair.hpp` is for one matrix.
//
// A vector that either has spoiled is found again for the same eigenvalue, by inverse iteration with the
// Schur form of the pair as it was given.
#pragma once

#include <array>

#include "calls/pencil_decomposition.hpp"
#include "check/limits.hpp"
#include "check/pencil_residuals.hpp"
#include "dense/norms.hpp"
#include "eigenvectors/pencil_refit.hpp"

namespace francis {

template <class T>
class PencilRepair {
public:
    PencilRepair(Engine<T>& engine, const PencilProblem<T>& problem, GeneralisedEigenpairs<T>& pairs)
        : engine_(engine),
          problem_(problem),
          pairs_(pairs),
          n_(problem.pencil.a.rows),
          limit_(pencil_limit_factor * residual_limit(n_)) {}

    /// Returns whether every vector is within the contract's limit. It reuses the memory of the form.
    bool run(Monitor& monitor) {
        if (!list_suspects(monitor)) return true;
        // A tenth is left for the rounding in the measure itself.
        if (!list_misfits(n_, 0.9 * limit_, monitor)) return true;
        const Statistics before = engine_.stats();
        solve_unbalanced(monitor);
        engine_.stats().balanced = before.balanced;
        engine_.stats().singular = before.singular;
        engine_.stats().repaired_vectors = std::ssize(misfits(Side::right)) + std::ssize(misfits(Side::left));
        for (int round = 0; round < 2; ++round) {
            refit(monitor);
            if (!list_suspects(monitor)) return true;
        }
        return !list_misfits(n_, 0.9 * limit_, monitor);
    }

private:
    static constexpr std::array sides{Side::right, Side::left};

    std::vector<Index>& misfits(Side side) { return misfits_[std::size_t(side)]; }
    Matrix<Complex<T>>& vectors(Side side) { return side == Side::right ? pairs_.right : pairs_.left; }

    /// By an estimate. A third of the limit leaves room for that to fall short.
    bool list_suspects(const Monitor& monitor) {
        return list_misfits(std::min(n_, Residuals<T>::sketch_rows), limit_ / 3, monitor);
    }

    bool list_misfits(Index rows, double limit, const Monitor& monitor) {
        engine_.on_team(n_, [&](Context<T>& context) {
            for (const Side side : sides) {
                misfits(side).clear();
                if (vectors(side).cols() == 0) continue;
                PencilResiduals<T> residuals(context, problem_.source_a, problem_.source_b, side, rows,
                                             engine_.template workspace<PencilResidualMemory<T>>(), monitor);
                const auto sizes =
                    residuals.of_each(vectors(side), pairs_.eigenvalues, epsilon_of<T>, monitor);
                monitor.throw_if_stopped();
                for (Index k = 0; k < std::ssize(sizes); ++k) {
                    if (!(sizes[std::size_t(k)] <= limit)) misfits(side).push_back(k);
                }
            }
        });
        return !misfits(Side::right).empty() || !misfits(Side::left).empty();
    }

    /// With each matrix near 1. The eigenvalues that the engine has recorded stay.
    void solve_unbalanced(Monitor& monitor) {
        problem_.row_balancing = problem_.column_balancing = {};
        problem_.a_exponent = exponent_to_unit(largest_in(problem_.source_a));
        problem_.b_exponent = exponent_to_unit(largest_in(problem_.source_b));
        if (misfits(Side::left).empty()) problem_.pencil.q = {};
        if (misfits(Side::right).empty()) problem_.pencil.z = {};
        PencilPath<T>& path = PencilDecomposition<T>(engine_).prepare(n_);
        monitor.begin_stage(1, 1);
        engine_.on_team(n_, [&](Context<T>& /*context*/) {
            path.run(problem_, engine_.options().method, monitor, engine_.stats());
        });
        monitor.enter(Phase::eigenvectors);
    }

    void refit(const Monitor& monitor) {
        engine_.on_team(n_, [&](Context<T>& context) {
            const PencilRefit<T> refit(context, problem_.pencil, pairs_.eigenvalues, problem_.a_exponent,
                                       problem_.b_exponent);
            const FloatModes modes(FloatModes::flush_subnormals);
            for (const Side side : sides) {
                // A side that was within the limit has no Schur vectors, though it may have suspects.
                if ((side == Side::right ? problem_.pencil.z : problem_.pencil.q).rows > 0)
                    refit.run(misfits(side), side, vectors(side), monitor);
            }
        });
    }

    Engine<T>& engine_;
    PencilProblem<T> problem_;
    GeneralisedEigenpairs<T>& pairs_;
    Index n_;
    double limit_;
    /// For each side, the columns whose residuals are too large.
    std::array<std::vector<Index>, 2> misfits_;
};

}  // namespace francis
