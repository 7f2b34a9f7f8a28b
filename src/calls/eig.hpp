// Eigenvalues with their vectors.
#pragma once

#include "calls/eigenvectors.hpp"
#include "paths/problem.hpp"

namespace francis {

template <class T>
class EigCall {
public:
    explicit EigCall(Engine<T>& engine, VectorPlaces<T> lent = {})
        : engine_(engine), vectors_(engine, lent) {}

    Eigenpairs<T> run(MatrixView<const T> a);
    /// The same, with a result that stays in the engine: see `EigenvectorsCall::find`.
    const Eigenpairs<T>& run_in_engine(MatrixView<const T> a);
    /// The same from a decomposition of `a` that is at hand, whose t it overwrites. Null if the balancing in
    /// that has left an eigenvalue without a vector.
    const Eigenpairs<T>* finish(MatrixView<const T> a, const BalancedSchur<T>& schur);

private:
    const Eigenpairs<T>* try_to_solve(const Problem<T>& problem, Monitor& monitor);
    const Eigenpairs<T>* find_pairs(MatrixView<const T> a, const BalancedSchur<T>& schur,
                                    bool is_of_hermitian, Monitor& monitor);

    Engine<T>& engine_;
    EigenvectorsCall<T> vectors_;
};

}  // namespace francis
