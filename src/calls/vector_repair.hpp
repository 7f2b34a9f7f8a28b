// The last step of `eig`.
//
// Undoing the balancing can magnify a vector's error without bound (Watkins, 2006). The eigenvalues of the
// balanced matrix are still the better ones, so they are kept, and such vectors are found again.
#pragma once

#include <array>

#include "calls/decomposition.hpp"
#include "calls/eigenvectors.hpp"
#include "check/limits.hpp"
#include "check/residuals.hpp"
#include "eigenvectors/inverse_iteration.hpp"

namespace francis {

template <class T>
class VectorRepair {
public:
    VectorRepair(Engine<T>& engine, MatrixView<const T> a, std::span<const Complex<T>> eigenvalues,
                 VectorPlaces<T> vectors)
        : engine_(engine),
          memory_(engine.template workspace<Memory>()),
          a_(a),
          largest_(largest_magnitude(a)),
          eigenvalues_(eigenvalues),
          vectors_(vectors) {}

    /// Returns whether every vector is within the contract's limit. It reuses the memory of t and q.
    bool run(Monitor& monitor) {
        if (!list_suspects()) return true;
        engine_.stats().repaired_vectors = std::ssize(misfits(Side::right)) + std::ssize(misfits(Side::left));
        const ScaledHessenberg<T> form = reduce(monitor);
        monitor.enter(Phase::eigenvectors);
        // The gentlest first. Each is only for the vectors that still need it.
        for (const Refit kind : {Refit::correct, Refit::minimise, Refit::minimise, Refit::minimise}) {
            refit(kind, form, monitor);
            if (!list_suspects()) return true;
        }
        // A tenth is left for the rounding in the measure itself.
        return !list_misfits(a_.rows(), 0.9 * residual_limit(a_.rows()));
    }

private:
    struct Memory {
        ResidualMemory<T> residuals;
        InverseIterationMemory<T> iteration;
        /// For each side, the columns whose residuals are too large.
        std::array<std::vector<Index>, 2> misfits;
    };

    static constexpr std::array sides{Side::right, Side::left};

    std::vector<Index>& misfits(Side side) { return memory_.misfits[std::size_t(side)]; }

    /// By an estimate. A third of the limit leaves room for that to fall short.
    bool list_suspects() {
        return list_misfits(std::min(a_.rows(), Residuals<T>::sketch_rows), residual_limit(a_.rows()) / 3);
    }

    /// Returns whether any vector that was asked for has a residual over `limit`, by a measure with this many
    /// `rows`.
    bool list_misfits(Index rows, double limit) {
        const Options& options = engine_.options();
        engine_.on_team(a_.rows(), [&](Context<T>& context) {
            for (const Side side : sides) {
                misfits(side).clear();
                if (!(side == Side::right ? options.right : options.left)) continue;
                Residuals<T> residuals(context, a_, largest_, side, rows, memory_.residuals);
                const auto sizes =
                    residuals.of_each(vectors_.of(side).view(), eigenvalues_, epsilon_of<T>, options.stop);
                for (Index k = 0; k < std::ssize(sizes); ++k) {
                    if (!(sizes[std::size_t(k)] <= limit)) misfits(side).push_back(k);
                }
            }
        });
        return !misfits(Side::right).empty() || !misfits(Side::left).empty();
    }

    ScaledHessenberg<T> reduce(Monitor& monitor) {
        const Index n = a_.rows();
        const int exponent = -std::ilogb(largest_);
        const ScaledHessenberg<T> form{a_, engine_.a_loan().spare(n), engine_.q_loan().spare(n), exponent};
        monitor.begin_stage(1, 1);
        Decomposition<T>(engine_).run_tuned(
            {Task::hessenberg, form.h, form.q, a_, scaled(largest_, exponent), exponent}, monitor);
        return form;
    }

    void refit(Refit kind, const ScaledHessenberg<T>& form, Monitor& monitor) {
        engine_.on_team(a_.rows(), [&](Context<T>& context) {
            for (const Side side : sides) {
                refit_vectors<T>(context, kind, form, eigenvalues_, misfits(side), side, vectors_.of(side),
                                 memory_.iteration, monitor);
            }
        });
    }

    Engine<T>& engine_;
    Memory& memory_;
    MatrixView<const T> a_;
    Real<T> largest_;
    std::span<const Complex<T>> eigenvalues_;
    VectorPlaces<T> vectors_;
};

}  // namespace francis
