#include "tests/support/contracts.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "tests/support/families.hpp"

extern "C" void dgeevx_(  // NOLINT(readability-identifier-naming): Fortran's name
    const char* balance, const char* left, const char* right, const char* sense, const int* n, double* a,
    const int* lda, double* wr, double* wi, double* vl, const int* ldvl, double* vr, const int* ldvr,
    int* ilo, int* ihi, double* scale, double* norm, double* rconde, double* rcondv, double* work,
    const int* lwork, int* iwork, int* info, std::size_t, std::size_t, std::size_t, std::size_t);

namespace francis::test {
namespace {

using testing::AssertionFailure;
using testing::AssertionSuccess;
using Wide = long double;
using Complex = std::complex<double>;

template <class T>
Wide norm_of(const Matrix<T>& a) {
    Wide sum = 0;
    for (Index k = 0; k < a.rows() * a.cols(); ++k) sum += Wide{a.data()[k]} * a.data()[k];
    return std::sqrt(sum);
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
        if (opens && (closes || t(j, j) != t(j + 1, j + 1) || !(Wide{t(j, j + 1)} * t(j + 1, j) < 0))) {
            return AssertionFailure() << "the block at " << j << " is not standard";
        }
        const Index other = opens ? j + 1 : j - 1;
        const Wide imag = opens || closes ? Wide(other - j) * std::sqrt(-Wide{t(j, other)} * t(other, j)) : 0;
        const auto value = result.eigenvalues[std::size_t(j)];
        const Wide slack = 4 * std::numeric_limits<T>::epsilon() * std::abs(imag);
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
};

template <class T>
Oracle ask_lapack(const Matrix<T>& a) {
    const int n = int(a.rows());
    const int work_size = 70 * n;
    Matrix<double> copy = converted<double>(a);
    Matrix<double> left(n, n);
    Matrix<double> right(n, n);
    Matrix<double> out(n, 5);
    std::vector<double> work(std::size_t(work_size), 0.0);
    int low = 0;
    int high = 0;
    int info = 0;
    double norm = 0;
    dgeevx_("N", "V", "V", "E", &n, copy.data(), &n, &out(0, 0), &out(0, 1), left.data(), &n, right.data(),
            &n, &low, &high, &out(0, 2), &norm, &out(0, 3), &out(0, 4), work.data(), &work_size, nullptr,
            &info, 1, 1, 1, 1);
    EXPECT_EQ(info, 0);
    const double perturbation =
        (40 + 6 * std::sqrt(n)) * std::numeric_limits<T>::epsilon() * double(norm_of(a));
    Oracle oracle;
    for (Index k = 0; k < n; ++k) {
        oracle.values.emplace_back(out(k, 0), out(k, 1));
        oracle.radii.push_back(2 * perturbation / std::max(out(k, 3), 1e-100));
    }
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

AssertionResult within_radii(const Oracle& oracle, const std::vector<Complex>& x,
                             const std::vector<Complex>& y) {
    for (std::size_t k = 0; k < x.size(); ++k) {
        if (!(std::abs(x[k] - y[k]) <= oracle.radii[k])) {
            return AssertionFailure() << x[k] << " is further than " << oracle.radii[k] << " from " << y[k];
        }
    }
    return AssertionSuccess();
}

}  // namespace

template <class T>
BackwardErrors exact_errors(const Matrix<T>& a, const Matrix<T>& t, const Matrix<T>& q) {
    const Index n = a.rows();
    const Matrix<T> t_rows(view(t).transposed());
    const Matrix<T> q_rows(view(q).transposed());
    const auto dot = [n](const auto* x, const auto* y) {
        Wide sum = 0;
        for (Index k = 0; k < n; ++k) sum += Wide{x[k]} * y[k];
        return sum;
    };
    Wide residual = 0;
    Wide loss = 0;
    std::vector<Wide> t_qt(std::size_t(n), 0);
    for (Index j = 0; j < n; ++j) {
        for (Index i = 0; i < n; ++i) t_qt[std::size_t(i)] = dot(&t_rows(0, i), &q_rows(0, j));
        for (Index i = 0; i < n; ++i) {
            const Wide difference = a(i, j) - dot(&q_rows(0, i), t_qt.data());
            const Wide departure = dot(&q(0, i), &q(0, j)) - (i == j ? 1 : 0);
            residual += difference * difference;
            loss += departure * departure;
        }
    }
    const Wide epsilon = std::numeric_limits<T>::epsilon();
    return {residual == 0 ? 0 : double(std::sqrt(residual) / norm_of(a) / epsilon),
            double(std::sqrt(loss) / epsilon), 40 + 6 * std::sqrt(double(n)), 40 + 3 * double(n)};
}

template <class T>
AssertionResult meets_contracts(const Matrix<T>& a, const Schur<T>& result) {
    if (auto form = has_schur_form(result); !form) return form;
    const BackwardErrors errors = exact_errors(a, result.t, result.q);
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
    template AssertionResult meets_contracts(const Matrix<T>&, const Schur<T>&);                      \
    template AssertionResult agrees_with_lapack(const Matrix<T>&, const std::vector<Eigenvalue<T>>&); \
    template AssertionResult same_spectrum(const Matrix<T>&, const std::vector<Eigenvalue<T>>&,       \
                                           const std::vector<Eigenvalue<T>>&)

FRANCIS_INSTANTIATE(float);
FRANCIS_INSTANTIATE(double);

}  // namespace francis::test
