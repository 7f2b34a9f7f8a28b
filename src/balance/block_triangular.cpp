#include "balance/block_triangular.hpp"

#include <algorithm>
#include <limits>
#include <utility>

namespace francis {
namespace {

/// The number of a vertex that is in a block. It is too high to lower anything.
constexpr Index closed = std::numeric_limits<Index>::max();

/// A cycle through every index along the subdiagonal: most dense matrices are settled by this in O(n).
template <class T>
bool is_plainly_irreducible(Panel<T> a) {
    for (Index i = 1; i < a.rows; ++i) {
        if (a(i, i - 1) == T{}) return false;
    }
    return a.rows > 0 && a(0, a.cols - 1) != T{};
}

}  // namespace

BlockTriangularOrder::BlockTriangularOrder(Index n) {
    vertices_.reserve(std::size_t(n));
    open_.reserve(std::size_t(n));
    order_.reserve(std::size_t(n));
    blocks_.reserve(std::size_t(n));
}

/// Tarjan's strongly connected components (1972), without recursion. A nonzero a(i, j) is an edge from j to
/// i, and a component is closed after all that it reaches, which is the order wanted.
template <class T>
void BlockTriangularOrder::find(Panel<T> a) {
    const Index n = a.rows;
    order_.clear();
    blocks_.clear();
    if (is_plainly_irreducible(a)) return blocks_.push_back({0, n});
    vertices_.assign(std::size_t(n), {});
    Index discovered = 0;
    const auto discover = [&](Index i, Index parent) {
        ++discovered;
        vertex(i) = {discovered, discovered, 0, parent};
        open_.push_back(i);
        return i;
    };
    for (Index root = 0; root < n; ++root) {
        if (vertex(root).number != 0) continue;
        for (Index j = discover(root, -1); j >= 0;) {
            Vertex& current = vertex(j);
            Index i = current.next_row;
            for (; i < n && (a(i, j) == T{} || vertex(i).number != 0); ++i) {
                if (a(i, j) != T{}) current.lowest = std::min(current.lowest, vertex(i).number);
            }
            current.next_row = i + 1;
            if (i < n) {
                j = discover(i, j);
                continue;
            }
            if (current.lowest == current.number) {
                close_block(j);
            } else {
                vertex(current.parent).lowest = std::min(vertex(current.parent).lowest, current.lowest);
            }
            j = current.parent;
        }
    }
}

template <class T>
void BlockTriangularOrder::split(Panel<T> h) {
    order_.clear();
    blocks_.clear();
    for (Index begin = 0, end = 1; end <= h.rows; ++end) {
        if (end == h.rows || h(end, end - 1) == T{}) blocks_.push_back({std::exchange(begin, end), end});
    }
}

void BlockTriangularOrder::close_block(Index root) {
    const Index begin = std::ssize(order_);
    do {
        order_.push_back(open_.back());
        open_.pop_back();
        vertex(order_.back()).number = closed;
    } while (order_.back() != root);
    std::sort(order_.begin() + begin, order_.end());
    blocks_.push_back({begin, std::ssize(order_)});
}

bool BlockTriangularOrder::is_identity() const {
    return std::is_sorted(order_.begin(), order_.end());
}

template <class T>
void BlockTriangularOrder::apply(Panel<T> a, T* spare) {
    if (is_identity()) return;
    const Index n = a.rows;
    const Index* order = order_.data();
    // Follows each cycle of the column permutation, and permutes the rows as each column moves.
    const auto gather = [&](const T* source, T* destination) {
        for (Index i = 0; i < n; ++i) destination[i] = source[order[i]];
    };
    for (Index start = 0; start < n; ++start) vertex(start).number = 0;
    for (Index start = 0; start < n; ++start) {
        if (vertex(start).number == closed) continue;
        std::copy_n(a.column(start), n, spare);
        for (Index j = start; vertex(j).number != closed; j = order[j]) {
            gather(order[j] == start ? spare : a.column(order[j]), a.column(j));
            vertex(j).number = closed;
        }
    }
}

template <class T>
void BlockTriangularOrder::undo_on_rows(Panel<T> q, T* spare) const {
    for (Index j = 0; j < q.cols; ++j) {
        std::copy_n(q.column(j), q.rows, spare);
        for (Index i = 0; i < q.rows; ++i) q(origin_of(i), j) = spare[i];
    }
}

#define FRANCIS_INSTANTIATE(T)                               \
    template void BlockTriangularOrder::find(Panel<T>);      \
    template void BlockTriangularOrder::split(Panel<T>);     \
    template void BlockTriangularOrder::apply(Panel<T>, T*); \
    template void BlockTriangularOrder::undo_on_rows(Panel<T>, T*) const;
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
