#include "functions/noisy_eigenvalues.hpp"

#include <numeric>

#include "dense/norms.hpp"

namespace francis {
namespace {

template <class T>
Dense<T> magnitudes_of(const Algebra<T>& algebra, ColumnView<T> m, const std::vector<Index>& columns) {
    Dense<T> result(m.rows, std::ssize(columns));
    algebra.for_columns(result.cols, [&](Index k) {
        for (Index i = 0; i < m.rows; ++i) result(i, k) = magnitude(m(i, columns[std::size_t(k)]));
    });
    return result;
}

/// |q|ᵀ |a| |q| for some Schur vectors q: the size of the terms that cancelled in each eigenvalue. It is
/// small in the small part of a graded matrix, and zero where the eigenvalue is simply an entry of a.
template <class T>
std::vector<double> cancelled_terms(const Algebra<T>& algebra, ColumnView<T> a, ColumnView<T> q,
                                    const std::vector<Index>& chosen) {
    std::vector<Index> all(std::size_t(a.cols));
    std::iota(all.begin(), all.end(), Index{0});
    const Dense<T> vectors = magnitudes_of(algebra, q, chosen);
    const Dense<T> images = algebra.product(magnitudes_of(algebra, a, all), vectors);
    std::vector<double> sizes(chosen.size());
    for (Index k = 0; k < vectors.cols; ++k) {
        if (axis_of<T>(vectors, k)) continue;
        for (Index i = 0; i < a.rows; ++i)
            sizes[std::size_t(k)] += double(std::real(vectors(i, k))) * std::real(images(i, k));
    }
    return sizes;
}

}  // namespace

template <class T>
void restore_narrow_pairs(ColumnView<T> a, const SchurFactors<T>& factors) {
    const ColumnView<T> t = factors.t;
    const ColumnView<T> q = factors.q;
    for (Index i = 0; i + 1 < t.rows && !is_complex<T>; i = block_starting_at(t, t.rows, i).end) {
        if (t(i + 1, i) != T{} || t(i, i) != t(i + 1, i + 1) || t(i, i + 1) == T{}) continue;
        const std::optional<Index> first = axis_of(q, i);
        const std::optional<Index> second = axis_of(q, i + 1);
        if (!first || !second || block_starting_at(t, t.rows, i + 1).size() > 1) continue;
        const T lower = q(*second, i + 1) * a(*second, *first) * q(*first, i);
        if ((std::real(lower) < 0) != (std::real(t(i, i + 1)) < 0)) t(i + 1, i) = lower;
    }
}

/// The backward error is spread evenly over t, so a block of order k has the part √(k/n) of its 2-norm.
template <class T>
void move_onto_cut(const Workshop<T>& workshop, ColumnView<T> a, const SchurFactors<T>& factors) {
    const ColumnView<T> t = factors.t;
    const double unit = noise_units * workshop.data_epsilon;
    const double norm = frobenius_norm(a);
    std::vector<Index> near;
    for (Index i = 0; i < a.rows; ++i) {
        // That turns −0, which would choose the other branch, into 0.
        if (std::imag(t(i, i)) == 0) t(i, i) = std::real(t(i, i));
        const double distance = std::abs(std::imag(t(i, i)));
        if (std::real(t(i, i)) < 0 && distance > 0 && distance <= unit * norm) near.push_back(i);
    }
    if (near.empty()) return;
    const double most =
        std::max<double>(largest_in(t), norm * std::sqrt(double(near.size()) / double(a.rows)));
    const std::vector<double> sizes = cancelled_terms<T>(workshop.algebra, a, factors.q, near);
    for (std::size_t k = 0; k < near.size(); ++k) {
        T& value = t(near[k], near[k]);
        if (std::abs(std::imag(value)) <= unit * std::min(most, sizes[k])) value = std::real(value);
    }
}

#define FRANCIS_INSTANTIATE(T)                                                 \
    template void restore_narrow_pairs(ColumnView<T>, const SchurFactors<T>&); \
    template void move_onto_cut(const Workshop<T>&, ColumnView<T>, const SchurFactors<T>&);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
