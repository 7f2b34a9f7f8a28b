// The reflectors of a QR factorisation, applied one at a time. For short ones that takes less time than it
// would to prepare a block of them.
#pragma once

#include "base/entries.hpp"
#include "dense/context.hpp"

namespace francis {

/// Reflector j is I - τ[j] v vᴴ, where v is 1 in row j and continues under the diagonal of `vectors`.
template <class T>
struct StoredReflectors {
    ColumnView<T> vectors;
    const Real<T>* tau;
};

/// One of them, from its 1 to its last entry that is not 0, in the leader's band.
template <class T>
class LoadedReflector {
public:
    /// For matrices of up to `order` rows and columns.
    LoadedReflector(const Context<T>& context, const StoredReflectors<T>& u, Index j, Index order)
        : context_(context),
          room_(context.band(0, order, 3)),
          rows_{j, end_of_nonzero_rows(u.vectors.columns({j, j + 1}), j + 1)} {
        const T* const stored = u.vectors.column(j);
        for (Index i = 0; i < rows_.size(); ++i) {
            v()[i] = i == 0 ? T{1} : stored[j + i];
            tau_v()[i] = u.tau[j] * v()[i];
        }
    }

    /// c = h c.
    void apply_from_left(ColumnView<T> c) const {
        const ColumnView<T> part = c.row_band(rows_);
        context_.kernels.adjoint_product(part, tau_v(), weights());
        context_.kernels.subtract_outer_product(part, 1, v(), weights());
    }

    /// c = c h.
    void apply_from_right(ColumnView<T> c) const {
        const ColumnView<T> part = c.columns(rows_);
        std::fill_n(weights(), c.rows, T{0});
        context_.kernels.add_product(part, tau_v(), weights());
        context_.kernels.subtract_outer_product(part, 1, weights(), v());
    }

private:
    [[nodiscard]] T* v() const { return room_.column(0); }
    /// The weights come from τ v, as those of a block come from v t, so a lone reflector rounds alike in
    /// both.
    [[nodiscard]] T* tau_v() const { return room_.column(1); }
    [[nodiscard]] T* weights() const { return room_.column(2); }

    const Context<T>& context_;
    ColumnView<T> room_;
    Range rows_;
};

template <class T>
void reflect_from_left(const Context<T>& context, const StoredReflectors<T>& u, Index j, ColumnView<T> c) {
    if (u.tau[j] != 0 && c.cols > 0)
        LoadedReflector(context, u, j, std::max(c.rows, c.cols)).apply_from_left(c);
}

template <class T>
void reflect_from_right(const Context<T>& context, const StoredReflectors<T>& u, Index j, ColumnView<T> c) {
    if (u.tau[j] != 0 && c.rows > 0)
        LoadedReflector(context, u, j, std::max(c.rows, c.cols)).apply_from_right(c);
}

}  // namespace francis
