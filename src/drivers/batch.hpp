// The batched calls behind their public face.
#pragma once

#include "drivers/driver.hpp"
#include "francis/batch.hpp"

namespace francis {

/// What is not wanted is empty.
template <class T>
struct BatchProblem {
    enum class Kind { schur, eigvals, eig };

    Kind kind;
    StackView<const T> a;
    std::span<Eigenvalue<T>> eigenvalues;
    StackView<T> t{};
    StackView<T> q{};
    StackView<Eigenvalue<T>> right{};
    StackView<Eigenvalue<T>> left{};
    std::span<Real<T>> condition{};

    [[nodiscard]] Index order() const { return a.first().rows(); }
};

/// Validates the problem, and shares it out among the threads.
template <class T>
batch::Report solve_batch(const BatchProblem<T>& problem, const Options& options, Overrides overrides = {});

}  // namespace francis
