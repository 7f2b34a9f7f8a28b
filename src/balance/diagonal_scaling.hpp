// Balancing by a diagonal similarity d⁻¹ a d of powers of two (Parlett and Reinsch, 1969). It lowers the
// norm, and with it the error in the eigenvalues.
#pragma once

#include <span>
#include <vector>

#include "kernels/panel.hpp"
#include "runtime/monitor.hpp"

namespace francis {

template <class T>
class DiagonalScaling {
public:
    /// For matrices up to order n.
    explicit DiagonalScaling(Index n);

    /// Balances each diagonal block of the block triangular `a`. Returns whether anything changed. Entries
    /// beside the blocks can grow, and even overflow.
    bool apply(Panel<T> a, std::span<const Range> blocks, const Monitor& monitor);

    /// Entry k of d.
    [[nodiscard]] Real<T> factor(Index k) const { return factors_[std::size_t(k)]; }

private:
    bool sweep(Panel<T> block, Real<T>* factors, const Monitor& monitor);
    void scale_above(Panel<T> a, Range block) const;

    std::vector<Real<T>> factors_;
    std::vector<Real<T>> row_sums_;
    std::vector<Real<T>> column_sums_;
};

}  // namespace francis
