// Balancing by a diagonal similarity d⁻¹ a d of powers of two (Parlett and Reinsch, 1969). It lowers the
// norm, and with it the error in the eigenvalues.
#pragma once

#include <span>
#include <vector>

#include "balance/block_triangular.hpp"
#include "runtime/monitor.hpp"

namespace francis {

template <class T>
class DiagonalScaling {
public:
    /// For matrices up to order n.
    explicit DiagonalScaling(Index n);

    /// Balances each diagonal block of `a`, which has been put in `order`, and returns whether anything
    /// changed. Entry i of d, in the original order, is 2 to the power `exponents[i]`, which can be far out
    /// of the range of T. The Frobenius norm of `a` must be in range, and no entry grows past it.
    bool apply(Panel<T> a, const BlockTriangularOrder& order, std::span<int> exponents,
               const Monitor& monitor);

private:
    /// A row and the column of the same index.
    struct Cross {
        int exponent;
        /// Whether it may gain from a step.
        bool is_due;
        /// Outside these the entries are zero, which keeps the many sweeps over a band matrix cheap.
        Range in_row;
        Range in_column;
    };

    bool balance_block(Panel<T> block, Cross* crosses, const Monitor& monitor);
    void survey(Panel<T> block, Cross* crosses);
    static bool balance_cross(Panel<T> block, Cross* crosses, Index k);
    void scale_above(Panel<T> a, Range block);

    std::vector<Cross> crosses_;
    std::vector<Real<T>> row_squares_;
};

}  // namespace francis
