// The public calls: validate, run a path, and report.
#pragma once

#include <optional>

#include "drivers/column_major.hpp"
#include "drivers/tuned_path.hpp"
#include "francis/schur.hpp"

namespace francis {

/// What tests and benchmarks may fix that users cannot.
struct Overrides {
    std::optional<Tuning> tuning{};
    std::optional<InstructionSet> instruction_set{};
    CriticalPath* meter = nullptr;
};

/// `Solver` behind its public face.
template <class T>
class Driver {
public:
    explicit Driver(Options options, const Overrides& overrides = {});

    Schur<T> schur(MatrixView<const T> a);
    Hessenberg<T> hessenberg(MatrixView<const T> a);
    std::span<const Eigenvalue<T>> in_place(Task task, MatrixView<T> a, MatrixView<T> q);

    [[nodiscard]] const Statistics& stats() const { return stats_; }

private:
    Hessenberg<T> on_a_copy(Task task, MatrixView<const T> a);
    void prepare(Index n);
    void run(const Problem<T>& problem, Monitor& monitor);

    Options options_;
    Overrides overrides_;
    Statistics stats_;
    Index capacity_ = -1;
    std::optional<TunedPath<T>> tuned_;
    ColumnMajorLoan<T> a_loan_;
    ColumnMajorLoan<T> q_loan_;
    std::vector<Eigenvalue<T>> eigenvalues_;
};

}  // namespace francis
