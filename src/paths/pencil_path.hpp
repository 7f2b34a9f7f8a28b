// Runs a call on a pair: permute, balance, and take each diagonal block through the phases.
#pragma once

#include "balance/block_triangular.hpp"
#include "balance/pencil_scaling.hpp"
#include "balance/transversal.hpp"
#include "paths/pencil_problem.hpp"
#include "qz/multishift_qz.hpp"
#include "qz/singularity.hpp"
#include "qz/triangularisation.hpp"

namespace francis {

/// Owns the memory of the phases, for pairs up to order n.
template <class T>
class PencilPath {
public:
    PencilPath(Context<T>& context, const QzTuning& tuning, PencilReductionTuning reduction, Index n);

    /// `method` is the tuned one or the reference.
    void run(const PencilProblem<T>& problem, Method method, Monitor& monitor, Statistics& stats);

    /// One phase of the tuned path on a diagonal block: `task` is to reduce or to iterate. It allocates
    /// nothing.
    void run_phase(PencilTask task, const Pencil<T>& p, Range block, Extent extent, Monitor& monitor);

private:
    void load(const PencilProblem<T>& problem, const Monitor& monitor);
    void permute(const Pencil<T>& p, const Monitor& monitor);
    void join_singular_blocks(const Pencil<T>& p, const Monitor& monitor);
    void join_singular_among(const Pencil<T>& p, Range coupled, const Monitor& monitor);
    std::pair<bool, bool> gains_rank(const Pencil<T>& p, Range block, const Monitor& monitor);
    bool has_singular_block(const Pencil<T>& p, Range block, const Monitor& monitor);
    bool balance(const PencilProblem<T>& problem, const Monitor& monitor);
    /// These return whether the block is singular.
    bool solve_block(const Pencil<T>& p, Range block, Extent extent, Monitor& monitor);
    bool solve_by_reference(const Pencil<T>& p, Range block, Monitor& monitor);
    bool run_phases(const Pencil<T>& p, Extent extent, Monitor& monitor);
    bool is_singular(ColumnView<T> a, ColumnView<T> b, const Monitor& monitor);
    Triangularisation<T>& triangularisation();
    void undo_permutations(const Pencil<T>& p);

    Context<T>& context_;
    Transversal row_order_;
    BlockTriangularOrder order_;
    PencilScaling<T> scaling_;
    std::vector<int> row_exponents_;
    std::vector<int> column_exponents_;
    bool is_balanced_ = false;
    /// Made at its first use, since it holds a whole matrix.
    std::optional<Triangularisation<T>> triangularisation_;
    /// Only a pair whose b may be singular needs these.
    std::optional<SingularityTest<T>> singularity_;
    PencilUnits units_;
    QzTuning tuning_;
    PencilReduction<T> reduction_;
    MultishiftQz<T> qz_;
    /// The rest of s and t needs the q and z of a diagonal block, even if the caller does not.
    MatrixBuffer<T> spare_q_;
    MatrixBuffer<T> spare_z_;
    Buffer<Real<T>> row_squares_;
};

}  // namespace francis
