// Balancing a pair: scaling its rows and its columns by powers of two until each has about the same norm in
// a and b together (Lemonnier and Van Dooren, 2006), by Sinkhorn's iteration.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "balance/hidden_symmetry.hpp"
#include "base/column_view.hpp"
#include "threads/monitor.hpp"

namespace francis {

template <class T>
class PencilScaling {
public:
    /// For blocks up to order n.
    explicit PencilScaling(Index n);

    /// For an irreducible diagonal block. Returns whether it is uneven enough to gain by scaling, and only
    /// then writes the exponents. It changes neither matrix.
    bool find(ColumnView<T> a, ColumnView<T> b, std::span<int> row_exponents, std::span<int> column_exponents,
              const Monitor& monitor);

    /// The same for a caller that only measures the pair against the result, and so loses nothing by a
    /// scaling that would not suit the iteration. A pair that `was_balanced` had mixed units, however even it
    /// looks.
    bool find_units(ColumnView<T> a, ColumnView<T> b, bool was_balanced, std::span<int> row_exponents,
                    std::span<int> column_exponents, const Monitor& monitor);

private:
    /// One matrix of the pair, with the squares of the norms of its rows and columns.
    struct Half {
        ColumnView<T> entries;
        double unit;
        /// The rows of each column from its first entry to its last. A chain takes many sweeps, and is nearly
        /// all zeros.
        std::vector<Range> filled;
        std::vector<double> rows;
        std::vector<double> columns;
    };

    /// The squares of the factors.
    struct Weights {
        std::vector<double> rows;
        std::vector<double> columns;
    };

    using Sums = std::vector<double> Half::*;
    /// How the two halves make up the size of a row or a column.
    enum class Size { sum, mean };

    void start(ColumnView<T> a, ColumnView<T> b);
    void write(std::span<int> row_exponents, std::span<int> column_exponents) const;
    void measure(Half& half) const;
    void measure();
    [[nodiscard]] double size(Size kind, Sums sums, std::size_t k) const;
    [[nodiscard]] double spread(Size kind, Sums sums) const;
    [[nodiscard]] double spread(Size kind) const;
    [[nodiscard]] double bits_of_halves() const;
    void even_out(Size kind, Sums sums, std::vector<double>& weights) const;
    void sweep(Size kind, const Monitor& monitor);
    template <class Place>
    double centre(std::span<double> bits, const Place& place_of);
    void centre_logarithms(const Monitor& monitor);
    bool symmetrise(const Monitor& monitor);
    void remove_drift(Size kind, const Monitor& monitor);
    void even_out(Size kind, const Monitor& monitor);
    void go_back_to(const Weights& weights);
    /// Each returns whether it has changed the weights.
    bool try_sums(const Monitor& monitor);
    bool try_means(const Monitor& monitor);

    Half a_;
    Half b_;
    Weights weights_;
    /// As they were before the last `even_out` of both.
    Weights earlier_;
    /// As they were before the last `symmetrise`.
    Weights lopsided_;
    /// What `centre_logarithms` adds to the exponents of a and of b.
    std::array<double, 2> offsets_{};
    HiddenSymmetry symmetry_;
};

}  // namespace francis
