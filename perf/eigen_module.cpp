// Eigen's RealSchur, behind a C function. The orders in FRANCIS_FIXED_ORDERS get its fixed-size types.
#include <Eigen/Eigenvalues>

namespace {

template <int Order>
bool solve_all(long n, long count, double* a, double* q) {
    using Matrix = Eigen::Matrix<double, Order, Order>;
    // Kept between calls, as LAPACK's workspace is.
    static Eigen::RealSchur<Matrix> solver;
    for (long k = 0; k < count; ++k) {
        double* const own_a = a + k * n * n;
        double* const own_q = q + k * n * n;
        Eigen::Map<Matrix> matrix(own_a, n, n);
        if (solver.compute(matrix).info() != Eigen::Success) return false;
        matrix = solver.matrixT();
        Eigen::Map<Matrix>(own_q, n, n) = solver.matrixU();
    }
    return true;
}

template <int... Orders>
auto solver_for([[maybe_unused]] long n) {
    auto* solver = solve_all<Eigen::Dynamic>;
    ((solver = n == Orders ? solve_all<Orders> : solver), ...);
    return solver;
}

}  // namespace

/// Overwrites each of `count` matrices with its t, and returns 0 if Eigen converged.
extern "C" __attribute__((visibility("default"))) int eigen_real_schur(long n, long count, double* a,
                                                                       double* q) {
    return solver_for<FRANCIS_FIXED_ORDERS>(n)(n, count, a, q) ? 0 : 1;
}
