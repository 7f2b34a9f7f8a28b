// The backward errors of a decomposition, in twice the precision of its entries.
#include <cmath>

#include "tests/support/contracts.hpp"
#include "tests/support/wide.hpp"

namespace francis::test {
namespace {

/// A matrix of `WideSum`s. Their parts are in separate columns, so that the compiler vectorises the sums.
template <class T>
class WideMatrix {
public:
    explicit WideMatrix(MatrixView<const T> a)
        : high_(a.rows(), parts * a.cols()), low_(a.rows(), parts * a.cols()) {
        for (Index j = 0; j < a.cols(); ++j) {
            for (Index i = 0; i < a.rows(); ++i) {
                high_(i, parts * j) = std::real(a(i, j));
                if constexpr (is_complex<T>) high_(i, parts * j + 1) = a(i, j).imag();
            }
        }
    }

    /// Adds `factor` times the first `rows` of column k of x to column j.
    void add_multiple(Index j, Index rows, const WideMatrix& x, Index k, T factor) {
        add_part(parts * j, rows, x, parts * k, std::real(factor));
        if constexpr (is_complex<T>) {
            add_part(2 * j, rows, x, 2 * k + 1, -factor.imag());
            add_part(2 * j + 1, rows, x, 2 * k, factor.imag());
            add_part(2 * j + 1, rows, x, 2 * k + 1, factor.real());
        }
    }

    [[nodiscard]] double square_of(Index i, Index j) const {
        double square = 0;
        for (Index k = parts * j; k < parts * (j + 1); ++k) square += std::norm(high_(i, k) + low_(i, k));
        return square;
    }

private:
    static constexpr Index parts = parts_of<T>;

    void add_part(Index j, Index rows, const WideMatrix& x, Index k, double factor) {
        if (factor == 0) return;
        double* const high = &high_(0, j);
        double* const low = &low_(0, j);
        const double* const x_high = &x.high_(0, k);
        const double* const x_low = &x.low_(0, k);
        for (Index i = 0; i < rows; ++i) {
            if constexpr (std::is_same_v<Real<T>, float>) {
                high[i] += x_high[i] * factor;
            } else {
                const DoubleWord product = exact_product(x_high[i], factor);
                const DoubleWord next = exact_sum(high[i], product.high);
                low[i] += next.low + (product.low + x_low[i] * factor);
                high[i] = next.high;
            }
        }
    }

    Matrix<double> high_;
    Matrix<double> low_;
};

}  // namespace

template <class T>
double exact_residual(const Matrix<T>& a, const Matrix<T>& q, const Matrix<T>& t, const Matrix<T>& z) {
    const Index n = a.rows();
    const int exponent = unit_exponent(a);
    const Matrix<T> unit_a = times_power_of_two(a, exponent);
    const Matrix<T> unit_t = times_power_of_two(t, exponent);
    const WideMatrix<T> wide_q(q);
    WideMatrix<T> q_t(Matrix<T>(n, n));
    for (Index j = 0; j < n; ++j) {
        for (Index k = 0; k < n; ++k) q_t.add_multiple(j, n, wide_q, k, unit_t(k, j));
    }
    WideMatrix<T> difference(unit_a);
    double square = 0;
    for (Index j = 0; j < n; ++j) {
        for (Index k = 0; k < n; ++k) difference.add_multiple(j, n, q_t, k, -conjugate(z(j, k)));
        for (Index i = 0; i < n; ++i) square += difference.square_of(i, j);
    }
    return square == 0 ? 0 : std::sqrt(square) / norm_of(unit_a) / epsilon_of<T>;
}

/// I - qᵀ q̄ is Hermitian, so the entries above its diagonal count twice.
template <class T>
double exact_orthogonality(const Matrix<T>& q) {
    const WideMatrix<T> q_transposed(view(q).transposed());
    Matrix<T> identity(q.cols(), q.cols());
    for (Index j = 0; j < q.cols(); ++j) identity(j, j) = 1;
    WideMatrix<T> difference(identity);
    double square = 0;
    for (Index j = 0; j < q.cols(); ++j) {
        for (Index k = 0; k < q.rows(); ++k)
            difference.add_multiple(j, j + 1, q_transposed, k, -conjugate(q(k, j)));
        for (Index i = 0; i <= j; ++i) square += (i < j ? 2 : 1) * difference.square_of(i, j);
    }
    return std::sqrt(square) / epsilon_of<T>;
}

#define FRANCIS_INSTANTIATE(T)                                                                              \
    template double exact_residual(const Matrix<T>&, const Matrix<T>&, const Matrix<T>&, const Matrix<T>&); \
    template double exact_orthogonality(const Matrix<T>&);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis::test
