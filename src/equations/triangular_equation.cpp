#include "equations/triangular_equation.hpp"

#include <vector>

#include "base/entries.hpp"
#include "dense/norms.hpp"

namespace francis {
namespace {

/// Consecutive ranges of indices that part no 2×2 block.
class Tiling {
public:
    template <class T>
    Tiling(ColumnView<T> t, Index tile) {
        for (Index end = tile; end < t.rows; end = starts_.back() + tile)
            starts_.push_back(t(end, end - 1) == T{} ? end : end - 1);
        starts_.push_back(t.rows);
    }

    [[nodiscard]] Index count() const { return std::ssize(starts_) - 1; }
    [[nodiscard]] Range of(Range tiles) const {
        return {starts_[std::size_t(tiles.begin)], starts_[std::size_t(tiles.end)]};
    }
    [[nodiscard]] Range of(Index tile) const { return of({tile, tile + 1}); }

private:
    std::vector<Index> starts_{0};
};

/// Sums of entries under 2 to this power have room for the growth in a small system.
template <class T>
constexpr int highest_sum_exponent = std::numeric_limits<Real<T>>::max_exponent - 10;

/// Brings c under that, and returns the exponent by which it shrank.
template <class T>
int make_room_in(ColumnView<T> c) {
    const int exponent = std::max(0, exponent_of(largest_in(c)) + 1 - highest_sum_exponent<T>);
    scale(c.view(), -exponent);
    return exponent;
}

/// What entries of y must stay under, for no product with t and s to overflow.
template <class T>
Real<T> ceiling_for(const TriangularEquation<T>& equation) {
    const auto growth = [](ColumnView<T> m) {
        return std::max(0, exponent_of(largest_in(m)) + 2) + int(std::bit_width(std::size_t(m.rows)));
    };
    const int of_t = growth(equation.t);
    const int of_s = growth(equation.s);
    return scaled(Real<T>{1},
                  highest_sum_exponent<T> -
                      (equation.time == TimeDomain::discrete ? of_t + of_s : std::max(of_t, of_s)));
}

template <class T>
class TiledSolver {
public:
    TiledSolver(const Algebra<T>& algebra, Index tile, const TriangularEquation<T>& equation,
                Symmetry symmetry, ColumnView<T> c)
        : algebra_(algebra),
          context_(algebra.context),
          equation_(equation),
          is_hermitian_(symmetry == Symmetry::hermitian),
          is_discrete_(equation.time == TimeDomain::discrete),
          rows_(equation.t, tile),
          cols_(equation.s, tile),
          y_(c),
          ceiling_(ceiling_for(equation)),
          exponents_(std::size_t(rows_.count() * cols_.count())),
          s_adjoint_(algebra.copy_of(equation.s.adjoint())) {
        if (is_discrete_) y_times_s_ = Dense<T>(c.rows, c.cols);
    }

    int run() {
        const int first = make_room_in(y_);
        for (Index sum = rows_.count() + cols_.count() - 2; sum >= 0; --sum) solve_antidiagonal(sum);
        const int highest = std::ranges::max(exponents_);
        for (Index j = 0; j < cols_.count(); ++j) {
            for (Index i = 0; i < rows_.count(); ++i)
                scale(tile_of(y_, i, j).view(), exponent(i, j) - highest);
        }
        return first + highest;
    }

private:
    using Update = kernels::Update;

    int& exponent(Index i, Index j) { return exponents_[std::size_t(i + j * rows_.count())]; }
    [[nodiscard]] ColumnView<T> tile_of(ColumnView<T> m, Index i, Index j) const {
        return m.block(rows_.of(i), cols_.of(j));
    }

    void solve_antidiagonal(Index sum) {
        const Index first = std::max(Index{0}, sum - cols_.count() + 1);
        const Index count = std::min(is_hermitian_ ? sum / 2 : sum, rows_.count() - 1) + 1 - first;
        context_.team.for_each(count,
                               [&](Index k, int member) { solve(first + k, sum - first - k, member); });
        const auto area = double(y_.rows) * double(y_.cols) / double(exponents_.size());
        const Index depth = y_.rows - rows_.of(first).begin + y_.cols - cols_.of(sum - first).begin;
        algebra_.meter.add(double(count) * area * double(depth));
    }

    /// A tile starts with the highest exponent of those that it depends on. They never rise downwards or to
    /// the right.
    void solve(Index i, Index j, int member) {
        const ColumnView<T> c = tile_of(y_, i, j);
        exponent(i, j) = std::max(i + 1 < rows_.count() ? exponent(i + 1, j) : 0,
                                  j + 1 < cols_.count() ? exponent(i, j + 1) : 0);
        scale(c.view(), -exponent(i, j));
        const ColumnView<T> t = equation_.t.block(rows_.of(i), rows_.of(i));
        const ColumnView<T> s = equation_.s.block(cols_.of(j), cols_.of(j));
        if (is_discrete_) {
            const ColumnView<T> known = tile_of(y_times_s_, i, j);
            fill_entries(known.view(), T{0});
            gather_from_right(known, Update::add, i, j, j + 1, member);
            context_.multiply(c, Update::add, t, known, member);
            gather_from_below(Update::add, y_times_s_, i, j, member);
        } else {
            gather_from_right(c, Update::subtract, i, j, j + 1, member);
            gather_from_below(Update::subtract, y_, i, j, member);
        }
        const int shrunk =
            solve_tile(context_.kernels, {equation_.time, t, s, equation_.least_pivot}, c, ceiling_);
        exponent(i, j) += shrunk;
        if (is_hermitian_) reflect(i, j, member);
        if (!is_discrete_) return;
        scale(tile_of(y_times_s_, i, j).view(), -shrunk);
        context_.multiply(tile_of(y_times_s_, i, j), Update::add, c, s.adjoint(), member);
    }

