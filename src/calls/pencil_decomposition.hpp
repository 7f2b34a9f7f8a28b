// The step that the calls on a pair share: one pair through its path.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "calls/engine.hpp"
#include "francis/pencil.hpp"
#include "paths/pencil_path.hpp"
#include "schur_form/ordering.hpp"
#include "validation/overflow.hpp"
#include "validation/pencils.hpp"

namespace francis {

FRANCIS_EXPORT_COMPLEX_MEMBERS(PencilSolver);

template <class T>
class PencilSolver<T>::Implementation : public Engine<T> {
public:
    using Engine<T>::Engine;
};

template <class T>
class PencilDecomposition {
public:
    using Factors = std::array<MatrixView<T>, 4>;

    explicit PencilDecomposition(Engine<T>& engine)
        : engine_(engine), memory_(engine.template workspace<Memory>()) {
        engine.use_threads_from(engine.tuning().qz.template small_order<T>() + 1);
    }

    /// Takes the memory of the reduction and the iteration at order n.
    PencilPath<T>& prepare(Index n);

    /// Checks a pair and prepares for its eigenvalues, on a copy in the engine's memory. That has a q and a z
    /// too if they are wanted.
    PencilProblem<T> eigenproblem(MatrixView<const T> a, MatrixView<const T> b, bool wants_q, bool wants_z);

    /// Also records the eigenvalues.
    void run(const PencilProblem<T>& problem, Monitor& monitor);

    /// The caller's s, t, q and z, by columns. The last two are read only if they `accumulate`.
    Pencil<T> borrow(const Factors& factors, bool accumulate);
    void give_back() const;

    /// Those of the last form, and its blocks for a caller to arrange.
    [[nodiscard]] std::vector<GeneralisedEigenvalue<T>>& eigenvalues() const { return memory_.eigenvalues; }
    [[nodiscard]] std::vector<SpectralBlock>& blocks() const { return memory_.blocks; }

    /// For the form of the pair whose a and b were multiplied by 2 to these powers. Throws `Overflow`.
    void record(const Pencil<T>& form, int a_exponent = 0, int b_exponent = 0);

private:
    struct Memory {
        std::optional<PencilPath<T>> path;
        /// The engine's, when the path was built.
        int generation = 0;
        std::array<ColumnMajorLoan<T>, 4> loans;
        std::vector<int> row_balancing;
        std::vector<int> column_balancing;
        std::vector<GeneralisedEigenvalue<T>> eigenvalues;
        std::vector<SpectralBlock> blocks;
    };

    Engine<T>& engine_;
    Memory& memory_;
};

/// For a form that the caller gets.
template <class T>
void require_no_overflow(const Pencil<T>& form, PencilSizes<T> largest) {
    require_no_overflow<T>(form.a.view(), largest.a);
    require_no_overflow<T>(form.b.view(), largest.b);
}

}  // namespace francis
