#include "reference/qz.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/safe_root.hpp"
#include "reference/newton_shift.hpp"

namespace francis::reference {
namespace {

/// The unitary [c̄ s̄; -s c].
template <class T>
struct PlaneRotation {
    T c = 1;
    T s = 0;

    /// The one that maps (x, y) onto the first axis.
    PlaneRotation(T x, T y) {
        if (y == T{}) return;
        // A power of two. To divide by the modulus itself would put every length just above 1, where it
        // rounds down.
        const Real<T> size = std::ldexp(Real<T>{1}, std::ilogb(std::max(std::abs(x), std::abs(y))));
        const Real<T> length = unbiased_root(square_modulus(x / size) + square_modulus(y / size));
        c = x / size / length;
        s = y / size / length;
    }

    void apply(T& x, T& y) const {
        const T old_x = x;
        x = conjugate(c) * old_x + conjugate(s) * y;
        y = c * y - s * old_x;
    }

    void apply_conjugate(T& x, T& y) const {
        const T old_x = x;
        x = c * old_x + s * y;
        y = conjugate(c) * y - conjugate(s) * old_x;
    }
};

template <class T>
class Equivalence {
public:
    Equivalence(const Pencil<T>& p, Range block) : p_(p), block_(block) {}

    /// Turns rows i and i + 1, from column `first` on, as (x, y) must be to clear y.
    void rotate_rows(Index i, Index first, T x, T y) const {
        const PlaneRotation<T> g(x, y);
        for (const ColumnView<T> m : {p_.a, p_.b}) {
            for (Index j = first; j < m.cols; ++j) g.apply(m(i, j), m(i + 1, j));
        }
        for (Index k = 0; k < p_.q.rows; ++k) g.apply_conjugate(p_.q(k, i), p_.q(k, i + 1));
    }

    /// Clears m(i + 1, j).
    void clear_by_rows(ColumnView<T> m, Index i, Index j, Index first) const {
        rotate_rows(i, first, m(i, j), m(i + 1, j));
        m(i + 1, j) = 0;
    }

    /// Clears m(i, j) with column j + 1.
    void clear_by_columns(ColumnView<T> m, Index i, Index j) const {
        const PlaneRotation<T> g(m(i, j + 1), m(i, j));
        for (const ColumnView<T> each : {p_.a.row_band({0, block_.end}), p_.b.row_band({0, j + 2}), p_.z}) {
            for (Index k = 0; k < each.rows; ++k) g.apply(each(k, j + 1), each(k, j));
        }
        m(i, j) = 0;
    }

    /// Clears a(i + 1, j), and makes b triangular again.
    void clear_in_a(Index i, Index j) const {
        if (p_.a(i + 1, j) == T{}) return;
        clear_by_rows(p_.a, i, j, j);
        clear_by_columns(p_.b, i + 1, i);
    }

private:
    Pencil<T> p_;
    Range block_;
};

template <class T>
class QzIteration {
public:
    using C = std::complex<double>;

    QzIteration(const Pencil<T>& p, Range whole) : h_(p.a), t_(p.b), whole_(whole), rotations_(p, whole) {
        for (Index j = whole.begin; j < whole.end; ++j) {
            for (Index i = whole.begin; i < whole.end; ++i) {
                h_norm_ = std::hypot(h_norm_, std::abs(h_(i, j)));
                t_norm_ = std::hypot(t_norm_, std::abs(t_(i, j)));
            }
        }
    }

    void run(Monitor& monitor) {
        Index stalls = 0;
        for (Index end = whole_.end; end > whole_.begin;) {
            const Range block{start_of_block(end, monitor.has_stalled(end - whole_.begin, stalls)), end};
            monitor.throw_if_stopped();
            if (split_off_infinite(block)) continue;
            if (block.size() <= (is_complex<T> ? 1 : 2)) {
                end = block.begin;
                stalls = 0;
                monitor.report(1 - double(end - whole_.begin) / double(whole_.size()));
                continue;
            }
            monitor.count_iteration();
            monitor.count_sweep(1);
            const C shift = shift_for(block, ++stalls);
            sweep(block, takes_newton_shift(stalls) ? newton_shift(h_, t_, block, shift) : shift);
        }
    }

private:
    /// After a stall an entry is judged against the whole matrix.
    Index start_of_block(Index end, bool has_stalled) {
        for (Index i = end - 1; i > whole_.begin; --i) {
            const Real<T> beside = std::abs(h_(i - 1, i - 1)) + std::abs(h_(i, i));
            if (std::abs(h_(i, i - 1)) > epsilon_of<T> * (has_stalled || beside == 0 ? h_norm_ : beside))
                continue;
            h_(i, i - 1) = 0;
            return i;
        }
        return whole_.begin;
    }

