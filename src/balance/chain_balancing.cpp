#include "balance/chain_balancing.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace francis {
namespace {

constexpr int none = -1;
constexpr double infinity = std::numeric_limits<double>::infinity();

/// A shorter chain has too few links to drift far.
constexpr Index least_order = 8;

/// No chain has more entries off its diagonal.
constexpr Index most_entries(Index n) {
    return 2 * (n - 1);
}

/// A scaling that spans fewer bits is not worth the eigenvectors that it may spoil.
constexpr double least_span = 6;

/// The span must be this many times what any row's or column's largest entry changes by.
constexpr double least_links = 4;

}  // namespace

ChainBalancing::ChainBalancing(Index n) : symmetry_(n < least_order ? 0 : n) {
    if (n < least_order) return;
    entries_.reserve(std::size_t(most_entries(n)));
    edges_.reserve(entries_.capacity());
    vertices_.reserve(std::size_t(n));
    peaks_before_.reserve(std::size_t(n));
    peaks_after_.reserve(std::size_t(n));
    counts_.reserve(std::size_t(n));
    exponents_.reserve(std::size_t(n));
}

template <class T>
std::span<const int> ChainBalancing::find(ColumnView<T> a, const Monitor& monitor) {
    if (a.rows < least_order || !list_entries(a)) return {};
    const Shape shape = shape_of(a);
    if (shape == Shape::other) return {};
    for (Edge& e : entries_) e.bits = std::log2(double(std::abs(a(e.to, e.from))));
    vertices_.clear();
    for (int i = 0; i < a.rows; ++i)
        vertices_.push_back({.group = i, .parent = none, .depth = 0, .exponent = 0});
    const bool is_connected = shape == Shape::tree ? symmetrise(a, monitor) : max_balance(monitor);
    if (!is_connected || !is_drift()) return {};
    exponents_.clear();
    for (const Vertex& v : vertices_) exponents_.push_back(int(std::lround(v.exponent)));
    return exponents_;
}

/// Returns false if there are too many.
template <class T>
bool ChainBalancing::list_entries(ColumnView<T> a) {
    entries_.clear();
    for (int j = 0; j < a.cols; ++j) {
        for (int i = 0; i < a.rows; ++i) {
            if (a(i, j) == T{} || i == j) continue;
            if (std::ssize(entries_) == most_entries(a.rows)) return false;
            entries_.push_back({.from = j, .to = i, .bits = 0});
        }
    }
    return true;
}

/// In a tree each entry has a partner across the diagonal. With one hub, all other rows have a single entry,
/// or all other columns. A level tree has nothing to gain, and other sparse matrices can lose: in a wider
/// band each eigenvalue wants a scaling of its own.
template <class T>
auto ChainBalancing::shape_of(ColumnView<T> a) -> Shape {
    const auto has_partner = [&](Edge e) { return a(e.from, e.to) != T{}; };
    const auto is_level = [&](Edge e) { return magnitude(a(e.from, e.to)) == magnitude(a(e.to, e.from)); };
    if (std::ranges::all_of(entries_, has_partner))
        return std::ranges::all_of(entries_, is_level) ? Shape::other : Shape::tree;
    const auto has_one_hub = [&](int Edge::*end) {
        counts_.assign(std::size_t(a.rows), 0);
        for (const Edge e : entries_) ++counts_[std::size_t(e.*end)];
        return std::ranges::count(counts_, 1) >= a.rows - 1;
    };
    return has_one_hub(&Edge::to) || has_one_hub(&Edge::from) ? Shape::one_hub : Shape::other;
}

/// Each link of a tree is a cut, so max-balancing makes each entry as large as its partner. The least
/// exponent is 0. Returns false if the graph is not connected.
template <class T>
bool ChainBalancing::symmetrise(ColumnView<T> a, const Monitor& monitor) {
    const std::span<const double> bits = symmetry_.find<T>(a, {}, monitor);
    if (bits.empty()) return false;
    const double highest = std::ranges::max(bits);
    for (std::size_t i = 0; i < bits.size(); ++i) vertices_[i].exponent = highest - bits[i];
    return true;
}

