// One thread's part in a batch.
#pragma once

#include "batch/lane_group.hpp"
#include "drivers/batch.hpp"
#include "drivers/hermitian.hpp"
#include "drivers/order_two.hpp"
#include "drivers/spectrum.hpp"
#include "runtime/dispatch.hpp"

namespace francis {

inline void add_counts(Statistics& totals, const Statistics& more) {
    totals.iterations += more.iterations;
    totals.sweeps += more.sweeps;
    totals.shifts += more.shifts;
    totals.relaxed_deflations += more.relaxed_deflations;
    totals.repaired_vectors += more.repaired_vectors;
}

/// Small real matrices go through the lanes. The others, and those that the lanes give up on, go one by one
/// through a solver that is kept.
template <class T>
class alignas(128) BatchWorker {
public:
    using Kind = typename BatchProblem<T>::Kind;
    using Status = batch::Status;

    BatchWorker(const BatchProblem<T>& problem, Status* status, const Options& options,
                const Overrides& overrides, bool uses_lanes)
        : problem_(problem), status_(status), n_(problem.order()), driver_(options, overrides) {
        if (!uses_lanes) return;
        lanes_.emplace(kernels_for<T>(*overrides.instruction_set), n_, problem.kind != Kind::eigvals,
                       problem.kind != Kind::schur && options.balance,
                       options.max_iterations > 0 ? options.max_iterations : default_iteration_limit(n_));
        if (problem.kind != Kind::eig) return;
        t_and_q_.reserve(n_, 2 * n_);
        balancing_.resize(std::size_t(n_));
    }

    /// Throws only what ends the whole call.
    void solve(Range part) {
        if constexpr (!is_complex<T>) {
            if (lanes_ && n_ == 2 && problem_.kind == Kind::schur) return rotate_each(part);
            for (; lanes_ && !part.empty(); part.begin += lanes_->width()) {
                solve_in_lanes(part.within({part.begin, part.begin + lanes_->width()}));
            }
        }
        for (Index k = part.begin; k < part.end; ++k) solve_alone(k);
    }

    [[nodiscard]] const Statistics& totals() const { return totals_; }

private:
    [[nodiscard]] Eigenvalue<T>* eigenvalues_of(Index k) const {
        return problem_.eigenvalues.data() + k * n_;
    }

    /// At order 2, moving a matrix into a lane and back would cost more than solving it.
    void rotate_each(Range part) {
        for (Index k = part.begin; k < part.end; ++k) {
            const Block2x2<T> m = block_at(problem_.a[k], 0);
            if (is_ordinary(m)) {
                solve_ordinary(m, problem_.t[k], problem_.q[k], eigenvalues_of(k));
            } else {
                solve_alone(k);
            }
        }
    }

    void solve_in_lanes(Range group) {
        lanes_->solve(problem_.a, group);
        for (Index lane = 0; lane < group.size(); ++lane) {
            const Index k = group.begin + lane;
            if (lanes_->is_solved(lane) && deliver_lane(lane, k)) {
                totals_.iterations += lanes_->sweeps(lane);
                totals_.sweeps += lanes_->sweeps(lane);
                totals_.shifts += 2 * lanes_->sweeps(lane);
            } else {
                solve_alone(k);
            }
        }
    }

    /// Returns false if balancing has left an eigenvalue without a vector.
    bool deliver_lane(Index lane, Index k) {
        if (is_hermitian(problem_.a[k])) make_spectrum_real(lanes_->t(lane));
        if (problem_.kind == Kind::eig) return deliver_lane_pairs(lane, k);
        read_eigenvalues<T>(lanes_->t(lane), eigenvalues_of(k));
        if (problem_.kind == Kind::eigvals) return true;
        copy_entries(lanes_->t(lane), problem_.t[k]);
        copy_entries(lanes_->q(lane), problem_.q[k]);
        return true;
    }

    bool deliver_lane_pairs(Index lane, Index k) {
        for (Index i = 0; i < n_; ++i) balancing_[std::size_t(i)] = lanes_->exponent(lane, i);
        const bool is_balanced = std::ranges::any_of(balancing_, [](int exponent) { return exponent != 0; });
        const Panel<T> both = t_and_q_.shaped(n_, 2 * n_);
        const BalancedSchur<T> schur{both.columns({0, n_}), both.columns({n_, 2 * n_}),
                                     std::span(balancing_).first(is_balanced ? balancing_.size() : 0)};
        copy(lanes_->t(lane), schur.t);
        copy(lanes_->q(lane), schur.q);
        const Eigenpairs<T>* pairs = driver_.finish_eig(problem_.a[k], schur);
        if (pairs == nullptr) return false;
        deliver_pairs(*pairs, k);
        add_counts(totals_, driver_.stats());
        return true;
    }

    void deliver_pairs(const Eigenpairs<T>& pairs, Index k) const {
        std::ranges::copy(pairs.eigenvalues, eigenvalues_of(k));
        if (problem_.right.count() > 0) copy_entries(pairs.right, problem_.right[k]);
        if (problem_.left.count() > 0) copy_entries(pairs.left, problem_.left[k]);
        if (!problem_.condition.empty())
            std::ranges::copy(pairs.condition, problem_.condition.data() + k * n_);
    }

    void solve_alone(Index k) {
        if (!std::isfinite(largest_magnitude(problem_.a[k]))) return fail(k, Status::invalid_input);
        try {
            run_driver(k);
        } catch (const NoConvergence&) {
            fail(k, Status::no_convergence);
        } catch (const Overflow&) {
            fail(k, Status::overflow);
        }
        add_counts(totals_, driver_.stats());
    }

    void run_driver(Index k) {
        if (problem_.kind == Kind::eig) return deliver_pairs(driver_.eig_kept(problem_.a[k]), k);
        if (problem_.kind == Kind::eigvals) {
            driver_.eigvals(problem_.a[k]);
        } else {
            copy_entries(problem_.a[k], problem_.t[k]);
            driver_.in_place(Task::schur, problem_.t[k], problem_.q[k]);
        }
        std::ranges::copy(driver_.eigenvalues(), eigenvalues_of(k));
    }

    void fail(Index k, Status status) const {
        const auto spoil = [k]<class U>(StackView<U> stack) {
            if (stack.count() > 0) fill_entries(stack[k], not_a_number<U>());
        };
        status_[k] = status;
        std::fill_n(eigenvalues_of(k), n_, not_a_number<Eigenvalue<T>>());
        if (!problem_.condition.empty())
            std::fill_n(problem_.condition.data() + k * n_, n_, not_a_number<Real<T>>());
        if (status != Status::invalid_input || problem_.t.first().data() != problem_.a.first().data())
            spoil(problem_.t);
        spoil(problem_.q);
        spoil(problem_.right);
        spoil(problem_.left);
    }

    const BatchProblem<T>& problem_;
    Status* status_;
    Index n_;
    Driver<T> driver_;
    std::optional<LaneGroup<T>> lanes_;
    PanelBuffer<T> t_and_q_;
    std::vector<int> balancing_;
    Statistics totals_;
};

}  // namespace francis
