// The eigenvalues of a pair, alone or with their vectors.
#pragma once

#include "calls/pencil_decomposition.hpp"
#include "eigenvectors/eigenvectors.hpp"

namespace francis {

template <class T>
class PencilEigCall {
public:
    explicit PencilEigCall(Engine<T>& engine) : engine_(engine), decomposition_(engine) {}

    GeneralisedSpectrum<T> values(MatrixView<const T> a, MatrixView<const T> b);
    GeneralisedEigenpairs<T> pairs(MatrixView<const T> a, MatrixView<const T> b);

private:
    std::vector<GeneralisedEigenvalue<T>> choose();
    PencilProblem<T> solve(PencilProblem<T> problem, Monitor& monitor);
    [[nodiscard]] bool needs_polish() const;
    GeneralisedEigenpairs<T> polish(PencilProblem<T> problem, Monitor& monitor);
    GeneralisedEigenpairs<T> choose_among(const GeneralisedEigenpairs<T>& all,
                                          const PencilProblem<T>& problem);
    GeneralisedEigenpairs<T> with_vectors(std::vector<GeneralisedEigenvalue<T>> eigenvalues,
                                          const PencilProblem<T>& problem, Monitor& monitor);
    Matrix<Complex<T>> find_side(const BalancedSchur<T>& form, Side side, Index count, Monitor& monitor);
    void add_condition_numbers(const PencilProblem<T>& problem, GeneralisedEigenpairs<T>& pairs,
                               const Monitor& monitor);

    Engine<T>& engine_;
    PencilDecomposition<T> decomposition_;
};

}  // namespace francis
