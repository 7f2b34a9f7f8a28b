#include "tests/support/contracts.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "tests/support/wide.hpp"

extern "C" void zgeevx_(  // NOLINT(readability-identifier-naming): Fortran's name
    const char* balance, const char* left, const char* right, const char* sense, const int* n, void* a,
    const int* lda, void* w, void* vl, const int* ldvl, void* vr, const int* ldvr, int* ilo, int* ihi,
    double* scale, double* norm, double* rconde, double* rcondv, void* work, const int* lwork, double* rwork,
    int* info, std::size_t, std::size_t, std::size_t, std::size_t);

// NOLINTBEGIN(readability-identifier-naming): Fortran's names
extern "C" void sgees_();
extern "C" void dgees_();
extern "C" void cgees_();
extern "C" void zgees_();
extern "C" void zgesvd_();
// NOLINTEND(readability-identifier-naming)

namespace francis::test {
namespace {

using testing::AssertionFailure;
using testing::AssertionSuccess;
using Complex = std::complex<double>;

template <class T>
Matrix<T> transposed(const Matrix<T>& a) {
    return Matrix<T>(view(a).transposed());
}

template <class R>
AssertionResult has_schur_form(const Schur<std::complex<R>>& result) {
    const auto& t = result.t;
    if (std::ssize(result.eigenvalues) != t.rows())
        return AssertionFailure() << "wrong number of eigenvalues";
    for (Index j = 0; j < t.rows(); ++j) {
        if (result.eigenvalues[std::size_t(j)] != t(j, j))
            return AssertionFailure() << "eigenvalue " << j << " is not that of t";
        for (Index i = j + 1; i < t.rows(); ++i) {
            if (t(i, j) != R{0}) return AssertionFailure() << "t(" << i << ", " << j << ") is not zero";
        }
    }
    return AssertionSuccess();
}

/// √|x y|, though x y may be out of range.
double geometric_mean(double x, double y) {
    const int x_half = std::ilogb(x) / 2;
    const int y_half = std::ilogb(y) / 2;
    const DoubleWord product = exact_product(std::scalbn(x, -2 * x_half), std::scalbn(y, -2 * y_half));
    return std::scalbn(sqrt(magnitude(product)).high, x_half + y_half);
}

template <class T>
AssertionResult has_schur_form(const Schur<T>& result) {
    const auto& t = result.t;
    const Index n = t.rows();
    if (std::ssize(result.eigenvalues) != n) return AssertionFailure() << "wrong number of eigenvalues";
    for (Index j = 0; j < n; ++j) {
        for (Index i = j + 2; i < n; ++i) {
            if (t(i, j) != 0) return AssertionFailure() << "t(" << i << ", " << j << ") is not zero";
        }
        const bool opens = j + 1 < n && t(j + 1, j) != 0;
        const bool closes = j > 0 && t(j, j - 1) != 0;
        if (opens && (closes || t(j, j) != t(j + 1, j + 1) ||
                      !(t(j + 1, j) < 0 ? t(j, j + 1) > 0 : t(j, j + 1) < 0))) {
            return AssertionFailure() << "the block at " << j << " is not standard";
        }
        const Index other = opens ? j + 1 : j - 1;
        const double imag =
            opens || closes ? double(other - j) * geometric_mean(t(j, other), t(other, j)) : 0;
        const auto value = result.eigenvalues[std::size_t(j)];
        const double slack = 4 * epsilon_of<T> * std::abs(imag);
        if (value.real() != t(j, j) ||
            std::abs(value.imag() - imag) > slack + std::numeric_limits<T>::denorm_min()) {
            return AssertionFailure() << "eigenvalue " << j << " is not that of t";
        }
    }
    return AssertionSuccess();
}

struct Oracle {
    std::vector<Complex> values;
    /// How far two backward stable solvers may put each apart, to first order.
    std::vector<double> radii;
    Matrix<Complex> matrix;
    /// The largest change to it that the contract allows.
    double perturbation = 0;
};

template <class T>
Oracle ask_lapack(const Matrix<T>& a) {
    const int n = int(a.rows());
    const int work_size = 70 * n;
    auto copy = converted<Complex>(a);
    Matrix<Complex> left(n, n);
    Matrix<Complex> right(n, n);
    Matrix<double> out(n, 5);
    Matrix<Complex> work(work_size, 1);
    const int exponent = unit_exponent(a);
    const double perturbation = std::scalbn(
        (40 + 6 * std::sqrt(n)) * epsilon_of<T> * norm_of(times_power_of_two(a, exponent)), -exponent);
    Oracle oracle{std::vector<Complex>(std::size_t(n)), {}, copy, perturbation};
    int low = 0;
    int high = 0;
    int info = 0;
    double norm = 0;
    zgeevx_("N", "V", "V", "E", &n, copy.data(), &n, oracle.values.data(), left.data(), &n, right.data(), &n,
            &low, &high, &out(0, 0), &norm, &out(0, 1), &out(0, 2), work.data(), &work_size, &out(0, 3),
            &info, 1, 1, 1, 1);
    EXPECT_EQ(info, 0);
    // Some builds give NaN for a condition number. The eigenvalue is then judged by its backward error.
    for (Index k = 0; k < n; ++k) oracle.radii.push_back(2 * perturbation / std::fmax(out(k, 1), 1e-100));
    return oracle;
}

/// The list in the oracle's order. The best conditioned choose first.
template <class T>
std::vector<Complex> paired_with(const Oracle& oracle, const std::vector<std::complex<T>>& list) {
    std::vector<std::size_t> order(list.size());
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(), [&](auto i, auto j) { return oracle.radii[i] < oracle.radii[j]; });
    std::vector<Complex> unpaired(list.begin(), list.end());
    std::vector<Complex> paired(list.size());
    for (const std::size_t k : order) {
        const auto nearest = std::min_element(unpaired.begin(), unpaired.end(), [&](Complex x, Complex y) {
            return std::norm(x - oracle.values[k]) < std::norm(y - oracle.values[k]);
        });
        paired[k] = *nearest;
        unpaired.erase(nearest);
    }
    return paired;
}

template <class... Arguments>
void call_with_two_strings(void (*routine)(), Arguments... arguments) {
    reinterpret_cast<void (*)(Arguments..., std::size_t, std::size_t)>(routine)(arguments..., 1, 1);
}

/// How far `a` is from having this eigenvalue: the least singular value of a - value.
double backward_error_of(Complex value, Matrix<Complex> a) {
    const int n = int(a.rows());
    const int size = 70 * n;
    for (Index i = 0; i < n; ++i) a(i, i) -= value;
    Matrix<Complex> work(size, 1);
    Matrix<double> out(n, 6);
    int info = 0;
    call_with_two_strings(zgesvd_, "N", "N", &n, &n, a.data(), &n, out.data(), nullptr, &n, nullptr, &n,
                          work.data(), &size, &out(0, 1), &info);
    EXPECT_EQ(info, 0);
    return out(n - 1, 0);
}

AssertionResult within_radii(const Oracle& oracle, const std::vector<Complex>& x,
                             const std::vector<Complex>& y) {
    const double largest_trusted_radius = 10 * oracle.perturbation;
    Complex excess = 0;
    for (std::size_t k = 0; k < x.size(); ++k) {
        const double distance = std::abs(x[k] - y[k]);
        if (!(distance <= oracle.radii[k]))
            return AssertionFailure() << x[k] << " is further than " << oracle.radii[k] << " from " << y[k];
        if (distance > largest_trusted_radius && backward_error_of(x[k], oracle.matrix) > oracle.perturbation)
            return AssertionFailure() << x[k] << " is no eigenvalue of any matrix nearby";
        excess += x[k] - oracle.matrix(Index(k), Index(k));
    }
    if (std::abs(excess) <= std::sqrt(double(x.size())) * oracle.perturbation) return AssertionSuccess();
    return AssertionFailure() << "the eigenvalues miss the trace by " << excess;
}

template <class T>
BackwardErrors lapack_errors(const Matrix<T>& a) {
    const int n = int(a.rows());
    const int size = 70 * n;
    Matrix<T> t = a;
    Matrix<T> q(n, n);
    Matrix<T> space(n, 72);
    int count = 0;
    int info = 0;
    if constexpr (is_complex<T>) {
        call_with_two_strings(sizeof(T) == 8 ? cgees_ : zgees_, "V", "N", nullptr, &n, t.data(), &n, &count,
                              &space(0, 70), q.data(), &n, space.data(), &size, &space(0, 71), nullptr,
                              &info);
    } else {
        call_with_two_strings(sizeof(T) == 4 ? sgees_ : dgees_, "V", "N", nullptr, &n, t.data(), &n, &count,
                              &space(0, 70), &space(0, 71), q.data(), &n, space.data(), &size, nullptr,
                              &info);
    }
    return info == 0 ? exact_errors(a, t, q) : BackwardErrors{};
}

/// The columns of `rows` are the rows of the matrix or, for left vectors, their conjugates.
template <bool Left, class T>
AssertionResult are_vectors_of(Matrix<T> rows, const Matrix<Eigenvalue<T>>& vectors,
                               const std::vector<Eigenvalue<T>>& values) {
    const Index n = rows.rows();
    const int exponent = unit_exponent(rows);
    scale(view(rows), exponent);
    const double limit = (40 + 6 * std::sqrt(double(n))) * epsilon_of<T> * norm_of(rows);
    for (Index j = 0; j < vectors.cols(); ++j) {
        if (auto normalised = is_normalised(&vectors(0, j), n); !normalised) return normalised;
        const auto value = scaled(values.at(std::size_t(j)), exponent);
        double square = 0;
        for (Index i = 0; i < n; ++i) {
            WideSum<Eigenvalue<T>> entry;
            entry.add_product(Left ? -conjugate(value) : -value, vectors(i, j));
            square += std::norm(entry.template add_dot<Left>(&rows(0, i), &vectors(0, j), n).rounded());
        }
        if (!(std::sqrt(square) <= limit)) {
            return AssertionFailure() << (Left ? "left" : "right") << " vector " << j << " has "
                                      << std::sqrt(square) / limit << " times the limit";
        }
    }
    return AssertionSuccess();
}

}  // namespace

