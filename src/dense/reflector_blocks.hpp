// Applies the reflectors of a QR factorisation a panel at a time, as I - v t vᴴ (Schreiber and Van Loan,
// 1989).
#pragma once

#include "dense/packed_factor.hpp"
#include "dense/stored_reflectors.hpp"
#include "threads/monitor.hpp"

namespace francis {

/// u is the product of the reflectors, from the first.
template <class T>
class ReflectorBlocks {
public:
    /// For up to n rows.
    ReflectorBlocks(Context<T>& context, Index n, Index width);

    /// c = uᴴ c, for the reflectors in `columns` alone, which are no more than a panel.
    void multiply_left_adjoint(const StoredReflectors<T>& u, Range columns, ColumnView<T> c);
    /// c = uᴴ c, c = c u and c = u, for all of them.
    void multiply_left_adjoint(const StoredReflectors<T>& u, ColumnView<T> c, const Monitor& monitor);
    void multiply_right(const StoredReflectors<T>& u, ColumnView<T> c, const Monitor& monitor);
    void form(const StoredReflectors<T>& u, ColumnView<T> c, const Monitor& monitor);

private:
    /// From the panel's first row down. Both are empty if it is the identity.
    struct Panel {
        ColumnView<T> v;
        ColumnView<T> v_t;
    };

    [[nodiscard]] bool are_short(const StoredReflectors<T>& u) const;
    Panel load(const StoredReflectors<T>& u, Range columns);
    ColumnView<T> gram_of(ColumnView<T> v);
    ColumnView<T> triangle_for(ColumnView<T> v, const Real<T>* tau);
    void subtract_projection(ColumnView<T> c, ColumnView<T> left, ColumnView<T> right);
    [[nodiscard]] Range panel_at(Index first, const StoredReflectors<T>& u) const;

    Context<T>& context_;
    Index width_;
    MatrixBuffer<T> v_;
    MatrixBuffer<T> v_t_;
    MatrixBuffer<T> squares_;
    PackedFactor<T> tall_;
    PackedFactor<T> wide_;
};

}  // namespace francis
