#include "eigenvectors/eigenvectors.hpp"

#include "dense/norms.hpp"
#include "eigenvectors/normalise.hpp"
#include "eigenvectors/own_block.hpp"
#include "schur_form/diagonal_blocks.hpp"
#include "schur_form/mirror.hpp"

namespace francis {
namespace {

using kernels::Update;

using Group = std::span<const WantedBlock>;

/// In order from the top of the form that is substituted in, which for the left side is the mirror image.
void list_wanted(std::span<const SpectralBlock> chosen, Side side, Index n,
                 std::vector<WantedBlock>& wanted) {
    wanted.clear();
    wanted.reserve(std::size_t(n));
    Index column = 0;
    for (const auto& [rows, eigenvalue] : chosen) {
        wanted.push_back({side == Side::right ? rows : Range{n - rows.end, n - rows.begin}, column});
        column += rows.size();
    }
    if (side == Side::left) std::reverse(wanted.begin(), wanted.end());
}

/// Starts from the bottom, whose vectors cost the most, so that threads take those first.
void cut_into_groups(Group rest, Index most_columns, std::vector<Group>& groups) {
    groups.clear();
    while (!rest.empty()) {
        std::size_t first = rest.size();
        for (Index columns = 0; first > 0 && columns + rest[first - 1].block.size() <= most_columns;) {
            columns += rest[--first].block.size();
        }
        groups.push_back(rest.subspan(first));
        rest = rest.first(first);
    }
}

template <class T>
class GroupSolver {
public:
    GroupSolver(const Context<T>& context, EigenvectorTuning tuning, const BalancedSchur<T>& schur, Side side,
                ColumnView<Complex<T>> vectors, MatrixBuffer<T>& products)
        : context_(context),
          tuning_(tuning),
          schur_(schur),
          side_(side),
          vectors_(vectors),
          largest_(largest_in(schur.t)),
          products_(products) {
        products.reserve(vectors.rows, std::min(vectors.cols, tuning.group) * context.team.size());
        if (largest_ == 0) largest_ = 1;
    }

    void solve(Group group, int member, const Monitor& monitor) const {
        std::array<Vector, band_rows> room;
        const std::span vectors = std::span(room).first(group.size());
        Index columns = 0;
        for (std::size_t k = 0; k < group.size(); ++k) {
            vectors[k] = own_block(group[k].block).vector_in(columns);
            columns += group[k].block.size();
        }
        const ColumnView<T> x = context_.band(member, group.back().block.end, columns);
        for (Index end = x.rows; end > 0;) {
            if (monitor.stop_requested()) return;
            const Index lowest_top = std::max(Index{1}, end - tuning_.tile + 1);
            const Range tile{block_ending_at(schur_.t, lowest_top).begin, end};
            solve_tile(vectors, x, tile, member);
            end = tile.begin;
        }
        const ColumnView<T> product = transform_back(x, member);
        for (std::size_t k = 0; k < group.size(); ++k)
            deliver(columns_of(vectors[k], product), group[k].column);
    }

private:
    using Vector = kernels::TileVector<Real<T>>;

    static ColumnView<T> columns_of(const Vector& vector, ColumnView<T> all) {
        return all.columns({vector.column, vector.column + vector.own.size()});
    }

    [[nodiscard]] OwnBlock<T> own_block(Range rows) const {
        return {schur_.t, schur_.triangle, largest_, rows};
    }

    void solve_tile(std::span<Vector> vectors, ColumnView<T> x, Range tile, int member) const {
        const Range solved{tile.end, x.rows};
        const auto sum_solved_rows = [&](ColumnView<T> factor, ColumnView<T> sums) {
            context_.multiply(sums.row_band(tile), Update::assign, factor.block(tile, solved).view(),
                              x.row_band(solved).view(), member);
        };
        const ColumnView<T> t_sums = own_products(x.cols, member);
        sum_solved_rows(schur_.t, x);
        if (schur_.triangle.rows > 0) sum_solved_rows(schur_.triangle, t_sums);
        while (vectors.front().own.end <= tile.begin) vectors = vectors.subspan(1);
        for (const Vector& vector : vectors) {
            if (vector.own.end <= tile.end) own_block(vector.own).start(columns_of(vector, x));
        }
        context_.kernels.substitute_in_tile({schur_.t, schur_.triangle, x, t_sums, tile}, vectors.data(),
                                            std::ssize(vectors));
        for (const Vector& vector : vectors)
            scale(columns_of(vector, x).row_band(solved).view(), vector.exponent);
    }

