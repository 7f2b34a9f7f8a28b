// The paper's algorithms, for a Householder transformation P. Its experiments compare two ways to apply one.
//
// Indices count from 0 here and from 1 in the paper. As there, the block s..e includes both ends.
#pragma once

#include <algorithm>
#include <array>
#include <limits>
#include <optional>
#include <vector>

#include "base/safe_root.hpp"
#include "reference/householder.hpp"
#include "reference/newton_shift.hpp"
#include "reference/reference.hpp"

namespace francis::reference {

/// The rows i0..i1 and the columns j0..j1.
template <class T>
MatrixView<T> entries_between(MatrixView<T> a, Index i0, Index i1, Index j0, Index j1) {
    return a.block(i0, j0, i1 - i0 + 1, j1 - j0 + 1);
}

/// A safeguard for graded matrices, before the transformation for x, whose first entry belongs to index i. If
/// that entry is tiny, P would swap rows by adding and subtracting them, and lose the smaller. So the
/// largest entry takes its place, by an exact similarity.
template <class T>
void bring_largest_first(std::span<T> x, Index i, MatrixView<T> a, MatrixView<T> q) {
    const auto largest = std::ranges::max_element(x, {}, [](T entry) { return std::abs(entry); });
    const Index j = i + (largest - x.begin());
    // A milder spread does no harm, so an ordinary matrix takes the steps that the paper prints.
    constexpr int pivot_ratio = 256;
    if (std::abs(*largest) <= pivot_ratio * std::abs(x[0])) return;
    std::swap(x[0], *largest);
    for (Index k = 0; k < a.rows(); ++k) std::swap(a(i, k), a(j, k));
    for (Index k = 0; k < a.rows(); ++k) std::swap(a(k, i), a(k, j));
    for (Index k = 0; k < q.rows(); ++k) std::swap(q(k, i), q(k, j));
}

/// Algorithm 2.
template <class T, class P>
void reduce(MatrixView<T> a, MatrixView<T> q, Safeguards safeguards, Monitor& monitor) {
    const Index last = a.rows() - 1;
    for (Index j = 0; j <= last; ++j) {
        for (Index i = 0; i < q.rows(); ++i) q(i, j) = T(i == j ? 1 : 0);
    }
    std::vector<T> x;
    for (Index i = 0; i + 1 < last; ++i) {
        x.clear();
        for (Index k = i + 1; k <= last; ++k) x.push_back(a(k, i));
        if (safeguards == Safeguards::on) bring_largest_first<T>(x, i + 1, a, q);
        const P p(x);
        p.apply_left(entries_between(a, i + 1, last, i, last));
        p.apply_right(entries_between(a, 0, last, i + 1, last));
        if (q.rows() > 0) p.apply_right(entries_between(q, 0, last, i + 1, last));
        for (Index k = i + 2; k <= last; ++k) a(k, i) = 0;
        monitor.report(double(i) / double(last));
    }
}

template <class T, class P>
class Iteration {
public:
    Iteration(MatrixView<T> h, MatrixView<T> q, Safeguards safeguards)
        : h_(h), q_(q), last_(h.rows() - 1), guarded_(safeguards == Safeguards::on) {}

    /// Algorithm 1, lines 2 to 7.
    void run(Monitor& monitor) {
        for (Index e = last_; e >= 0;) {
            const Index s = start_of_irreducible_block(e);
            if (e - s < 2) {
                if ((guarded_ || is_complex<T>)&&e - s == 1) standardise_block(s);
                e = s - 1;
                stalls_ = 0;
                is_relaxed_ = false;
                continue;
            }
            monitor.count_iteration();
            if (!is_relaxed_ && guarded_ && monitor.has_stalled(e - s + 1, stalls_)) {
                is_relaxed_ = true;
                monitor.count_relaxed_deflations(1);
            }
            ++stalls_;
            root_.reset();
            if (guarded_ && takes_newton_shift(stalls_)) root_ = root_near_end(s, e);
            const Index top = guarded_ && stalls_ > exceptional_period ? lowest_start(s, e) : s;
            implicit_double_shift(top, e);
            bulge_chasing(top, e);
            monitor.count_sweep(1);
            monitor.report(1 - double(e * e) / double(last_ * last_));
        }
    }

private:
    using R = Real<T>;
    static constexpr R epsilon = epsilon_of<T>;
    /// As in EISPACK: a block that converges at all has nearly always split by then.
    static constexpr Index exceptional_period = 10;

    Index start_of_irreducible_block(Index e) {
        Index s = e;
        while (s > 0 && !has_converged(s, e)) --s;
        if (s > 0) h_(s, s - 1) = 0;
        return s;
    }

