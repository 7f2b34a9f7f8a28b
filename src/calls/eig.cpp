#include "calls/eig.hpp"

#include "calls/decomposition.hpp"
#include "calls/vector_repair.hpp"
#include "schur_form/hermitian.hpp"
#include "validation/arguments.hpp"

namespace francis {

template <class T>
Eigenpairs<T> EigCall<T>::run(MatrixView<const T> a) {
    run_in_engine(a);
    return vectors_.hand_over();
}

template <class T>
const Eigenpairs<T>& EigCall<T>::run_in_engine(MatrixView<const T> a) {
    const Eigenpairs<T>* pairs = nullptr;
    engine_.run(a.rows(), [&](Monitor& monitor) {
        require_square("a", a);
        validate(engine_.options().select, a.rows());
        if (engine_.options().method == Method::paper)
            throw InvalidInput(
                "eigenvectors need standard 2 x 2 blocks, which the paper's method does not give");
        Problem<T> problem = Decomposition<T>(engine_).eigenproblem(Task::schur, a);
        problem.q = engine_.q_loan().spare(a.rows());
        pairs = try_to_solve(problem, monitor);
        if (pairs != nullptr) return;
        problem.balancing = {};
        pairs = try_to_solve(problem, monitor);
    });
    return *pairs;
}

template <class T>
const Eigenpairs<T>* EigCall<T>::finish(MatrixView<const T> a, const BalancedSchur<T>& schur) {
    const Eigenpairs<T>* pairs = nullptr;
    engine_.run(a.rows(), [&](Monitor& monitor) {
        engine_.record_eigenvalues(schur.t.view());
        pairs = find_pairs(a, schur, is_hermitian(a), monitor);
    });
    return pairs;
}

/// Null if balancing has moved an eigenvalue so far that no vector fits it.
template <class T>
const Eigenpairs<T>* EigCall<T>::try_to_solve(const Problem<T>& problem, Monitor& monitor) {
    constexpr double share_before_vectors = 0.85;
    monitor.enter(Phase::balance);
    monitor.begin_stage(0, share_before_vectors);
    engine_.stats().repaired_vectors = 0;
    const bool is_of_hermitian = Decomposition<T>(engine_).run(problem, monitor);
    monitor.begin_stage(share_before_vectors, 1);
    const BalancedSchur<T> schur{problem.a, problem.q,
                                 engine_.stats().balanced ? problem.balancing : std::span<int>{}};
    const Eigenpairs<T>* pairs = find_pairs(problem.source, schur, is_of_hermitian, monitor);
    monitor.throw_if_stopped();
    return pairs;
}

template <class T>
const Eigenpairs<T>* EigCall<T>::find_pairs(MatrixView<const T> a, const BalancedSchur<T>& schur,
                                            bool is_of_hermitian, Monitor& monitor) {
    const Eigenpairs<T>& pairs = vectors_.find(schur, is_of_hermitian, monitor);
    if (schur.balancing.empty()) return &pairs;
    return VectorRepair<T>(engine_, a, pairs.eigenvalues, vectors_.places()).run(monitor) ? &pairs : nullptr;
}

template <class T>
Eigenpairs<T> Solver<T>::eig(MatrixView<const T> a) {
    return reporting_memory([&] { return EigCall<T>(*implementation_).run(a); });
}

#define FRANCIS_INSTANTIATE(T) \
    template class EigCall<T>; \
    template FRANCIS_API Eigenpairs<T> Solver<T>::eig(MatrixView<const T>);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
