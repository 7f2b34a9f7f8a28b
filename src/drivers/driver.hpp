// The public calls: validate, run a path, and report.
#pragma once

#include <optional>
#include <variant>

#include "drivers/column_major.hpp"
#include "drivers/tuned_path.hpp"
#include "eigenvectors/inverse_iteration.hpp"
#include "eigenvectors/residuals.hpp"
#include "francis/results.hpp"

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
    /// `Task::hessenberg_to_schur` is for a matrix that is known to be Hessenberg.
    std::span<const Eigenvalue<T>> eigvals(MatrixView<const T> a, Task task = Task::schur);

    // In driver_vectors.cpp.
    Eigenpairs<T> eig(MatrixView<const T> a);
    Eigenpairs<T> eigenvectors(MatrixView<const T> t, MatrixView<const T> q);
    /// `eig`, with a result that lasts until the next call and whose memory is used again. It has both sides
    /// if the condition numbers need them.
    const Eigenpairs<T>& eig_kept(MatrixView<const T> a);
    /// The same from a decomposition of `a` that is at hand, whose t it overwrites. Null if the balancing in
    /// that has left an eigenvalue without a vector.
    const Eigenpairs<T>* finish_eig(MatrixView<const T> a, const BalancedSchur<T>& schur);

    // In driver_reorder.cpp.
    Index reorder(MatrixView<T> t, MatrixView<T> q, const std::variant<Selection, Sort>& order);

    [[nodiscard]] std::span<const Eigenvalue<T>> eigenvalues() const { return eigenvalues_; }
    [[nodiscard]] const Statistics& stats() const { return stats_; }

private:
    Hessenberg<T> on_a_copy(Task task, MatrixView<const T> a);
    void solve_in_place(Task task, MatrixView<T> a, MatrixView<T> q, Monitor& monitor);
    void prepare(Index n);
    void run(const Problem<T>& problem, Monitor& monitor);
    TunedPath<T>& tuned_path(Index n);
    Problem<T> eigenproblem(Task task, MatrixView<const T> a);
    /// For the Schur form of the matrix times 2 to the power `exponent`.
    void record_eigenvalues(MatrixView<const T> t, int exponent = 0);
    bool try_eig(const Problem<T>& problem, Monitor& monitor);
    void find_pairs(const BalancedSchur<T>& schur, Monitor& monitor);
    Eigenpairs<T> hand_over_pairs();

    // In driver_repair.cpp.
    bool repair_vectors(MatrixView<const T> a, Monitor& monitor);
    bool list_misfits(MatrixView<const T> a, Real<T> largest, Index rows, double limit);

    template <class Work>
    void on_team(Index n, const Work& work) {
        tuned_path(n).on_team(n, wants_pinning(options_.pinning), stats_, work);
    }

    Options options_;
    Overrides overrides_;
    Statistics stats_;
    Index capacity_ = -1;
    std::optional<TunedPath<T>> tuned_;
    ColumnMajorLoan<T> a_loan_;
    ColumnMajorLoan<T> q_loan_;
    std::vector<Eigenvalue<T>> eigenvalues_;
    std::vector<SpectralBlock> blocks_;
    std::vector<int> balancing_;
    bool is_hermitian_ = false;
    Eigenpairs<T> pairs_;
    EigenvectorMemory<T> vector_memory_;
    ResidualMemory<T> residual_memory_;
    /// The columns of the right vectors, and of the left ones, whose residuals are too large.
    std::array<std::vector<Index>, 2> misfits_;
    InverseIterationMemory<T> repair_memory_;
};

}  // namespace francis