template <class R>
AssertionResult is_normalised(const std::complex<R>* v, Index n) {
    WideSum<std::complex<R>> square;
    square.add(-1);
    const double excess = square.template add_dot<true>(v, v, n).rounded().real() / 2;
    if (!(std::abs(excess) <= 6 * epsilon_of<R>))
        return AssertionFailure() << "a vector's norm is off by " << excess;
    const auto lead = *std::max_element(v, v + n, [](auto x, auto y) { return std::abs(x) < std::abs(y); });
    if (lead.imag() != 0 || lead.real() <= 0) return AssertionFailure() << "a largest component is " << lead;
    return AssertionSuccess();
}

template AssertionResult is_normalised(const std::complex<float>*, Index);
template AssertionResult is_normalised(const std::complex<double>*, Index);

template <class T>
AssertionResult are_eigenpairs(const Matrix<T>& a, const Eigenpairs<T>& pairs) {
    if (std::max(pairs.left.cols(), pairs.right.cols()) != std::ssize(pairs.eigenvalues))
        return AssertionFailure() << "wrong number of vectors";
    if (auto left = are_vectors_of<true>(a, pairs.left, pairs.eigenvalues); !left) return left;
    return are_vectors_of<false>(transposed(a), pairs.right, pairs.eigenvalues);
}

