// Permutation balancing: the order of rows and columns that makes a matrix block upper triangular, with
// diagonal blocks as small as they can be. Each block is then a Schur problem of its own.
#pragma once

#include <span>
#include <vector>

#include "balance/permutation.hpp"

namespace francis {

class BlockTriangularOrder : public Permutation {
public:
    /// For matrices up to order n.
    explicit BlockTriangularOrder(Index n);

    /// Finds the order for `a`, in O(n²). Within a block the rows keep their order, and with it any band.
    /// An eigenvalue that LAPACK's balancing isolates takes the place that it has there.
    template <class T>
    void find(ColumnView<T> a);

    /// The same for the entries of a and b together.
    template <class T>
    void find(ColumnView<T> a, ColumnView<T> b);

    /// Keeps the order of the Hessenberg matrix `h`, and ends a block at each zero on its subdiagonal.
    template <class T>
    void split(ColumnView<T> h);

    /// Makes one block of those from `first` to `last`, both included.
    void join(Index first, Index last) {
        blocks_[std::size_t(first)].end = blocks_[std::size_t(last)].end;
        blocks_.erase(blocks_.begin() + first + 1, blocks_.begin() + last + 1);
    }

    /// The diagonal blocks of the permuted matrix, from the top.
    [[nodiscard]] std::span<const Range> blocks() const { return blocks_; }

private:
    struct Vertex {
        Index number = 0;    ///< In order of discovery, from 1.
        Index lowest = 0;    ///< The lowest number in reach that is not yet in a block.
        Index next_row = 0;  ///< Where the scan of its column goes on.
        Index parent = -1;
        /// Its entries off the diagonal, among the indices that are not isolated yet.
        Index in_row = 0;
        Index in_column = 0;
    };

    Vertex& vertex(Index i) { return vertices_[std::size_t(i)]; }
    template <class Pattern>
    void find_blocks(Index n, const Pattern& is_entry);
    template <class Pattern>
    void count_entries(Index n, const Pattern& is_entry);
    template <class Pattern>
    Index isolate_rows(Index n, const Pattern& is_entry);
    template <class Pattern>
    Index isolate_columns(Index end, const Pattern& is_entry);
    Index isolate(Index from, Index to);
    template <class Pattern>
    void find_components(Index n, const Pattern& is_entry);
    void close_block(Index root);

    std::vector<Vertex> vertices_;
    std::vector<Index> open_;
    std::vector<Range> blocks_;
};

}  // namespace francis
