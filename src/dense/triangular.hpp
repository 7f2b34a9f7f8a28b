// Triangular systems with many right sides, on one thread. Halving them leaves nearly all the work to
// products.
#pragma once

#include "dense/context.hpp"

namespace francis {

template <class T>
struct UpperTriangle {
    ColumnView<T> entries;
    /// Whether its subdiagonal holds 2×2 blocks, as a real Schur form's does. Otherwise that is not read.
    bool has_pairs = false;
    /// Added to the diagonal.
    Real<T> shift = 0;
};

/// b = u⁻¹ b.
template <class T>
void solve_upper(const Context<T>& context, UpperTriangle<T> u, ColumnView<T> b, int member);

/// b = l⁻¹ b, where l has ones on its diagonal, and is read only below it.
template <class T>
void solve_unit_lower(const Context<T>& context, ColumnView<T> l, ColumnView<T> b, int member);

/// Where to halve a Schur form of two blocks or more, without parting a pair.
template <class T>
Index middle_of(ColumnView<T> t, bool has_pairs = !is_complex<T>) {
    // Products are fastest on multiples of this.
    constexpr Index strip = 12;
    const Index middle = t.rows > strip ? std::max(strip, t.rows / 2 / strip * strip) : t.rows / 2;
    if (!has_pairs || t(middle, middle - 1) == T{}) return middle;
    return middle > 1 ? middle - 1 : middle + 1;
}

}  // namespace francis
