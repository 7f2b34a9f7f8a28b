// What the equations and the functions of a matrix return.
#pragma once

#include <optional>
#include <vector>

#include "francis/results.hpp"

namespace francis {

/// Which form of an equation is meant: that of a system in continuous time, or of one in steps.
enum class TimeDomain { continuous, discrete };

/// Of a Sylvester or Lyapunov equation. To first order, the relative error of x is at most `condition` times
/// `residual`. Each is there if the option of its name is set.
template <class T>
struct Solution {
    Matrix<T> x;
    /// The Frobenius norm of what x leaves of the equation, over the sum of its terms' sizes.
    std::optional<double> residual;
    std::optional<double> condition;
    Statistics stats;
};

/// The stabilising solution of a Riccati equation, and the regulator u = −gain · state that it gives.
template <class T>
struct RiccatiSolution {
    Matrix<T> x;
    Matrix<T> gain;
    /// The eigenvalues of the closed loop (a − b gain, e).
    std::vector<Eigenvalue<T>> poles;
    std::optional<double> residual;
    std::optional<double> condition;
    Statistics stats;
};

/// The square root or the logarithm of a.
template <class T>
struct FunctionValue {
    Matrix<T> x;
    /// ‖x² − a‖_F / ‖a‖_F, or ‖exp x − a‖_F / ‖a‖_F, if the option of that name is set.
    std::optional<double> residual;
    Statistics stats;
};

}  // namespace francis
