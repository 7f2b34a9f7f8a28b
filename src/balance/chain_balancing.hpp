// The scaling of a long chain, such as a companion, tridiagonal or cyclic matrix.
//
// Balancing one index at a time stops once each row is within a factor of its column. Along a chain those
// factors multiply, and can leave the eigenvalues without a digit. Max-balancing (Schneider and Schneider,
// 1991) scales all indices at once: across every cut of the matrix's graph, the largest entries in the two
// directions become equal. That makes a cycle normal, and a tridiagonal matrix symmetric in magnitude.
#pragma once

#include <span>
#include <vector>

#include "balance/hidden_symmetry.hpp"
#include "base/column_view.hpp"
#include "threads/monitor.hpp"

namespace francis {

class ChainBalancing {
public:
    /// For matrices up to order n.
    explicit ChainBalancing(Index n);

    /// For an irreducible matrix whose rows and columns are even already: the exponents of d in d⁻¹ a d.
    /// Empty unless it is a chain that would gain.
    template <class T>
    std::span<const int> find(ColumnView<T> a, const Monitor& monitor);

private:
    enum class Shape { tree, one_hub, other };

    /// An entry off the diagonal, as an edge from its column to its row.
    struct Edge {
        int from;
        int to;
        /// The logarithm of its magnitude.
        double bits;
    };

    /// Indices are merged into groups, whose scaling relative to each other is settled. A group goes by one
    /// of its indices, which alone has a valid parent and depth.
    struct Vertex {
        int group;
        /// The group whose edge to this one is at the ceiling, or `none`.
        int parent;
        int depth;
        double exponent;
    };

    /// The bits of the largest entries in a row and in a column.
    struct Peaks {
        double row;
        double column;
    };

    template <class T>
    bool list_entries(ColumnView<T> a);
    template <class T>
    [[nodiscard]] Shape shape_of(ColumnView<T> a);
    template <class T>
    bool symmetrise(ColumnView<T> a, const Monitor& monitor);
    bool max_balance(const Monitor& monitor);
    void measure_depths();
    [[nodiscard]] double lower_ceiling(double ceiling, Edge& reached);
    [[nodiscard]] bool closes_cycle(Edge edge) const;
    void merge_cycle(Edge edge);
    void find_peaks(std::vector<Peaks>& peaks, double share_of_scaling) const;
    [[nodiscard]] bool is_drift();

    Vertex& vertex(int i) { return vertices_[std::size_t(i)]; }
    [[nodiscard]] const Vertex& vertex(int i) const { return vertices_[std::size_t(i)]; }

    HiddenSymmetry symmetry_;
    std::vector<Edge> entries_;
    /// Those between groups, as scaled so far.
    std::vector<Edge> edges_;
    std::vector<Vertex> vertices_;
    std::vector<Peaks> peaks_before_;
    std::vector<Peaks> peaks_after_;
    std::vector<int> counts_;
    std::vector<int> exponents_;
};

}  // namespace francis
