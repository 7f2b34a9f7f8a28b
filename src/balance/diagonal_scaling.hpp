// Balancing by a diagonal similarity d⁻¹ a d of powers of two (Parlett and Reinsch, 1969). It lowers the
// norm, and with it the error in the eigenvalues.
#pragma once

#include <span>
#include <vector>

#include "balance/block_triangular.hpp"
#include "balance/chain_balancing.hpp"
#include "threads/monitor.hpp"

namespace francis {

template <class T>
class DiagonalScaling {
public:
    /// For matrices up to order n.
    explicit DiagonalScaling(Index n);

    /// Balances each diagonal block of `a`, which has been put in `order`, and returns whether anything
    /// changed. Entry i of d, in the original order, is 2 to the power `exponents[i]`, which can be far out
    /// of the range of T. The Frobenius norm of `a` must be in range with a bit to spare.
    bool apply(ColumnView<T> a, const BlockTriangularOrder& order, std::span<int> exponents,
               const Monitor& monitor);

    /// The same for an equation or a function, whose errors are multiplied by the spread of d. It leaves the
    /// drift of a chain, which adds little to the norm, and brings the entries beside the blocks down to the
    /// size of those inside.
    void lower_norm(ColumnView<T> a, const BlockTriangularOrder& order, std::span<int> exponents,
                    const Monitor& monitor);

private:
    /// A row and the column of the same index.
    struct Cross {
        int exponent;
        /// Whether it may gain from a step.
        bool is_due;
        /// Outside these the entries are zero, which keeps the many rounds over a band matrix cheap.
        Range in_row;
        Range in_column;
    };

    bool balance_block(ColumnView<T> block, Cross* crosses, const Monitor& monitor);
    bool even_out(ColumnView<T> block, Cross* crosses, const Monitor& monitor);
    void survey(ColumnView<T> block, Cross* crosses);
    static bool balance_cross(ColumnView<T> block, Cross* crosses, Index k);
    void scale_above(ColumnView<T> a, Range block, Real<T> ceiling);
    void read_exponents(const BlockTriangularOrder& order, std::span<int> exponents) const;

    std::vector<Cross> crosses_;
    std::vector<Real<T>> row_squares_;
    ChainBalancing chains_;
};

}  // namespace francis