template <class T>
BackwardErrors exact_errors(const Matrix<T>& a, const Matrix<T>& t, const Matrix<T>& q) {
    const auto n = double(a.rows());
    return {exact_residual(a, q, t, q), exact_orthogonality(q), 40 + 6 * std::sqrt(n), 40 + 3 * n};
}

template <class T>
AssertionResult meets_contracts(const Matrix<T>& a, const Schur<T>& result, Convergence convergence) {
    if (auto form = has_schur_form(result); !form) return form;
    constexpr Index large = 100;
    BackwardErrors errors =
        a.rows() < 2 * large ? exact_errors(a, result.t, result.q) : backward_errors(a, result);
    if (!errors.within_limits() && a.rows() >= large && convergence == Convergence::slow) {
        const BackwardErrors peer = lapack_errors(a);
        errors.residual_limit = std::max(errors.residual_limit, 1.5 * peer.residual);
        errors.orthogonality_limit = std::max(errors.orthogonality_limit, 1.5 * peer.orthogonality);
    }
    if (errors.within_limits()) return AssertionSuccess();
    return AssertionFailure() << "residual " << errors.residual << " of " << errors.residual_limit
                              << ", orthogonality " << errors.orthogonality << " of "
                              << errors.orthogonality_limit;
}

template <class T>
AssertionResult agrees_with_lapack(const Matrix<T>& a, const std::vector<Eigenvalue<T>>& eigenvalues) {
    if (a.rows() == 0) return AssertionResult(eigenvalues.empty());
    const Oracle oracle = ask_lapack(a);
    return within_radii(oracle, paired_with(oracle, eigenvalues), oracle.values);
}

template <class T>
AssertionResult same_spectrum(const Matrix<T>& a, const std::vector<Eigenvalue<T>>& first,
                              const std::vector<Eigenvalue<T>>& second) {
    if (a.rows() == 0) return AssertionResult(first == second);
    const Oracle oracle = ask_lapack(a);
    return within_radii(oracle, paired_with(oracle, first), paired_with(oracle, second));
}

#define FRANCIS_INSTANTIATE(T)                                                                        \
    template BackwardErrors exact_errors(const Matrix<T>&, const Matrix<T>&, const Matrix<T>&);       \
    template AssertionResult meets_contracts(const Matrix<T>&, const Schur<T>&, Convergence);         \
    template AssertionResult agrees_with_lapack(const Matrix<T>&, const std::vector<Eigenvalue<T>>&); \
    template AssertionResult same_spectrum(const Matrix<T>&, const std::vector<Eigenvalue<T>>&,       \
                                           const std::vector<Eigenvalue<T>>&);                        \
    template AssertionResult are_eigenpairs(const Matrix<T>&, const Eigenpairs<T>&);

FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis::test
