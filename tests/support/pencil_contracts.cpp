#include "tests/support/pencil_contracts.hpp"

#include "tests/support/wide.hpp"

extern "C" void zggevx_(  // NOLINT(readability-identifier-naming): Fortran's name
    const char* balance, const char* left, const char* right, const char* sense, const int* n, void* a,
    const int* lda, void* b, const int* ldb, void* alpha, void* beta, void* vl, const int* ldvl, void* vr,
    const int* ldvr, int* ilo, int* ihi, double* left_scale, double* right_scale, double* a_norm,
    double* b_norm, double* rconde, double* rcondv, void* work, const int* lwork, double* rwork, int* iwork,
    int* bwork, int* info, std::size_t, std::size_t, std::size_t, std::size_t);

namespace francis::test {
namespace {

using testing::AssertionFailure;
using testing::AssertionSuccess;
using Number = std::complex<double>;

double pair_residual_limit(Index n) {
    return 1.5 * (40 + 6 * std::sqrt(double(n)));
}

/// An eigenvalue of the pair whose matrices are each brought near 1, as a unit vector.
struct Direction {
    Number alpha;
    Number beta;

    Direction(Number a, Number b, int a_exponent = 0, int b_exponent = 0) {
        const auto bits = [](Number x, int exponent) {
            return x == 0.0 ? -9999 : std::ilogb(std::abs(x / 2.0) + 0x1p-1074) + exponent;
        };
        const int most = std::max(bits(a, a_exponent), bits(b, b_exponent));
        alpha = scaled(a, a_exponent - most);
        beta = scaled(b, b_exponent - most);
    }

