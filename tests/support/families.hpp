// Test matrices, by formula.
#pragma once

#include <cmath>
#include <functional>
#include <random>
#include <string>
#include <vector>

#include "io/random_matrix.hpp"
#include "storage/converted.hpp"

namespace francis::test {

using io::random_matrix;

/// Rounding grows with the number of sweeps, so the contract names a few families with wider limits.
enum class Convergence { usual, slow };

/// What is free in a family besides its order. A test takes the usual values, and the soak draws them, since
/// an iteration can fail on a few members in a hundred.
class Parameters {
public:
    Parameters() = default;
    explicit Parameters(std::minstd_rand& random) : random_(&random) {}

    [[nodiscard]] std::uint64_t seed(std::uint64_t usual) const {
        return random_ != nullptr ? (*random_)() : usual;
    }

    [[nodiscard]] double number(double usual, double least, double most) const {
        return random_ != nullptr ? least + (most - least) * double((*random_)()) * 0x1p-31 : usual;
    }

    /// Each decade is as likely as any other.
    [[nodiscard]] double size(double usual, double least, double most) const {
        return random_ != nullptr ? least * std::pow(most / least, number(0, 0, 1)) : usual;
    }

private:
    std::minstd_rand* random_ = nullptr;
};

/// A formula for a matrix or a pair of any order, with or without parameters.
template <class Result>
class Formula {
public:
    template <std::invocable<Index> Make>
    Formula(Make make) : make_([make](Index n, Parameters /*none*/) { return make(n); }) {}
    template <std::invocable<Index, Parameters> Make>
    Formula(Make make) : make_(make) {}

    Result operator()(Index n, Parameters parameters = {}) const { return make_(n, parameters); }

private:
    std::function<Result(Index, Parameters)> make_;
};

struct Family {
    std::string name;
    Formula<Matrix<double>> make;
    Convergence convergence = Convergence::usual;
};

/// Structures that take the solver off the path of a random matrix.
const std::vector<Family>& families();

/// A random matrix of order n with `block` in the middle of its diagonal, coupled just enough to stay
/// attached.
Matrix<double> embedded(const Matrix<double>& block, Index n, Parameters p = {});

/// Similar to a random matrix, through a diagonal matrix that spans 2^`bits`.
Matrix<double> unbalanced(Index n, int bits);

/// Day's Hamiltonian matrix. Its eigenvalues are the roots of (λ² + p s)² + q² (p s - λ²).
Matrix<double> day_hamiltonian(double p, double q, double s);

/// As it is, transposed, with its indices reversed, or both, for `way` from 0 to 3.
Matrix<double> oriented(const Matrix<double>& a, Index way);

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

/// A real matrix in type T. A complex one is turned by a unitary diagonal similarity and about the origin,
/// which keeps its structure and makes every entry complex.
template <class T>
Matrix<T> twisted(const Matrix<double>& a) {
    if constexpr (is_complex<T>) {
        Matrix<T> result(a.rows(), a.cols());
        for (Index j = 0; j < a.cols(); ++j) {
            for (Index i = 0; i < a.rows(); ++i)
                result(i, j) = T(a(i, j) * std::polar(1.0, double(1 + i * i - j * j)));
        }
        return result;
    } else {
        return converted<T>(a);
    }
}

/// Calls `body(T{})` for each scalar type.
template <class Body>
void for_each_type(const Body& body) {
    body(float{});
    body(double{});
    body(std::complex<float>{});
    body(std::complex<double>{});
}

}  // namespace francis::test
