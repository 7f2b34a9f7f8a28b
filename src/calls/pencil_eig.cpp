#include "calls/pencil_eig.hpp"

#include "calls/pencil_polish.hpp"
#include "calls/pencil_repair.hpp"
#include "calls/pencil_spread.hpp"
#include "check/pencil_residuals.hpp"
#include "dense/norms.hpp"
#include "schur_form/diagonal_blocks.hpp"
#include "schur_form/pencil_blocks.hpp"
#include "storage/matrix_storage.hpp"

namespace francis {
namespace {

/// Scales s and t for the substitution, which flushes subnormal numbers. A diagonal block that is that small
/// in both would lose its eigenvalue, so it is raised, by far less than a rounding error in either matrix.
template <class T>
void bring_near_one(const Pencil<T>& p) {
    constexpr int least_bits =
        std::numeric_limits<Real<T>>::min_exponent + std::numeric_limits<Real<T>>::digits;
    const std::array exponents{exponent_to_unit(largest_in(p.a)), exponent_to_unit(largest_in(p.b))};
    const std::array matrices{p.a, p.b};
    for (Range block; block.end < p.a.rows;) {
        block = block_starting_at(p.a, p.a.rows, block.end);
        std::optional<int> bits;
        for (std::size_t k = 0; k < 2; ++k) {
            const Real<T> size = largest_magnitude<T>(matrices[k].block(block, block).view());
            if (size > 0) bits = std::max(bits, std::optional(std::ilogb(size) + exponents[k]));
        }
        if (!bits || *bits >= least_bits) continue;
        for (const ColumnView<T> m : matrices) scale(m.block(block, block).view(), least_bits - *bits);
    }
    for (std::size_t k = 0; k < 2; ++k) scale(matrices[k].view(), exponents[k]);
}

/// The columns of `all` that belong to these blocks.
template <class T>
Matrix<T> columns_of(const Matrix<T>& all, std::span<const SpectralBlock> blocks, Index count) {
    Matrix<T> chosen = MatrixStorage::uninitialised<T>(all.rows(), count);
    T* next = chosen.data();
    for (const SpectralBlock& block : blocks)
        next = std::copy_n(&all(0, block.rows.begin), all.rows() * block.rows.size(), next);
    return chosen;
}

}  // namespace

template <class T>
GeneralisedSpectrum<T> PencilEigCall<T>::values(MatrixView<const T> a, MatrixView<const T> b) {
    GeneralisedSpectrum<T> result;
    engine_.run(a.rows(), [&](Monitor& monitor) {
        const PencilProblem<T> solved = solve(decomposition_.eigenproblem(a, b, false, false), monitor);
        monitor.begin_stage(1, 1);
        if (needs_polish()) polish(solved, monitor);
        result.eigenvalues = choose();
    });
    result.stats = engine_.stats();
    return result;
}

template <class T>
GeneralisedEigenpairs<T> PencilEigCall<T>::pairs(MatrixView<const T> a, MatrixView<const T> b) {
    constexpr double share_before_vectors = 0.9;
    const Options& options = engine_.options();
    GeneralisedEigenpairs<T> result;
    engine_.run(a.rows(), [&](Monitor& monitor) {
        PencilProblem<T> problem = decomposition_.eigenproblem(a, b, options.left || options.condition,
                                                               options.right || options.condition);
        monitor.begin_stage(0, share_before_vectors);
        const PencilProblem<T> solved = solve(problem, monitor);
        monitor.begin_stage(share_before_vectors, 1);
        const bool polishes = needs_polish();
        result = polishes ? choose_among(polish(solved, monitor), problem)
                          : with_vectors(choose(), problem, monitor);
        const bool has_vectors = problem.extent == Extent::whole;
        if (has_vectors && (engine_.stats().balanced || polishes) &&
            !PencilRepair<T>(engine_, problem, result).run(monitor)) {
            // An eigenvalue has moved so far that no vector fits it.
            problem.row_balancing = problem.column_balancing = {};
            engine_.stats().repaired_vectors = 0;
            decomposition_.run(problem, monitor);
            result = with_vectors(choose(), problem, monitor);
        }
        if (options.condition) add_condition_numbers(problem, result, monitor);
        monitor.throw_if_stopped();
    });
    if (!options.left) result.left = {};
    if (!options.right) result.right = {};
    result.stats = engine_.stats();
    return result;
}

/// Returns the problem as it was solved. That has both q and z if they are likely to save a second solve.
template <class T>
PencilProblem<T> PencilEigCall<T>::solve(PencilProblem<T> problem, Monitor& monitor) {
    const Pencil<T>& p = problem.pencil;
    if ((p.q.rows < p.a.rows || p.z.rows < p.a.rows) &&
        may_be_worth_polishing(engine_.context(p.a.rows), problem.source_a, problem.source_b))
        problem = decomposition_.eigenproblem(problem.source_a, problem.source_b, true, true);
    decomposition_.run(problem, monitor);
    return problem;
}

template <class T>
bool PencilEigCall<T>::needs_polish() const {
    return !engine_.stats().singular && is_worth_polishing<T>(decomposition_.eigenvalues());
}

/// Corrects the recorded eigenvalues of a problem that has been solved. Returns every vector of both sides.
template <class T>
GeneralisedEigenpairs<T> PencilEigCall<T>::polish(PencilProblem<T> problem, Monitor& monitor) {
    if (problem.pencil.q.rows == 0 || problem.pencil.z.rows == 0) {
        problem = decomposition_.eigenproblem(problem.source_a, problem.source_b, true, true);
        monitor.begin_stage(1, 1);
        decomposition_.run(problem, monitor);
    }
    GeneralisedEigenpairs<T> all = with_vectors(decomposition_.eigenvalues(), problem, monitor);
    engine_.on_team(problem.pencil.a.rows, [&](Context<T>& context) {
        polish_eigenvalues(context, problem.source_a, problem.source_b, decomposition_.blocks(), all,
                           engine_.template workspace<PencilFormsMemory<T>>());
    });
    monitor.throw_if_stopped();
    decomposition_.eigenvalues() = all.eigenvalues;
    for (SpectralBlock& block : decomposition_.blocks())
        block.eigenvalue = value_for_ordering(all.eigenvalues[std::size_t(block.rows.begin)]);
    return all;
}

/// The selected eigenvalues, with the sides that `problem` wants.
template <class T>
GeneralisedEigenpairs<T> PencilEigCall<T>::choose_among(const GeneralisedEigenpairs<T>& all,
                                                        const PencilProblem<T>& problem) {
    GeneralisedEigenpairs<T> chosen;
    chosen.eigenvalues = choose();
    const Index count = std::ssize(chosen.eigenvalues);
    if (problem.pencil.q.rows > 0) chosen.left = columns_of(all.left, decomposition_.blocks(), count);
    if (problem.pencil.z.rows > 0) chosen.right = columns_of(all.right, decomposition_.blocks(), count);
    return chosen;
}

/// Leaves only the selected blocks in the list, and returns their eigenvalues.
template <class T>
std::vector<GeneralisedEigenvalue<T>> PencilEigCall<T>::choose() {
    std::vector<SpectralBlock>& blocks = decomposition_.blocks();
    blocks.resize(std::size_t(select_first(blocks, engine_.options().select)));
    std::vector<GeneralisedEigenvalue<T>> chosen;
    const auto all = decomposition_.eigenvalues().begin();
    for (const SpectralBlock& block : blocks)
        chosen.insert(chosen.end(), all + block.rows.begin, all + block.rows.end);
    if (has_selection(engine_.options())) engine_.stats().selected = std::ssize(chosen);
    return chosen;
}

/// `eigenvalues` are those of the blocks in the list.
template <class T>
GeneralisedEigenpairs<T> PencilEigCall<T>::with_vectors(std::vector<GeneralisedEigenvalue<T>> eigenvalues,
                                                        const PencilProblem<T>& problem, Monitor& monitor) {
    const Pencil<T>& p = problem.pencil;
    monitor.enter(Phase::eigenvectors);
    GeneralisedEigenpairs<T> pairs;
    pairs.eigenvalues = std::move(eigenvalues);
    const Index count = std::ssize(pairs.eigenvalues);
    if (problem.extent != Extent::whole) return pairs;
    bring_near_one(p);
    const auto used = [&](std::span<int> balancing) {
        return engine_.stats().balanced ? balancing : std::span<int>{};
    };
    if (p.z.rows > 0) {
        monitor.begin_block(p.q.rows > 0 ? 0.5 : 1);
        pairs.right = find_side({p.a, p.z, used(problem.column_balancing), p.b}, Side::right, count, monitor);
    }
    if (p.q.rows > 0) {
        monitor.begin_block(p.z.rows > 0 ? 0.5 : 1);
        // A left vector is divided by the factors, as a similarity divides the rows.
        for (int& exponent : problem.row_balancing) exponent = -exponent;
        pairs.left = find_side({p.a, p.q, used(problem.row_balancing), p.b}, Side::left, count, monitor);
    }
    return pairs;
}

template <class T>
Matrix<Complex<T>> PencilEigCall<T>::find_side(const BalancedSchur<T>& form, Side side, Index count,
                                               Monitor& monitor) {
    const Index n = form.t.rows;
    Matrix<Complex<T>> vectors = MatrixStorage::uninitialised<Complex<T>>(n, count);
    if (count == 0) return vectors;
    engine_.on_team(n, [&](Context<T>& context) {
        const FloatModes modes(FloatModes::flush_subnormals);
        find_eigenvectors(context, engine_.tuning().eigenvectors, form, decomposition_.blocks(), side,
                          {vectors.data(), n, count, n}, engine_.template workspace<EigenvectorMemory<T>>(),
                          monitor);
    });
    return vectors;
}

template <class T>
void PencilEigCall<T>::add_condition_numbers(const PencilProblem<T>& problem, GeneralisedEigenpairs<T>& pairs,
                                             const Monitor& monitor) {
    const Index n = problem.pencil.a.rows;
    if (pairs.eigenvalues.empty()) return;
    engine_.on_team(n, [&](Context<T>& context) {
        auto& memory = engine_.template workspace<PencilResidualMemory<T>>();
        PencilResiduals<T> images(context, problem.source_a, problem.source_b, Side::right, n, memory,
                                  monitor);
        for (const auto& forms : images.forms(pairs.left, pairs.right, monitor))
            pairs.condition.push_back(Real<T>(images.condition_number(forms)));
    });
}

template <class T>
GeneralisedSpectrum<T> PencilSolver<T>::eigvals(Input a, Input b) {
    return reporting_memory([&] { return PencilEigCall<T>(*implementation_).values(a, b); });
}

template <class T>
GeneralisedEigenpairs<T> PencilSolver<T>::eig(Input a, Input b) {
    return reporting_memory([&] { return PencilEigCall<T>(*implementation_).pairs(a, b); });
}

#define FRANCIS_INSTANTIATE(T)                                                          \
    template class PencilEigCall<T>;                                                    \
    template FRANCIS_API GeneralisedSpectrum<T> PencilSolver<T>::eigvals(Input, Input); \
    template FRANCIS_API GeneralisedEigenpairs<T> PencilSolver<T>::eig(Input, Input);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