    /// Criterion (1). It cannot fire between two zeros, so the safeguard looks along the subdiagonal when the
    /// diagonal is zero.
    [[nodiscard]] bool has_converged(Index i, Index e) const {
        const R entry = std::abs(h_(i, i - 1));
        R scale = std::abs(h_(i, i)) + std::abs(h_(i - 1, i - 1));
        if (!guarded_) return entry == 0 || entry < epsilon * scale;
        if (scale == 0 || is_relaxed_) {
            if (i > 1) scale += std::abs(h_(i - 1, i - 2));
            if (i < e) scale += std::abs(h_(i + 1, i));
        }
        if (entry <= std::numeric_limits<R>::min() / epsilon) return true;
        return entry <= epsilon * scale && (is_relaxed_ || keeps_eigenvalues(i));
    }

    /// Criterion (1) alone can cost the smaller diagonal entry all its digits. Dropping the entry moves it by
    /// about the product of the two entries off the diagonal, over the gap (Ahues and Tisseur, 1997).
    [[nodiscard]] bool keeps_eigenvalues(Index i) const {
        const R rounding = epsilon * std::min(std::abs(h_(i - 1, i - 1)), std::abs(h_(i, i)));
        const R gap = std::max(std::abs(h_(i - 1, i - 1) - h_(i, i)), rounding);
        const R mean = std::sqrt(std::abs(h_(i - 1, i))) * std::sqrt(std::abs(h_(i, i - 1)));
        return mean <=
               std::sqrt(std::max(rounding, std::numeric_limits<R>::min() / epsilon)) * std::sqrt(gap);
    }

    /// Algorithm 3, lines 1 to 5, as printed.
    [[nodiscard]] std::array<T, 3> first_column(Index s, Index e) const {
        const auto& h = h_;
        const T u = h(e, e) + h(e - 1, e - 1);
        const T v = h(e, e) * h(e - 1, e - 1) - h(e, e - 1) * h(e - 1, e);
        return {h(s, s) * (h(s, s) - u) + h(s, s + 1) * h(s + 1, s) + v,
                h(s + 1, s) * (h(s, s) + h(s + 1, s + 1) - u), h(s + 1, s) * h(s + 2, s + 1)};
    }

    /// The same column for shifts that are the eigenvalues of [a b; c d]. It takes differences before
    /// products, which tight clusters need, and divides by a scale, which tiny blocks need.
    [[nodiscard]] std::array<T, 3> guarded_first_column(Index s, Index e) const {
        const auto& h = h_;
        T a = h(e - 1, e - 1);
        T b = h(e - 1, e);
        T c = h(e, e - 1);
        T d = h(e, e);
        if (stalls_ % exceptional_period == 0) {
            // An exceptional pair, in a new direction from h(e, e) each time.
            const R size = std::abs(c) + std::abs(h(e - 1, e - 2));
            a = d = d + size * R(std::cos(double(stalls_)));
            b = size * R(std::sin(double(stalls_)));
            c = -b;
        } else if (root_) {
            if constexpr (is_complex<T>) return {h(s, s) - T(*root_), h(s + 1, s), 0};
            a = d = R(root_->real());
            b = R(root_->imag());
            c = -b;
        } else if (const auto shift = eigenvalue_near_d(a, b, c, d); shift) {
            // Two distinct shifts stall on a spectrum that is symmetric about them, as matrix (3) has.
            // A complex matrix needs only one, and two would cost a graded one its small eigenvalues.
            if constexpr (is_complex<T>) return {h(s, s) - *shift, h(s + 1, s), 0};
            a = d = *shift;
            b = c = 0;
        }
        const R scale = std::abs(h(s, s) - a) + std::abs(c) + std::abs(h(s + 1, s));
        const T below = h(s + 1, s) / scale;
        return {(h(s, s) - a) / scale * (h(s, s) - d) - b * (c / scale) + h(s, s + 1) * below,
                below * ((h(s, s) - a) + (h(s + 1, s + 1) - d)), below * h(s + 2, s + 1)};
    }

    /// Newton's method starts from the eigenvalue of the last two rows that is nearer to the last entry.
    [[nodiscard]] std::complex<double> root_near_end(Index s, Index e) const {
        using C = std::complex<double>;
        const C half = (C(h_(e - 1, e - 1)) - C(h_(e, e))) / 2.0;
        const C spread = safe_root(half * half + C(h_(e - 1, e)) * C(h_(e, e - 1)));
        const C offset = std::abs(half - spread) < std::abs(half + spread) ? half - spread : half + spread;
        const auto identity = [](Index i, Index j) { return double(i == j); };
        return newton_shift(h_, identity, {s, e + 1}, C(h_(e, e)) + offset);
    }

