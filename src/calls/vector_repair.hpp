// The last step of `eig`.
//
// Undoing the balancing can magnify a vector's error without bound (Watkins, 2006). The eigenvalues of the
// balanced matrix are still the better ones, so they are kept, and such vectors are found again.
#pragma once

#include <array>
#include <optional>

#include "calls/decomposition.hpp"
#include "calls/eigenvectors.hpp"
#include "check/limits.hpp"
#include "check/residuals.hpp"
#include "dense/norms.hpp"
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
          largest_(largest_in(a)),
          exponent_(exponent_to_unit(largest_)),
          eigenvalues_(eigenvalues),
          vectors_(vectors) {}

    /// Returns whether every vector is within the contract's limit. It reuses the memory of t and q.
    bool run(Monitor& monitor) {
        bool all_fit = false;
        engine_.on_team(a_.rows(), [&](Context<T>& context) { all_fit = run(context, monitor); });
        return all_fit;
    }

private:
    struct Memory {
        std::array<ResidualMemory<T>, 2> residuals;
        std::array<SparseResiduals<T>, 2> sparse;
        InverseIterationMemory<T> iteration;
        /// For each side, the columns that have not passed yet.
        std::array<std::vector<Index>, 2> misfits;
    };

    static constexpr std::array sides{Side::right, Side::left};

    std::vector<Index>& misfits(Side side) { return memory_.misfits[std::size_t(side)]; }
    SparseResiduals<T>& sparse(Side side) { return memory_.sparse[std::size_t(side)]; }

    bool run(Context<T>& context, Monitor& monitor) {
        const Index n = a_.rows();
        // The measure may be an estimate. A third of the limit leaves room for that to fall short.
        const double suspect = residual_limit(n) / 3;
        for (const Side side : sides) list_columns(side);
        is_sparse_ = std::ranges::all_of(sides, [&](Side side) {
            return misfits(side).empty() || sparse(side).try_to_list(a_, exponent_, side);
        });
        prepare_measures(context, Residuals<T>::cheapest_rows(n), monitor);
        if (!keep_misfits(context, suspect, monitor)) return true;
        engine_.stats().repaired_vectors = count_with_partners(Side::right) + count_with_partners(Side::left);
        const ScaledHessenberg<T> form = reduce(monitor);
        monitor.enter(Phase::eigenvectors);
        // The gentlest first. Each is only for the vectors that still need it.
        for (const Refit kind : {Refit::correct, Refit::minimise, Refit::minimise, Refit::minimise}) {
            for (const Side side : sides) {
                refit_vectors<T>(context, kind, form, eigenvalues_, misfits(side), side, vectors_.of(side),
                                 memory_.iteration, monitor);
            }
            if (!keep_misfits(context, suspect, monitor)) return true;
        }
        if (Residuals<T>::cheapest_rows(n) < n) prepare_measures(context, n, monitor);
        // A tenth is left for the rounding in the measure itself.
        return !keep_misfits(context, 0.9 * residual_limit(n), monitor);
    }

    /// The real vectors of a real matrix come first, to share products. The first of a pair stands for both.
    void list_columns(Side side) {
        std::vector<Index>& columns = misfits(side);
        columns.clear();
        if (!(side == Side::right ? engine_.options().right : engine_.options().left)) return;
        columns.reserve(std::size_t(a_.rows()));
        for (Index k = 0; k < std::ssize(eigenvalues_); ++k) {
            if (is_complex<T> || eigenvalues_[std::size_t(k)].imag() == 0) columns.push_back(k);
        }
        for (Index k = 0; k < std::ssize(eigenvalues_); ++k) {
            if (opens_pair<T>(eigenvalues_, k)) columns.push_back(k);
        }
    }

    [[nodiscard]] Index count_with_partners(Side side) {
        return std::ssize(misfits(side)) +
               std::ranges::count_if(misfits(side), [&](Index k) { return opens_pair<T>(eigenvalues_, k); });
    }

    void prepare_measures(Context<T>& context, Index rows, const Monitor& monitor) {
        for (const Side side : sides) {
            const auto k = std::size_t(side);
            if (!is_sparse_ && !misfits(side).empty())
                measures_[k].emplace(context, a_, largest_, side, rows, memory_.residuals[k], monitor);
        }
    }

    std::span<const double> measure(Context<T>& context, Side side, const Monitor& monitor) {
        if (is_sparse_)
            return sparse(side).of_some(context.team, vectors_.of(side), eigenvalues_, misfits(side),
                                        epsilon_of<T>, monitor);
        return measures_[std::size_t(side)]->of_some(vectors_.of(side), eigenvalues_, misfits(side),
                                                     epsilon_of<T>, monitor);
    }

    /// Leaves in the lists only the vectors whose residuals are over `limit`, and returns whether there are
    /// any.
    bool keep_misfits(Context<T>& context, double limit, const Monitor& monitor) {
        for (const Side side : sides) {
            std::vector<Index>& columns = misfits(side);
            if (columns.empty()) continue;
            const std::span<const double> sizes = measure(context, side, monitor);
            monitor.throw_if_stopped();
            std::size_t kept = 0;
            for (std::size_t k = 0; k < sizes.size(); ++k) {
                if (!(sizes[k] <= limit)) columns[kept++] = columns[k];
            }
            columns.resize(kept);
        }
        return !misfits(Side::right).empty() || !misfits(Side::left).empty();
    }

    ScaledHessenberg<T> reduce(Monitor& monitor) {
        const Index n = a_.rows();
        Problem<T> problem{Task::hessenberg, engine_.a_loan().spare(n), {}, a_, scaled(largest_, exponent_),
                           exponent_};
        monitor.begin_stage(1, 1);
        // As are tridiagonal and companion matrices, whose vectors need a repair most often.
        if (is_hessenberg(a_)) {
            problem.load({0, n});
        } else {
            problem.q = engine_.q_loan().spare(n);
            Decomposition<T>(engine_).run_tuned(problem, monitor);
        }
        return {a_, problem.a, problem.q, exponent_, is_sparse_ ? &memory_.sparse : nullptr};
    }

    Engine<T>& engine_;
    Memory& memory_;
    MatrixView<const T> a_;
    Real<T> largest_;
    int exponent_;
    std::span<const Complex<T>> eigenvalues_;
    VectorPlaces<T> vectors_;
    bool is_sparse_ = false;
    std::array<std::optional<Residuals<T>>, 2> measures_;
};

}  // namespace francis