    [[nodiscard]] double length() const { return std::hypot(std::abs(alpha), std::abs(beta)); }
    [[nodiscard]] double distance_to(const Direction& other) const {
        return std::abs(alpha * other.beta - beta * other.alpha) / length() / other.length();
    }
};

/// For a real 2×2 block. The determinant of β s - α t is then a rounding error in its terms.
template <class T>
bool has_conjugate_pair(const GeneralisedSchur<T>& form, Index j) {
    const auto first = form.eigenvalues[std::size_t(j)];
    const auto second = form.eigenvalues[std::size_t(j + 1)];
    if (form.t(j, j + 1) != T{} || !(first.alpha.imag() > 0) || second.alpha != std::conj(first.alpha) ||
        second.beta != first.beta)
        return false;
    const Matrix<T> s(view(form.s).block(j, j, 2, 2));
    const Matrix<T> t(view(form.t).block(j, j, 2, 2));
    // Subnormal numbers are too coarse for the test.
    if (std::min({first.beta, std::abs(first.alpha)}) < std::numeric_limits<Real<T>>::min()) return true;
    const Direction value(first.alpha, first.beta, unit_exponent(s), unit_exponent(t));
    const auto entry = [&](Index i, Index k) {
        return value.beta * scaled(Number(s(i, k)), unit_exponent(s)) -
               value.alpha * scaled(Number(t(i, k)), unit_exponent(t));
    };
    return std::abs(entry(0, 0) * entry(1, 1) - entry(0, 1) * entry(1, 0)) <=
           64 * epsilon_of<T> * value.length() * value.length();
}

template <class T>
AssertionResult has_generalised_form(const GeneralisedSchur<T>& form) {
    const Index n = form.s.rows();
    if (std::ssize(form.eigenvalues) != n) return AssertionFailure() << "wrong number of eigenvalues";
    for (Index j = 0; j < n; ++j) {
        const bool closes = j > 0 && form.s(j, j - 1) != T{};
        const bool opens = !is_complex<T> && !closes && j + 1 < n && form.s(j + 1, j) != T{};
        for (Index i = j + 1; i < n; ++i) {
            if (form.t(i, j) != T{} || (form.s(i, j) != T{} && !(opens && i == j + 1)))
                return AssertionFailure() << "(" << i << ", " << j << ") is not zero";
        }
        if (std::imag(form.t(j, j)) != 0 || std::signbit(std::real(form.t(j, j))))
            return AssertionFailure() << "t has " << form.t(j, j) << " on its diagonal";
        const GeneralisedEigenvalue<T> own{form.s(j, j), std::real(form.t(j, j))};
        if (opens ? !has_conjugate_pair(form, j) : !closes && form.eigenvalues[std::size_t(j)] != own)
            return AssertionFailure() << "eigenvalue " << j << " is not that of the form";
    }
    return AssertionSuccess();
}

/// The columns of `rows` are the rows of the matrices or, for left vectors, their conjugates.
template <bool Left, class T>
AssertionResult are_vectors_of_pair(Pair<T> rows, const Matrix<Eigenvalue<T>>& vectors,
                                    const std::vector<GeneralisedEigenvalue<T>>& values) {
    const Index n = rows.a.rows();
    const int a_exponent = unit_exponent(rows.a);
    const int b_exponent = unit_exponent(rows.b);
    rows = {times_power_of_two(rows.a, a_exponent), times_power_of_two(rows.b, b_exponent)};
    const double a_norm = norm_of(rows.a);
    const double b_norm = norm_of(rows.b);
    for (Index j = 0; j < vectors.cols(); ++j) {
        if (auto normalised = is_normalised(&vectors(0, j), n); !normalised) return normalised;
        const Direction value(values.at(std::size_t(j)).alpha, values.at(std::size_t(j)).beta, a_exponent,
                              b_exponent);
        const auto image = [&](const Matrix<T>& m, Index i) {
            return WideSum<Eigenvalue<T>>().template add_dot<Left>(&m(0, i), &vectors(0, j), n).rounded();
        };
        double square = 0;
        for (Index i = 0; i < n; ++i)
            square += std::norm(value.beta * image(rows.a, i) -
                                (Left ? std::conj(value.alpha) : value.alpha) * image(rows.b, i));
        const double limit = pair_residual_limit(n) * epsilon_of<T> *
                             (std::abs(value.beta) * a_norm + std::abs(value.alpha) * b_norm);
        if (!(std::sqrt(square) <= limit))
            return AssertionFailure() << (Left ? "left" : "right") << " vector " << j << " has "
                                      << std::sqrt(square) / limit << " times the limit";
    }
    return AssertionSuccess();
}

auto nearest_to(const Direction& value, const std::vector<Direction>& list) {
    return std::min_element(list.begin(), list.end(), [&](const Direction& x, const Direction& y) {
        return x.distance_to(value) < y.distance_to(value);
    });
}

struct Estimate {
    Direction value;
    double reciprocal_condition;
};

/// The best conditioned come first.
std::vector<Estimate> ask_lapack_for_pair(Matrix<Number> a, Matrix<Number> b) {
    const int n = int(a.rows());
    const int work_size = 2 * n * n + 70 * n;
    Matrix<Number> values(n, 2);
    Matrix<Number> left(n, n);
    Matrix<Number> right(n, n);
    Matrix<Number> work(work_size, 1);
    Matrix<double> out(n, 12);
    std::vector<int> integers(std::size_t(2 * n + 4));
    int info = 0;
    zggevx_("N", "V", "V", "E", &n, a.data(), &n, b.data(), &n, &values(0, 0), &values(0, 1), left.data(), &n,
            right.data(), &n, integers.data(), &integers[1], &out(0, 1), &out(0, 2), &out(0, 3), &out(0, 4),
            &out(0, 0), &out(0, 5), work.data(), &work_size, &out(0, 6), &integers[2],
            &integers[std::size_t(n) + 4], &info, 1, 1, 1, 1);
    EXPECT_EQ(info, 0);
    std::vector<Estimate> estimates;
    estimates.reserve(std::size_t(n));
    for (Index k = 0; k < n; ++k)
        estimates.push_back({{values(k, 0), values(k, 1)}, std::max(out(k, 0), 0.0)});
    std::sort(estimates.begin(), estimates.end(), [](const Estimate& x, const Estimate& y) {
        return x.reciprocal_condition > y.reciprocal_condition;
    });
    return estimates;
}

}  // namespace

template <class T>
AssertionResult meets_contracts(const Pair<T>& pair, const GeneralisedSchur<T>& result) {
    if (auto form = has_generalised_form(result); !form) return form;
    const Index n = pair.a.rows();
    const PencilErrors errors = n >= 200 ? backward_errors(pair.a, pair.b, result)
                                         : PencilErrors{exact_residual(pair.a, result.q, result.s, result.z),
                                                        exact_residual(pair.b, result.q, result.t, result.z),
                                                        exact_orthogonality(result.q),
                                                        exact_orthogonality(result.z),
                                                        pair_residual_limit(n),
                                                        1.5 * (40 + 3 * double(n))};
    if (errors.within_limits()) return AssertionSuccess();
    return AssertionFailure() << "residuals " << errors.residual_a << " and " << errors.residual_b << " of "
                              << errors.residual_limit << ", orthogonality " << errors.orthogonality_q
                              << " and " << errors.orthogonality_z << " of " << errors.orthogonality_limit;
}

template <class T>
AssertionResult are_eigenpairs(const Pair<T>& pair, const GeneralisedEigenpairs<T>& pairs) {
    if (std::max(pairs.left.cols(), pairs.right.cols()) != std::ssize(pairs.eigenvalues))
        return AssertionFailure() << "wrong number of vectors";
    if (auto left = are_vectors_of_pair<true>(pair, pairs.left, pairs.eigenvalues); !left) return left;
    return are_vectors_of_pair<false, T>(
        {Matrix<T>(view(pair.a).transposed()), Matrix<T>(view(pair.b).transposed())}, pairs.right,
        pairs.eigenvalues);
}

template <class T>
AssertionResult agrees_with_lapack(const Pair<T>& pair,
                                   const std::vector<GeneralisedEigenvalue<T>>& eigenvalues) {
    if (std::ssize(eigenvalues) != pair.a.rows()) return AssertionFailure() << "wrong number of eigenvalues";
    if (eigenvalues.empty()) return AssertionSuccess();
    const int a_exponent = unit_exponent(pair.a);
    const int b_exponent = unit_exponent(pair.b);
    const Matrix<Number> a = times_power_of_two(converted<Number>(pair.a), a_exponent);
    const Matrix<Number> b = times_power_of_two(converted<Number>(pair.b), b_exponent);
    const double perturbation =
        2 * pair_residual_limit(a.rows()) * epsilon_of<T> * std::hypot(norm_of(a), norm_of(b));
    std::vector<Direction> unpaired;
    unpaired.reserve(eigenvalues.size());
    for (const auto& [alpha, beta] : eigenvalues) unpaired.emplace_back(alpha, beta, a_exponent, b_exponent);
    for (const Estimate& theirs : ask_lapack_for_pair(a, b)) {
        const auto nearest = nearest_to(theirs.value, unpaired);
        if (nearest->distance_to(theirs.value) * theirs.reciprocal_condition > perturbation)
            return AssertionFailure()
                   << "nothing is near " << theirs.value.alpha << " / " << theirs.value.beta;
        unpaired.erase(nearest);
    }
    return AssertionSuccess();
}

#define FRANCIS_INSTANTIATE(T)                                                                \
    template AssertionResult meets_contracts(const Pair<T>&, const GeneralisedSchur<T>&);     \
    template AssertionResult are_eigenpairs(const Pair<T>&, const GeneralisedEigenpairs<T>&); \
    template AssertionResult agrees_with_lapack(const Pair<T>&, const std::vector<GeneralisedEigenvalue<T>>&);

FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis::test