    /// Fills in tile (j, i).
    void reflect(Index i, Index j, int member) {
        const ColumnView<T> upper = tile_of(y_, i, j);
        const ColumnView<T> lower = tile_of(y_, j, i);
        for (Index col = 0; col < upper.cols; ++col) {
            for (Index row = 0; row < (i == j ? col + 1 : upper.rows); ++row) {
                const T entry = i == j ? hermitian_mean(upper(row, col), lower(col, row)) : upper(row, col);
                lower(col, row) = conjugate(entry);
                upper(row, col) = entry;
            }
        }
        exponent(j, i) = exponent(i, j);
        if (!is_discrete_ || i == j) return;
        fill_entries(tile_of(y_times_s_, j, i).view(), T{0});
        gather_from_right(tile_of(y_times_s_, j, i), Update::add, j, i, i, member);
    }

    /// Tile (i, j) of y sᴴ, as far as the columns of y from tile `first` on make it.
    void gather_from_right(ColumnView<T> c, Update update, Index i, Index j, Index first, int member) {
        const auto lag = [&](Index k) { return exponent(i, j) - exponent(i, k); };
        for_runs({first, cols_.count()}, lag, [&](Range run, int bits) {
            update_scaled(c, update, y_.block(rows_.of(i), cols_.of(run)),
                          s_adjoint_.block(cols_.of(run), cols_.of(j)), bits, member);
        });
    }

    /// Tile (i, j) of t m, as far as the rows of m below that tile make it.
    void gather_from_below(Update update, ColumnView<T> m, Index i, Index j, int member) {
        const auto lag = [&](Index k) { return exponent(i, j) - exponent(k, j); };
        for_runs({i + 1, rows_.count()}, lag, [&](Range run, int bits) {
            update_scaled(tile_of(y_, i, j), update, equation_.t.block(rows_.of(i), rows_.of(run)),
                          m.block(rows_.of(run), cols_.of(j)), bits, member);
        });
    }

    /// Calls `body(run, key)` for each run of tiles with one key. Nearly always they are all one run.
    template <class Key, class Body>
    static void for_runs(Range tiles, const Key& key, const Body& body) {
        for (Index end = tiles.begin; end < tiles.end;) {
            const Index begin = end;
            while (end < tiles.end && key(end) == key(begin)) ++end;
            body({begin, end}, key(begin));
        }
    }

    /// Adds or subtracts a b / 2^bits.
    void update_scaled(ColumnView<T> c, Update update, ColumnView<T> a, ColumnView<T> b, int bits,
                       int member) {
        if (bits == 0) return context_.multiply(c, update, a, b, member);
        const ColumnView<T> term = context_.band(member, c.rows, c.cols);
        context_.multiply(term, Update::assign, a, b, member);
        for (Index j = 0; j < c.cols; ++j) {
            for (Index i = 0; i < c.rows; ++i)
                c(i, j) += scaled(update == Update::add ? term(i, j) : -term(i, j), -bits);
        }
    }

    const Algebra<T>& algebra_;
    Context<T>& context_;
    TriangularEquation<T> equation_;
    bool is_hermitian_;
    bool is_discrete_;
    Tiling rows_;
    Tiling cols_;
    ColumnView<T> y_;
    Real<T> ceiling_;
    std::vector<int> exponents_;
    Dense<T> s_adjoint_;
    /// y sᴴ, in discrete time. Its tiles have the exponents of y's.
    Dense<T> y_times_s_;
};

}  // namespace

template <class T>
int solve_small_triangular_equation(const kernels::Table<T>& kernels, const TriangularEquation<T>& equation,
                                    ColumnView<T> c) {
    const int first = make_room_in(c);
    return first + solve_tile(kernels, equation, c, ceiling_for(equation));
}

template <class T>
int solve_triangular_equation(const Algebra<T>& algebra, Index tile, const TriangularEquation<T>& equation,
                              Symmetry symmetry, ColumnView<T> c) {
    if (c.rows == 0 || c.cols == 0) return 0;
    if (std::max(c.rows, c.cols) <= tile && symmetry == Symmetry::none)
        return solve_small_triangular_equation(algebra.context.kernels, equation, c);
    return TiledSolver<T>(algebra, tile, equation, symmetry, c).run();
}

#define FRANCIS_INSTANTIATE(T)                                                                               \
    template int solve_small_triangular_equation(const kernels::Table<T>&, const TriangularEquation<T>&,     \
                                                 ColumnView<T>);                                             \
    template int solve_triangular_equation(const Algebra<T>&, Index, const TriangularEquation<T>&, Symmetry, \
                                           ColumnView<T>);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
