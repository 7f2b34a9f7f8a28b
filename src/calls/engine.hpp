// What every call runs on.
#pragma once

#include <memory>
#include <new>
#include <optional>
#include <utility>
#include <vector>

#include "calls/tuning.hpp"
#include "dense/context.hpp"
#include "francis/error.hpp"
#include "francis/solver.hpp"
#include "storage/column_major.hpp"
#include "storage/workspaces.hpp"
#include "threads/monitor.hpp"

namespace francis {

/// What tests and benchmarks may fix that users cannot.
struct Overrides {
    std::optional<Tuning> tuning{};
    std::optional<InstructionSet> instruction_set{};
    /// In place of the count that the options and the machine allow.
    std::optional<int> threads{};
    Watcher* watcher = nullptr;
    double quiet_seconds = usual_quiet_seconds;
};

/// Owns the options, the threads and the memory, which last from call to call. It knows no call: each is a
/// small class that borrows an engine.
template <class T>
class Engine {
public:
    explicit Engine(Options options, const Overrides& overrides = {});
    Engine(const Engine&) = delete;
    Engine& operator=(const Engine&) = delete;
    ~Engine();

    /// Runs `body(monitor)` as one call on a matrix of order n: with new statistics, in the standard
    /// floating-point modes.
    template <class Body>
    void run(Index n, const Body& body) {
        Monitor monitor(options_, stats_, n, overrides_.quiet_seconds);
        const FloatModes modes(FloatModes::standard);
        is_team_unreviewed_ = std::exchange(has_run_, true);
        body(monitor);
        monitor.finish();
    }

    /// The kernels, the team and the scratch memory, for matrices up to order `capacity()`, which is at
    /// least n.
    Context<T>& context(Index n) {
        const bool needs_review = std::exchange(is_team_unreviewed_, false) && n >= threaded_order_;
        if (n > capacity_ || (needs_review && is_team_outdated())) grow(std::max(n, capacity_));
        return *context_;
    }
    [[nodiscard]] Index capacity() const { return capacity_; }
    /// It changes when the context is made anew, and what was built on the old one must then be too.
    [[nodiscard]] int generation() const { return generation_; }

    /// Calls `work(context)`, with the helpers at hand if a matrix of order n is worth them. `work` may call
    /// it again for an order that is no larger.
    template <class Work>
    void on_team(Index n, const Work& work) {
        Context<T>& own = context(n);
        stats_.instruction_set = instruction_set();
        std::optional<Team::Session> session;
        if (n >= threaded_order_ && !own.team.is_in_session())
            record(session.emplace(own.team, manners_for(n)));
        work(own);
    }

    /// Calls `work(team)`, for tasks that bring their own memory.
    template <class Work>
    void on_team_of(int size, const Work& work) {
        Team team(size, overrides_.watcher);
        const Team::Session session(team, manners_of(options_));
        record(session);
        work(team);
    }

    /// For calls that do more work than one matrix of their order takes.
    void use_threads_from(Index n) { threaded_order_ = std::min(threaded_order_, n); }

    /// For a test that counts what the kernels do. It must come before the first call.
    void use_kernels(const kernels::Table<T>& table) { kernels_ = &table; }

    /// The most threads that a call may have now.
    [[nodiscard]] int thread_count() const;

    /// A call's own memory, which is made at its first use and then kept.
    template <class Workspace>
    Workspace& workspace() {
        return workspaces_.get<Workspace>();
    }
    /// Room for the two matrices that nearly every call works on.
    ColumnMajorLoan<T>& a_loan() { return a_loan_; }
    ColumnMajorLoan<T>& q_loan() { return q_loan_; }

    /// Those of the last Schur form.
    std::vector<Eigenvalue<T>>& eigenvalues() { return eigenvalues_; }
    /// For the Schur form t of the matrix times 2 to the power `exponent`. Throws `Overflow`.
    void record_eigenvalues(MatrixView<const T> t, int exponent = 0);

    Statistics& stats() { return stats_; }
    [[nodiscard]] const Options& options() const { return options_; }
    [[nodiscard]] const Overrides& overrides() const { return overrides_; }
    [[nodiscard]] const Tuning& tuning() const {
        return overrides_.tuning ? *overrides_.tuning : default_tuning;
    }
    [[nodiscard]] InstructionSet instruction_set() const { return *overrides_.instruction_set; }

    void want_vectors(bool left, bool right) {
        options_.left = left;
        options_.right = right;
    }

private:
    void grow(Index n);
    [[nodiscard]] int team_size_for(Index n) const;
    /// The affinity mask and the limits may have changed since the call for which the team was made.
    [[nodiscard]] bool is_team_outdated() const;
    [[nodiscard]] Manners manners_for(Index n) const;

    void record(const Team::Session& session) {
        stats_.threads = session.members();
        stats_.pinned = session.pinned();
    }

    std::optional<Team> team_;
    Options options_;
    Overrides overrides_;
    Statistics stats_;
    const kernels::Table<T>* kernels_ = nullptr;
    Index threaded_order_ = tuning().threaded_order;
    int requested_threads_ = 0;
    bool has_run_ = false;
    /// Only a call's first use of the context may replace the team, since nothing is built on it yet.
    bool is_team_unreviewed_ = false;
    int generation_ = 0;
    Index capacity_ = -1;
    std::optional<Context<T>> context_;
    ColumnMajorLoan<T> a_loan_;
    ColumnMajorLoan<T> q_loan_;
    std::vector<Eigenvalue<T>> eigenvalues_;
    Workspaces workspaces_;
};

FRANCIS_EXPORT_COMPLEX_MEMBERS(Solver);

template <class T>
class Solver<T>::Implementation : public Engine<T> {
public:
    using Engine<T>::Engine;
};

/// For the body of a public function. The large buffers throw `OutOfMemory` themselves, and this covers the
/// standard containers.
template <class Call>
auto reporting_memory(const Call& call) {
    try {
        return call();
    } catch (const std::bad_alloc&) {
        throw OutOfMemory("out of memory");
    }
}

}  // namespace francis
