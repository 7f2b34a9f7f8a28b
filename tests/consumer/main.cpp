// A program outside the project: every public call must link, and errors must cross the library's boundary.
#include <francis/francis.hpp>
#include <random>

namespace {

template <class T>
bool works() {
    const francis::Matrix<T> a{{1, 2, 0}, {-2, 1, 3}, {4, 0, 5}};
    auto [t, q, eigenvalues, stats] = francis::schur(a, {.threads = 2});
    const bool whole = francis::backward_errors(a, t, q).within_limits() && eigenvalues.size() == 3;
    francis::reorder(t, q, francis::Sort::real_ascending);
    if (francis::reorder(t, q, francis::Region::outside_unit_circle) != 3 ||
        !francis::backward_errors(a, francis::eig(a, {.left = true})).within_limits() ||
        francis::eigenvectors(t, q).right.cols() != std::ssize(francis::eigvals(a))) {
        return false;
    }
    const francis::StackView<const T> stack(a, 2, 0);
    if (francis::batch::schur(stack).report.failures + francis::batch::eig(stack).report.failures != 0)
        return false;
    t = a;
    francis::schur_in_place(t, q);
    auto [h, p, reduction_stats] = francis::hessenberg(a);
    francis::hessenberg_to_schur(h, p);
    return whole && francis::backward_errors(a, t, q).within_limits() &&
           francis::backward_errors(a, h, p).within_limits();
}

bool solves_a_large_matrix() {
    constexpr francis::Index n = 1000;
    std::minstd_rand random;
    std::vector<double> entries(n * n);
    for (double& entry : entries) entry = double(random()) * 0x1p-31 - 0.5;
    const auto a = francis::row_major(entries.data(), n, n);
    return francis::backward_errors(a, francis::schur(a, {.threads = 2})).within_limits();
}

}  // namespace

int main() {
    try {
        if (!works<float>() || !works<double>() || !works<std::complex<float>>() ||
            !works<std::complex<double>>() || francis::system_info().cores < 1 || !solves_a_large_matrix())
            return 1;
        francis::schur(francis::Matrix<double>(2, 3));
    } catch (const francis::InvalidInput& error) {
        return std::string_view(error.what()) == "a is 2 x 3; it must be square" ? 0 : 1;
    }
    return 1;
}