    /// Chases the last zero on the diagonal of t down, and clears the entry of h beside it.
    bool split_off_infinite(Range block) {
        Index zero = block.end - 1;
        while (zero >= block.begin && std::abs(t_(zero, zero)) > epsilon_of<T> * t_norm_) --zero;
        if (zero < block.begin) return false;
        t_(zero, zero) = 0;
        if (block.size() == 1) return false;
        for (Index k = zero; k + 1 < block.end; ++k) {
            rotations_.clear_by_rows(t_, k, k + 1, std::max(k - 1, block.begin));
            if (k > block.begin) rotations_.clear_by_columns(h_, k + 1, k - 1);
        }
        rotations_.clear_by_columns(h_, block.end - 1, block.end - 2);
        return true;
    }

    [[nodiscard]] C over_t(Index i, Index j) const { return C(h_(i, j)) / C(t_(j, j)); }

    /// The eigenvalue of the last 2×2 block that is nearer to its last quotient, or now and then another.
    [[nodiscard]] C shift_for(Range block, Index stalls) const {
        const Index i = block.end - 2;
        const C last = over_t(i + 1, i + 1);
        if (stalls % 10 == 0)
            return last + std::polar(std::abs(over_t(i + 1, i)), double(stalls) * std::numbers::phi);
        const C slope = C(t_(i, i + 1)) / C(t_(i + 1, i + 1));
        const C half_gap = (over_t(i, i) - over_t(i + 1, i) * slope - last) / 2.0;
        const C product = (over_t(i, i + 1) - last * slope) * over_t(i + 1, i);
        const C root = safe_root(half_gap * half_gap + product);
        const C far =
            std::abs(half_gap + root) > std::abs(half_gap - root) ? half_gap + root : half_gap - root;
        return far == 0.0 ? last : last - product / far;
    }

    /// A real pair takes the conjugate of the shift too.
    void sweep(Range block, C shift) {
        const Index top = block.begin;
        const auto rotate_as = [&](Index i, auto x, auto y) {
            const double size = std::max({std::abs(x), std::abs(y), std::numeric_limits<double>::min()});
            rotations_.rotate_rows(i, top, T(x / size), T(y / size));
            rotations_.clear_by_columns(t_, i + 1, i);
        };
        const C gap = over_t(top, top) - shift;
        const C below = over_t(top + 1, top);
        if constexpr (is_complex<T>) {
            rotate_as(top, gap, below);
        } else {
            const C slope = C(t_(top, top + 1)) / C(t_(top + 1, top + 1));
            const double x =
                std::norm(gap) + std::real(below * (over_t(top, top + 1) - over_t(top, top) * slope));
            const double y = std::real(below * (gap + over_t(top + 1, top + 1) - below * slope - shift));
            const double z = std::real(below * over_t(top + 2, top + 1));
            rotate_as(top + 1, y, z);
            rotate_as(top, x, z == 0 ? y : std::hypot(y, z));
        }
        for (Index j = top; j + 2 < block.end; ++j) {
            if (j + 3 < block.end) rotations_.clear_in_a(j + 2, j);
            rotations_.clear_in_a(j + 1, j);
        }
    }

    ColumnView<T> h_;
    ColumnView<T> t_;
    Range whole_;
    Equivalence<T> rotations_;
    Real<T> h_norm_ = 0;
    Real<T> t_norm_ = 0;
};

}  // namespace

template <class T>
void make_b_triangular(const Pencil<T>& p, Range block, const Monitor& monitor) {
    const Equivalence<T> rotations(p, block);
    for (Index j = block.begin; j < block.end; ++j) {
        for (Index i = block.end - 2; i >= j; --i) {
            if (p.b(i + 1, j) != T{}) rotations.clear_by_rows(p.b, i, j, block.begin);
        }
        monitor.throw_if_stopped();
    }
}

template <class T>
void to_hessenberg_triangular(const Pencil<T>& p, Range block, Monitor& monitor) {
    const Equivalence<T> rotations(p, block);
    for (Index j = block.begin; j < block.end; ++j) {
        for (Index i = block.end - 2; i > j; --i) rotations.clear_in_a(i, j);
        monitor.report(double(j + 1 - block.begin) / double(block.size()));
    }
}

template <class T>
void qz(const Pencil<T>& p, Range block, Monitor& monitor) {
    QzIteration<T>(p, block).run(monitor);
}

#define FRANCIS_INSTANTIATE(T)                                                 \
    template void make_b_triangular(const Pencil<T>&, Range, const Monitor&);  \
    template void to_hessenberg_triangular(const Pencil<T>&, Range, Monitor&); \
    template void qz(const Pencil<T>&, Range, Monitor&);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis::reference
