// Test matrices, by formula.
#pragma once

#include <string>
#include <vector>

#include "francis/matrix.hpp"
#include "io/random_matrix.hpp"

namespace francis::test {

using io::random_matrix;

struct Family {
    std::string name;
    Matrix<double> (*make)(Index n);
};

/// Structures that take the solver off the path of a random matrix.
const std::vector<Family>& families();

/// The paper's matrix (3).
Matrix<double> coupled_swaps(double coupling);

template <class Entry>
Matrix<double> tabulate(Index n, Entry entry) {
    Matrix<double> a(n, n);
    for (Index j = 0; j < n; ++j) {
        for (Index i = 0; i < n; ++i) a(i, j) = double(entry(i, j));
    }
    return a;
}

template <class To, class From>
Matrix<To> converted(const Matrix<From>& a) {
    Matrix<To> result(a.rows(), a.cols());
    for (Index k = 0; k < a.rows() * a.cols(); ++k) result.data()[k] = To(a.data()[k]);
    return result;
}

}  // namespace francis::test