    /// A bulge can underflow on its way through a graded block. It may start lower down, if what it then
    /// spreads below the subdiagonal entry on its left is negligible (Francis, 1962).
    [[nodiscard]] Index lowest_start(Index s, Index e) const {
        for (Index i = e - 2; i > s; --i) {
            const auto [x, y, z] = guarded_first_column(i, e);
            const R scale =
                std::abs(h_(i, i)) + std::min(std::abs(h_(i - 1, i - 1)), std::abs(h_(i + 1, i + 1)));
            if (std::abs(h_(i, i - 1)) * ((std::abs(y) + std::abs(z)) / std::abs(x)) <= epsilon * scale)
                return i;
        }
        return s;
    }

    /// Algorithm 3.
    void implicit_double_shift(Index s, Index e) {
        std::array<T, 3> x = guarded_ ? guarded_first_column(s, e) : first_column(s, e);
        const bool is_inside = s > 0 && h_(s, s - 1) != T{};
        transform(x, s, s + 2, is_inside ? s - 1 : s, std::min(s + 3, e));
        if (is_inside) h_(s + 1, s - 1) = h_(s + 2, s - 1) = 0;
    }

    /// Algorithm 4. The reflector at step i clears column i - 1, so the row update starts there.
    void bulge_chasing(Index s, Index e) {
        for (Index i = s + 1; i < e; ++i) {
            const Index j1 = std::min(i + 2, e);
            const Index j2 = std::min(i + 3, e);
            std::array<T, 3> x{h_(i, i - 1), h_(i + 1, i - 1), j1 == i + 2 ? h_(i + 2, i - 1) : T{0}};
            transform(x, i, j1, i - 1, j2);
            for (Index k = i + 1; k <= j1; ++k) h_(k, i - 1) = 0;
        }
    }

    /// The similarity with the P for x, on the indices i..j.
    void transform(std::span<T> x, Index i, Index j, Index first_column, Index last_row) {
        if (guarded_) bring_largest_first(x, i, h_, q_);
        const P p(x);
        p.apply_left(entries_between(h_, i, j, first_column, last_));
        p.apply_right(entries_between(h_, 0, last_row, i, j));
        if (q_.rows() > 0) p.apply_right(entries_between(q_, 0, last_, i, j));
    }

    /// If the eigenvalues of [a b; c d] are of type T: the one further from d, less d.
    static std::optional<T> far_offset(T a, T b, T c, T d) {
        const T half = (a - d) / R{2};
        if constexpr (is_complex<T>) {
            const T turned_mean = T{0, 1} * safe_root(b) * safe_root(c);
            const T root = safe_root(half + turned_mean) * safe_root(half - turned_mean);
            return std::abs(half + root) > std::abs(half - root) ? half + root : half - root;
        } else {
            const T mean = std::sqrt(std::abs(b)) * std::sqrt(std::abs(c));
            if ((b < 0) == (c < 0) || mean == 0) return half + std::copysign(std::hypot(half, mean), half);
            if (std::abs(half) < mean) return std::nullopt;
            return half +
                   std::copysign(std::sqrt(std::abs(half) - mean) * std::sqrt(std::abs(half) + mean), half);
        }
    }

    static std::optional<T> eigenvalue_near_d(T a, T b, T c, T d) {
        const auto offset = far_offset(a, b, c, d);
        if (!offset) return std::nullopt;
        return *offset == T{} ? d : d - b / *offset * c;
    }

    /// Makes (x, y) the first basis vector of the block at s.
    void change_basis(Index s, T x, T y) {
        std::array<T, 2> direction{x, y};
        transform(direction, s, s + 1, s, s + 1);
    }

    /// Splits a block with eigenvalues of type T, and gives any other equal diagonal entries.
    void standardise_block(Index s) {
        T& a = h_(s, s);
        T& b = h_(s, s + 1);
        T& c = h_(s + 1, s);
        T& d = h_(s + 1, s + 1);
        if constexpr (!is_complex<T>) {
            if (!far_offset(a, b, c, d) && a != d) {
                const T angle = std::atan2(d - a, b + c) / 2;
                change_basis(s, std::cos(angle), std::sin(angle));
                a = d = (a + d) / 2;
            }
        }
        // Rounding in the step above can make a close pair real.
        if (const auto offset = far_offset(a, b, c, d)) {
            change_basis(s, *offset, c);
            c = 0;
        }
    }

    MatrixView<T> h_;
    MatrixView<T> q_;
    Index last_;
    bool guarded_;
    Index stalls_ = 0;
    /// The shift of the present sweep, if it is to end a stall.
    std::optional<std::complex<double>> root_;
    bool is_relaxed_ = false;
};

}  // namespace francis::reference
