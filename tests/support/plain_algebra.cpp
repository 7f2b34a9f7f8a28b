#include "tests/support/plain_algebra.hpp"

namespace francis::test {

Plain operator*(const Plain& a, const Plain& b) {
    Plain c(a.rows(), b.cols());
    for (Index j = 0; j < b.cols(); ++j) {
        for (Index k = 0; k < a.cols(); ++k) {
            for (Index i = 0; i < a.rows(); ++i) c(i, j) += times(a(i, k), b(k, j));
        }
    }
    return c;
}

Plain operator*(double factor, Plain a) {
    for (Index k = 0; k < a.rows() * a.cols(); ++k) a.data()[k] *= factor;
    return a;
}

Plain operator+(Plain a, const Plain& b) {
    for (Index k = 0; k < a.rows() * a.cols(); ++k) a.data()[k] += b.data()[k];
    return a;
}

Plain operator-(const Plain& a, const Plain& b) {
    return a + -1.0 * b;
}

Plain adjoint_of(const Plain& a) {
    Plain result(a.cols(), a.rows());
    for (Index j = 0; j < a.cols(); ++j) {
        for (Index i = 0; i < a.rows(); ++i) result(j, i) = std::conj(a(i, j));
    }
    return result;
}

Plain identity_matrix(Index n) {
    Plain result(n, n);
    for (Index i = 0; i < n; ++i) result(i, i) = 1;
    return result;
}

Plain whole_numbers(Index rows, Index cols, std::uint64_t seed, bool is_complex) {
    Plain result(rows, cols);
    io::fill_random(view(result), seed);
    for (Index k = 0; k < rows * cols; ++k) {
        std::complex<double>& entry = result.data()[k];
        entry = {std::round(7 * entry.real()), is_complex ? std::round(7 * entry.imag()) : 0};
    }
    return result;
}

double distance(const Plain& found, const Plain& expected) {
    if (found.rows() != expected.rows() || found.cols() != expected.cols()) return std::nan("");
    double difference = 0;
    double norm = 0;
    for (Index k = 0; k < found.rows() * found.cols(); ++k) {
        difference = std::hypot(difference, std::abs(found.data()[k] - expected.data()[k]));
        norm = std::hypot(norm, std::abs(expected.data()[k]));
    }
    return difference == 0 ? 0 : difference / norm;
}

}  // namespace francis::test