/// Parametric longest paths (Young, Tarjan and Orlin, 1991). A ceiling on the entries comes down, and a
/// forest of edges is held at it by scaling. A cycle of such edges can go no lower, and becomes one group.
/// Returns false if the graph is not strongly connected, as when an entry has underflowed.
bool ChainBalancing::max_balance(const Monitor& monitor) {
    edges_ = entries_;
    double ceiling = std::ranges::max(edges_, {}, &Edge::bits).bits;
    while (!edges_.empty()) {
        monitor.throw_if_stopped();
        measure_depths();
        Edge reached{};
        ceiling = lower_ceiling(ceiling, reached);
        if (ceiling == -infinity) return false;
        if (closes_cycle(reached)) {
            merge_cycle(reached);
        } else {
            vertex(reached.to).parent = reached.from;
        }
    }
    return true;
}

/// Each index gets the depth of its group in the forest.
void ChainBalancing::measure_depths() {
    for (Vertex& v : vertices_) v.depth = vertex(v.group).parent == none ? 0 : none;
    for (Vertex& v : vertices_) {
        int known = v.group;
        int depth = 0;
        for (; vertex(known).depth == none; known = vertex(known).parent) ++depth;
        depth += vertex(known).depth;
        v.depth = depth;
        for (int g = v.group; g != known; g = vertex(g).parent) vertex(g).depth = depth--;
    }
}

/// Returns the ceiling at which the next edge is `reached`, and scales the matrix for it.
double ChainBalancing::lower_ceiling(double ceiling, Edge& reached) {
    const auto rise = [&](Edge e) { return vertex(e.from).depth - vertex(e.to).depth; };
    double drop = infinity;
    for (const Edge e : edges_) {
        const int closing_speed = 1 + rise(e);
        if (closing_speed <= 0 || ceiling - e.bits >= drop * closing_speed) continue;
        drop = (ceiling - e.bits) / closing_speed;
        reached = e;
    }
    if (drop <= 0) return ceiling;
    for (Edge& e : edges_) e.bits += rise(e) * drop;
    for (Vertex& v : vertices_) v.exponent += v.depth * drop;
    return ceiling - drop;
}

bool ChainBalancing::closes_cycle(Edge edge) const {
    int group = edge.from;
    while (group != none && group != edge.to) group = vertex(group).parent;
    return group != none;
}

void ChainBalancing::merge_cycle(Edge edge) {
    for (int g = edge.from; g != edge.to; g = vertex(g).parent) vertex(g).group = edge.to;
    for (Vertex& v : vertices_) {
        v.group = vertex(v.group).group;
        if (v.parent != none) v.parent = vertex(v.parent).group;
    }
    for (Edge& e : edges_) e = {.from = vertex(e.from).group, .to = vertex(e.to).group, .bits = e.bits};
    std::erase_if(edges_, [](Edge e) { return e.from == e.to; });
}

void ChainBalancing::find_peaks(std::vector<Peaks>& peaks, double share_of_scaling) const {
    peaks.assign(vertices_.size(), {.row = -infinity, .column = -infinity});
    for (const Edge e : entries_) {
        const double bits = e.bits + share_of_scaling * (vertex(e.from).exponent - vertex(e.to).exponent);
        double& row = peaks[std::size_t(e.to)].row;
        double& column = peaks[std::size_t(e.from)].column;
        row = std::max(row, bits);
        column = std::max(column, bits);
    }
}

/// Whether the scaling is the sum of many small steps. One that takes large ones raises weak couplings to
/// where they do harm.
bool ChainBalancing::is_drift() {
    find_peaks(peaks_before_, 0);
    find_peaks(peaks_after_, 1);
    double step = 0;
    for (std::size_t i = 0; i < vertices_.size(); ++i) {
        step = std::max({step, std::abs(peaks_after_[i].row - peaks_before_[i].row),
                         std::abs(peaks_after_[i].column - peaks_before_[i].column)});
    }
    const auto [lowest, highest] = std::ranges::minmax(vertices_, {}, &Vertex::exponent);
    return highest.exponent - lowest.exponent > std::max(least_span, least_links * step);
}

#define FRANCIS_INSTANTIATE(T) \
    template std::span<const int> ChainBalancing::find(ColumnView<T>, const Monitor&);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
