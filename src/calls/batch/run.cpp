#include "calls/batch/run.hpp"

#include <deque>
#include <exception>

#include "calls/batch/validate.hpp"
#include "calls/batch/worker.hpp"
#include "threads/spin.hpp"

namespace francis {
namespace {

/// How a batch is cut up. Only `uses_lanes` affects the bits, and it does not depend on the count.
struct BatchPlan {
    bool uses_lanes;
    Index grain;         ///< Matrices in a task.
    int members;         ///< Threads that take tasks.
    int solver_threads;  ///< Threads on each matrix.
};

template <class T>
BatchPlan plan_batch(Index n, Index count, const Engine<T>& engine) {
    const BatchTuning& tuning = engine.tuning().batch;
    const kernels::Table<T>& table = kernels_for<T>(engine.instruction_set());
    const bool uses_lanes = engine.options().method == Method::tuned &&
                            n <= tuning.largest_lane_order(table.register_lanes, is_complex<T>);
    const Index grain = round_up(ceil_div(tuning.grain, n * n * n + 32), uses_lanes ? table.lane_count : 1);
    const bool is_large = n >= engine.tuning().threaded_order;
    const int threads = count <= grain && !is_large ? 1 : engine.thread_count();
    if (is_large && count < threads) return {uses_lanes, grain, 1, threads};
    return {uses_lanes, grain, int(std::min(Index{threads}, ceil_div(count, grain))), 1};
}

/// The first exception on any thread ends the run, and reaches the caller.
template <class T>
class BatchRun {
public:
    BatchRun(Engine<T>& engine, const BatchProblem<T>& problem, Monitor& monitor)
        : engine_(engine), problem_(problem), options_(engine.options()), monitor_(monitor) {}

    void run(batch::Status* status) {
        const Index count = problem_.a.count();
        const BatchPlan plan = plan_batch<T>(problem_.order(), count, engine_);
        const Overrides alike{engine_.tuning(), engine_.instruction_set()};
        std::deque<BatchWorker<T>> workers;
        for (int member = 0; member < plan.members; ++member)
            workers.emplace_back(problem_, status, options_for(member, plan), alike, plan.uses_lanes);
        const std::stop_callback pass_on_stop(options_.stop, [this] { halt_.request_stop(); });
        engine_.on_team_of(plan.members, [&](Team& team) {
            team.for_parts({0, count}, plan.grain, [&](Range part, int member) {
                guarded([&] {
                    begun_.fetch_add(part.size(), std::memory_order_relaxed);
                    workers[std::size_t(member)].solve(part);
                    done_.fetch_add(part.size(), std::memory_order_relaxed);
                    if (member != 0 || !options_.progress) return;
                    report_progress(0);
                    if (begun_.load(std::memory_order_relaxed) == count) watch_the_helpers();
                });
            });
        });
        if (failure_) std::rethrow_exception(failure_);
        monitor_.throw_if_stopped();

        Statistics& stats = engine_.stats();
        stats.threads *= plan.solver_threads;
        if (options_.method == Method::tuned) stats.instruction_set = engine_.instruction_set();
        for (const BatchWorker<T>& worker : workers) add_counts(stats, worker.totals());
    }

private:
    Options options_for(int member, const BatchPlan& plan) {
        Options own{.threads = plan.solver_threads > 1 ? options_.threads : 1,
                    .pinning = options_.pinning,
                    .method = options_.method,
                    .max_iterations = options_.max_iterations,
                    .stop = halt_.get_token(),
                    .balance = options_.balance,
                    .left = problem_.left.count() > 0,
                    .right = problem_.right.count() > 0,
                    .condition = !problem_.condition.empty()};
        // A large matrix is too long to wait for.
        if (member == 0 && options_.progress && problem_.order() > default_tuning.path.small_order) {
            own.progress = [this](const Progress& progress) {
                guarded([&] { report_progress(progress.fraction); });
            };
        }
        return own;
    }

    void report_progress(double of_current_matrix) {
        monitor_.report_overall((double(done_.load(std::memory_order_relaxed)) + of_current_matrix) /
                                double(problem_.a.count()));
    }

    /// Only the caller hears from the progress function, and a helper's last matrix may take minutes.
    void watch_the_helpers() const {
        for (Backoff backoff;
             done_.load(std::memory_order_relaxed) < problem_.a.count() && !halt_.stop_requested();
             backoff.wait())
            monitor_.throw_if_stopped();
    }

    template <class Work>
    void guarded(const Work& work) noexcept {
        if (halt_.stop_requested()) return;
        try {
            work();
        } catch (...) {
            if (halt_.request_stop()) failure_ = std::current_exception();
        }
    }

    Engine<T>& engine_;
    const BatchProblem<T>& problem_;
    const Options& options_;
    Monitor& monitor_;
    std::stop_source halt_;
    std::exception_ptr failure_;
    std::atomic<Index> begun_{0};
    std::atomic<Index> done_{0};
};

}  // namespace

template <class T>
batch::Report solve_batch(const BatchProblem<T>& problem, const Options& options,
                          const Overrides& overrides) {
    Engine<T> engine(options, overrides);
    validate(problem, options);
    batch::Report report;
    engine.run(problem.order(), [&](Monitor& monitor) {
        monitor.start_clock();
        monitor.enter(Phase::qr);
        monitor.throw_if_stopped();
        report.status.resize(std::size_t(problem.a.count()), batch::Status::ok);
        if (problem.a.count() > 0 && problem.order() > 0)
            BatchRun<T>(engine, problem, monitor).run(report.status.data());
        report.failures = problem.a.count() - std::ranges::count(report.status, batch::Status::ok);
    });
    report.stats = engine.stats();
    return report;
}

template <class T>
batch::Report batch::schur_into(std::type_identity_t<StackView<const T>> a, const SchurOutput<T>& output,
                                const Options& options) {
    const BatchProblem<T> problem{BatchProblem<T>::Kind::schur, a, output.eigenvalues, output.t, output.q};
    return reporting_memory([&] { return solve_batch(problem, options); });
}

template <class T>
batch::Report batch::eig_into(std::type_identity_t<StackView<const T>> a, const EigOutput<T>& output,
                              const Options& options) {
    using Kind = typename BatchProblem<T>::Kind;
    const bool needs_vectors =
        output.right.count() != 0 || output.left.count() != 0 || !output.condition.empty();
    const BatchProblem<T> problem{.kind = needs_vectors ? Kind::eig : Kind::eigvals,
                                  .a = a,
                                  .eigenvalues = output.eigenvalues,
                                  .right = output.right,
                                  .left = output.left,
                                  .condition = output.condition};
    return reporting_memory([&] { return solve_batch(problem, options); });
}

#define FRANCIS_INSTANTIATE(T)                                                                         \
    template batch::Report solve_batch(const BatchProblem<T>&, const Options&, const Overrides&);      \
    template FRANCIS_API batch::Report batch::schur_into<T>(StackView<const T>, const SchurOutput<T>&, \
                                                            const Options&);                           \
    template FRANCIS_API batch::Report batch::eig_into<T>(StackView<const T>, const EigOutput<T>&,     \
                                                          const Options&);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
