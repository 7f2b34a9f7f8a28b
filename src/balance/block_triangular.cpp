#include "balance/block_triangular.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <utility>

namespace francis {
namespace {

/// The number of a vertex that is in a block. It is too high to lower anything.
constexpr Index closed = std::numeric_limits<Index>::max();

/// A cycle through every index along the subdiagonal: most dense matrices are settled by this in O(n).
template <class Pattern>
bool is_plainly_irreducible(Index n, const Pattern& is_entry) {
    for (Index i = 1; i < n; ++i) {
        if (!is_entry(i, i - 1)) return false;
    }
    return n > 0 && is_entry(0, n - 1);
}

}  // namespace

BlockTriangularOrder::BlockTriangularOrder(Index n) : Permutation(n) {
    vertices_.reserve(std::size_t(n));
    open_.reserve(std::size_t(n));
    blocks_.reserve(std::size_t(n));
}

template <class T>
void BlockTriangularOrder::find(ColumnView<T> a) {
    find_blocks(a.rows, [a](Index i, Index j) { return a(i, j) != T{}; });
}

template <class T>
void BlockTriangularOrder::find(ColumnView<T> a, ColumnView<T> b) {
    find_blocks(a.rows, [a, b](Index i, Index j) { return a(i, j) != T{} || b(i, j) != T{}; });
}

/// Many orders would do. Programs rely on LAPACK's, in which the zero of a blank row and column comes last.
template <class Pattern>
void BlockTriangularOrder::find_blocks(Index n, const Pattern& is_entry) {
    order().clear();
    blocks_.clear();
    if (is_plainly_irreducible(n, is_entry)) return blocks_.push_back({0, n});
    order().resize(std::size_t(n));
    std::iota(order().begin(), order().end(), 0);
    count_entries(n, is_entry);
    const Index end = isolate_rows(n, is_entry);
    const Index begin = isolate_columns(end, is_entry);
    for (Index k = 0; k < begin; ++k) blocks_.push_back({k, k + 1});
    find_components(n, is_entry);
    for (Index k = end; k < n; ++k) blocks_.push_back({k, k + 1});
}

template <class Pattern>
void BlockTriangularOrder::count_entries(Index n, const Pattern& is_entry) {
    vertices_.assign(std::size_t(n), {});
    for (Index j = 0; j < n; ++j) {
        Index in_column = 0;
        for (Index i = 0; i < n; ++i) {
            const Index count = i != j && is_entry(i, j) ? 1 : 0;
            vertex(i).in_row += count;
            in_column += count;
        }
        vertex(j).in_column = in_column;
    }
}

/// Moves each row that has only its diagonal entry left to the bottom, searching upwards (Parlett and
/// Reinsch, 1969). Returns where those rows start.
template <class Pattern>
Index BlockTriangularOrder::isolate_rows(Index n, const Pattern& is_entry) {
    Index end = n;
    for (Index before = -1; std::exchange(before, end) != end;) {
        for (Index k = end - 1; k >= 0; --k) {
            if (vertex(origin_of(k)).in_row > 0) continue;
            const Index j = isolate(k, --end);
            for (Index i = 0; i < n; ++i) vertex(i).in_row -= is_entry(i, j) ? 1 : 0;
        }
    }
    return end;
}

/// The same for the columns before `end`, which move to the left. Returns where they end.
template <class Pattern>
Index BlockTriangularOrder::isolate_columns(Index end, const Pattern& is_entry) {
    Index begin = 0;
    for (Index before = -1; std::exchange(before, begin) != begin;) {
        for (Index k = begin; k < end; ++k) {
            if (vertex(origin_of(k)).in_column > 0) continue;
            const Index i = isolate(k, begin++);
            for (Index j = 0; j < std::ssize(vertices_); ++j) vertex(j).in_column -= is_entry(i, j) ? 1 : 0;
        }
    }
    return begin;
}

/// Exchanges two places of the order, and returns the index that is then final at the second.
Index BlockTriangularOrder::isolate(Index from, Index to) {
    std::swap(order()[std::size_t(from)], order()[std::size_t(to)]);
    vertex(origin_of(to)).number = closed;
    return origin_of(to);
}

/// Tarjan's strongly connected components (1972), without recursion. A nonzero a(i, j) is an edge from j to
/// i, and a component is closed after all that it reaches, which is the order wanted.
template <class Pattern>
void BlockTriangularOrder::find_components(Index n, const Pattern& is_entry) {
    Index discovered = 0;
    const auto discover = [&](Index i, Index parent) {
        ++discovered;
        vertex(i) = {.number = discovered, .lowest = discovered, .parent = parent};
        open_.push_back(i);
        return i;
    };
    for (Index root = 0; root < n; ++root) {
        if (vertex(root).number != 0) continue;
        for (Index j = discover(root, -1); j >= 0;) {
            Vertex& current = vertex(j);
            Index i = current.next_row;
            for (; i < n && (!is_entry(i, j) || vertex(i).number != 0); ++i) {
                if (is_entry(i, j)) current.lowest = std::min(current.lowest, vertex(i).number);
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
void BlockTriangularOrder::split(ColumnView<T> h) {
    order().clear();
    blocks_.clear();
    for (Index begin = 0, end = 1; end <= h.rows; ++end) {
        if (end == h.rows || h(end, end - 1) == T{}) blocks_.push_back({std::exchange(begin, end), end});
    }
}

void BlockTriangularOrder::close_block(Index root) {
    const Index begin = blocks_.empty() ? 0 : blocks_.back().end;
    Index end = begin;
    for (Index i = -1; i != root; open_.pop_back()) {
        i = order()[std::size_t(end++)] = open_.back();
        vertex(i).number = closed;
    }
    std::sort(order().begin() + begin, order().begin() + end);
    blocks_.push_back({begin, end});
}

#define FRANCIS_INSTANTIATE(T)                                              \
    template void BlockTriangularOrder::find(ColumnView<T>);                \
    template void BlockTriangularOrder::find(ColumnView<T>, ColumnView<T>); \
    template void BlockTriangularOrder::split(ColumnView<T>);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
