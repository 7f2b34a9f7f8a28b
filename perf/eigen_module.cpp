// Eigen's RealSchur, behind a C function.
#include <Eigen/Eigenvalues>

/// Overwrites `a` with t, and returns 0 if Eigen converged.
extern "C" __attribute__((visibility("default"))) int eigen_real_schur(long n, double* a, double* q) {
    // Kept between calls, as LAPACK's workspace is.
    static Eigen::RealSchur<Eigen::MatrixXd> solver;
    Eigen::Map<Eigen::MatrixXd> matrix(a, n, n);
    solver.compute(matrix);
    matrix = solver.matrixT();
    Eigen::Map<Eigen::MatrixXd>(q, n, n) = solver.matrixU();
    return solver.info() == Eigen::Success ? 0 : 1;
}