    [[nodiscard]] ColumnView<T> own_products(Index columns, int member) const {
        const Index first = member * std::min(vectors_.cols, tuning_.group);
        return products_.shaped(vectors_.rows, 0).columns({first, first + columns});
    }

    [[nodiscard]] ColumnView<T> transform_back(ColumnView<T> x, int member) const {
        const Index n = vectors_.rows;
        const ColumnView<T> product = own_products(x.cols, member);
        const bool is_left = side_ == Side::left;
        const MatrixView<T> reversed(&x(x.rows - 1, 0), x.rows, x.cols, -1, x.stride);
        context_.multiply(product, Update::assign,
                          schur_.q.columns(is_left ? Range{n - x.rows, n} : Range{0, x.rows}).view(),
                          {is_left ? reversed : x.view(), is_left}, member);
        return product;
    }

    /// Undoes the balancing, and writes one vector or a conjugate pair.
    void deliver(ColumnView<T> own, Index column) const {
        const std::span v(vectors_.column(column), std::size_t(own.rows));
        if (own.cols == 1) {
            // In place, so that a real vector takes real arithmetic.
            const std::span entries(own.data, v.size());
            finish(entries);
            std::ranges::copy(entries, v.begin());
            return;
        }
        for (Index i = 0; i < own.rows; ++i)
            v[std::size_t(i)] = {std::real(own(i, 0)),
                                 std::real(side_ == Side::left ? -own(i, 1) : own(i, 1))};
        finish(v);
        write_conjugate(v, vectors_.column(column + 1));
    }

    template <class S>
    void finish(std::span<S> v) const {
        if (!schur_.balancing.empty()) undo_balancing(v);
        normalise(v);
    }

    /// The factors can be out of range, so the largest product is brought to 1 as they are applied.
    template <class S>
    void undo_balancing(std::span<S> v) const {
        const auto exponent = [&](std::size_t i) {
            return side_ == Side::left ? -schur_.balancing[i] : schur_.balancing[i];
        };
        int highest = std::numeric_limits<int>::min() / 2;
        for (std::size_t i = 0; i < v.size(); ++i) {
            if (magnitude(v[i]) != 0) highest = std::max(highest, exponent_of(magnitude(v[i])) + exponent(i));
        }
        for (std::size_t i = 0; i < v.size(); ++i) v[i] = scaled(v[i], exponent(i) - highest);
    }

    const Context<T>& context_;
    EigenvectorTuning tuning_;
    BalancedSchur<T> schur_;
    Side side_;
    ColumnView<Complex<T>> vectors_;
    Real<T> largest_;
    const MatrixBuffer<T>& products_;
};

}  // namespace

template <class T>
void find_eigenvectors(Context<T>& context, EigenvectorTuning tuning, const BalancedSchur<T>& schur,
                       std::span<const SpectralBlock> chosen, Side side, ColumnView<Complex<T>> vectors,
                       EigenvectorMemory<T>& memory, Monitor& monitor) {
    // The right eigenvectors of the mirror image, reversed and conjugated, are the left ones of t.
    if (side == Side::left) {
        mirror(schur.t, schur.t.rows);
        mirror(schur.triangle, schur.triangle.rows);
    }
    auto& [wanted, groups, products, scales] = memory;
    list_wanted(chosen, side, schur.t.rows, wanted);
    cut_into_groups(wanted, tuning.group, groups);
    const GroupSolver<T> solver(context, tuning, schur, side, vectors, products);
    // In rounds, because progress is reported between them.
    const Index round = 8 * Index{context.team.size()};
    for (Index first = 0; first < std::ssize(groups); first += round) {
        const Index count = std::min(round, std::ssize(groups) - first);
        context.team.for_each(count, [&](Index k, int member) {
            solver.solve(memory.groups[std::size_t(first + k)], member, monitor);
        });
        monitor.report(double(first + count) / double(groups.size()));
    }
}

#define FRANCIS_INSTANTIATE(T)                                                                    \
    template void find_eigenvectors(Context<T>&, EigenvectorTuning, const BalancedSchur<T>&,      \
                                    std::span<const SpectralBlock>, Side, ColumnView<Complex<T>>, \
                                    EigenvectorMemory<T>&, Monitor&);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
