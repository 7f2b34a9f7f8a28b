// The kernels on whole matrices against their scalar twins, over awkward sizes and alignments.
#include "base/entries.hpp"
#include "tests/support/kernel_operands.hpp"
#include "tests/support/scalar_kernels.hpp"
#include "tests/support/wide.hpp"

namespace francis::test {
namespace {

using kernels::Reflector;
using kernels::Update;

template <class T>
class Checks {
public:
    explicit Checks(InstructionSet set) : table_(kernels_for<T>(set)) {}

    void product(Index rows, Index cols, Index depth) {
        const auto update = Update(draw_.below(3));
        const bool turn_a = draw_.below(2) == 0;
        const bool turn_b = draw_.below(2) == 0;
        Guarded<T> a = turn_a ? draw_.matrix(depth, rows) : draw_.matrix(rows, depth);
        Guarded<T> b = turn_b ? draw_.matrix(cols, depth) : draw_.matrix(depth, cols);
        Guarded<T> c = draw_.matrix(rows, cols);
        Guarded<T> twin = c;
        const Factor<T> left(turn_a ? a.view().transposed() : a.view(), draw_.below(2) == 0);
        const Factor<T> right(turn_b ? b.view().transposed() : b.view(), draw_.below(2) == 0);
        const Index size = table_.product_rows * kernels::product_depth<T> * parts_of<T>;
        Guarded<T> in_halves = c;
        table_.multiply(c.columns(), update, left, right, {scratch(size).data(), size});
        if (depth <= kernels::product_depth<T> && !right.is_conjugated) {
            std::vector<T> packed = scratch(round_up(rows, table_.product_rows) * depth * parts_of<T>);
            table_.pack(left, packed.data());
            table_.multiply_packed(in_halves.columns(), update, packed.data(), right.entries);
            EXPECT_TRUE(in_halves.matches(c, 0));
        }
        scalar::multiply(twin.view(), update, left, right);
        EXPECT_TRUE(c.matches(twin, depth + 1));
    }

    /// The sum starts as the rounded product, so that taking the product away leaves only its rounding error.
    void precise_product(Index rows, Index cols, Index depth) {
        const bool turn_a = draw_.below(2) == 0;
        Guarded<T> a = turn_a ? draw_.matrix(depth, rows) : draw_.matrix(rows, depth);
        Guarded<T> b = draw_.matrix(depth, cols);
        Guarded<T> high = draw_.matrix(rows, cols);
        Guarded<T> low = high;
        const Factor<T> left(turn_a ? a.view().transposed() : a.view(), draw_.below(2) == 0);
        scalar::multiply<T>(high.view(), Update::assign, left, b.view());
        fill_entries(low.view(), T{0});
        Guarded<T> twin = high;
        table_.add_precise_product(high.columns(), low.columns(), -1, left, b.columns());
        for (Index j = 0; j < cols; ++j) {
            for (Index i = 0; i < rows; ++i) {
                WideSum<T> error;
                error.add(twin.view()(i, j));
                error.add(-high.view()(i, j));
                for (Index k = 0; k < depth; ++k)
                    error.add_product(left.is_conjugated ? conjugate(left.entries(i, k)) : left.entries(i, k),
                                      -b.view()(k, j));
                EXPECT_LE(std::abs(error.rounded()),
                          double(16 * depth * depth) * epsilon_of<T> * epsilon_of<T>);
                twin.view()(i, j) = 0;
            }
        }
        EXPECT_TRUE(low.matches(twin, 1));
    }

    void matrix_vector(Index rows, Index cols) {
        Guarded<T> a = draw_.matrix(rows, cols);
        Guarded<T> x = draw_.matrix(cols, 1);
        Guarded<T> u = draw_.matrix(rows, 1);
        std::vector y(3, draw_.matrix(rows, 1));
        std::vector z(3, draw_.matrix(cols, 1));
        scalar::multiply<T>(y[0].view(), Update::add, a.view(), x.view());
        scalar::multiply<T>(z[0].view(), Update::assign, a.columns().adjoint(), u.view());
        table_.add_product(a.columns(), x.data(), y[1].data());
        table_.adjoint_product(a.columns(), u.data(), z[1].data());
        table_.both_products(a.columns(), x.data(), y[2].data(), u.data(), z[2].data(),
                             kernels::Direction(draw_.below(2)));
        for (const std::size_t k : {1U, 2U}) {
            EXPECT_TRUE(y[k].matches(y[0], cols + 1));
            EXPECT_TRUE(z[k].matches(z[0], rows + 1));
        }
    }

    void largest_part(Index rows, Index cols) {
        using Limits = std::numeric_limits<Real<T>>;
        Guarded<T> a = draw_.matrix(rows, cols);
        const ColumnView<T> m = a.columns();
        const Real<T> least = Limits::denorm_min();
        for (const auto& [others, size] :
             {std::pair(least, 2 * least), {Limits::max(), Limits::infinity()}}) {
            for (Index i = 0; i < rows; ++i) {
                T& entry = m(i, draw_.below(cols));
                fill_entries(m.view(), T{i % 3 == 0 ? others : -others});
                entry = -size;
                if constexpr (is_complex<T>) entry = i % 2 == 0 ? T{0, -size} : entry;
                EXPECT_EQ(table_.largest_part(m), size);
                entry = -Limits::quiet_NaN();
                EXPECT_TRUE(std::isnan(table_.largest_part(m)));
            }
        }
    }

    void outer_product(Index rows, Index cols) {
        std::vector a(2, draw_.matrix(rows, cols));
        Guarded<T> x = draw_.matrix(rows, 1);
        Guarded<T> y = draw_.matrix(cols, 1);
        const T factor = *draw_.matrix(1, 1).data();
        table_.subtract_outer_product(a[1].columns(), factor, x.data(), y.data());
        for (Index i = 0; i < rows; ++i) x.data()[i] *= factor;
        scalar::multiply<T>(a[0].view(), Update::subtract, x.view(), y.columns().adjoint());
        EXPECT_TRUE(a[1].matches(a[0], 3));
    }

    void four_products(Index rows, Index cols) {
        Guarded<T> a = draw_.matrix(rows, cols);
        Guarded<T> x = draw_.matrix(cols, 2);
        Guarded<T> u = draw_.matrix(rows, 2);
        std::vector y(2, draw_.matrix(rows, 2));
        std::vector z(2, draw_.matrix(cols, 2));
        scalar::multiply<T>(y[0].view(), Update::add, a.view(), x.view());
        scalar::multiply<T>(z[0].view(), Update::add, a.columns().adjoint(), u.view());
        const auto operands = [&](Index k) {
            return kernels::PassVectors<T>{x.columns().column(k), y[1].columns().column(k),
                                           u.columns().column(k), z[1].columns().column(k)};
        };
        const std::array pair{operands(0), operands(1)};
        table_.four_products(a.columns(), pair.data());
        EXPECT_TRUE(y[1].matches(y[0], cols + 1));
        EXPECT_TRUE(z[1].matches(z[0], rows + 1));
    }

    void transposition(Index rows, Index cols) {
        Guarded<T> a = draw_.matrix(rows, cols);
        Guarded<T> result = draw_.matrix(cols, rows);
        Guarded<T> twin = result;
        table_.transpose(a.columns(), result.columns());
        copy(a.view().transposed(), twin.columns());
        EXPECT_TRUE(result.matches(twin, 0));
    }

    /// A chain that may enter or leave through the ends of its window.
    void wavefront(Index rows, Index most_steps, Alignment alignment = Alignment::random) {
        kernels::Wavefront<T> w{nullptr, 1 + draw_.below(7), 1 + draw_.below(most_steps), 0, 0};
        w.lead = draw_.below(2 * w.bulges - 1);
        w.order = std::max(Index{3}, w.lead + w.steps + 2 - draw_.below(2 * w.bulges));
        std::vector<Reflector<T>> reflectors;
        for (Index k = 0; k < w.bulges * w.steps; ++k) {
            const bool is_last = w.position(k / w.steps, k % w.steps) == w.order - 2;
            reflectors.push_back(
                scalar::reflector_for(draw_.number(), draw_.number(), is_last ? T{0} : draw_.number()));
        }
        w.reflectors = reflectors.data();
        const Index size = table_.wavefront_rows * (w.order + 1);
        std::vector columns(2, draw_.matrix(rows, w.order, alignment));
        table_.reflect_columns(columns[0].columns(), w, scratch(size).data());
        scalar::reflect(columns[1].view(), true, w);
        EXPECT_TRUE(columns[0].matches(columns[1], 12 * w.bulges));
        std::vector turned(2, draw_.matrix(w.order, rows));
        table_.reflect_rows(turned[0].columns(), w, scratch(size).data());
        scalar::reflect(turned[1].view().transposed(), false, w);
        EXPECT_TRUE(turned[0].matches(turned[1], 12 * w.bulges));
    }

    void rotation_sweeps(Index rows, Index order, Alignment alignment) {
        const std::vector<Givens<T>> list = rotations(4 * order);
        const kernels::RotationSweeps<T> sweeps{list.data(), order,
                                                1 + draw_.below(std::min(order - 1, Index{4}))};
        const bool conjugated = draw_.below(2) == 0;
        const Index size = table_.wavefront_rows * (order + 1);
        std::vector columns(2, draw_.matrix(rows, order, alignment));
        table_.rotate_columns(columns[0].columns(), sweeps, conjugated, scratch(size).data());
        scalar::rotate(columns[1].view(), sweeps, conjugated);
        EXPECT_TRUE(columns[0].matches(columns[1], 24));
        std::vector turned(2, draw_.matrix(order, rows));
        table_.rotate_rows(turned[0].columns(), sweeps, scratch(size).data());
        scalar::rotate(turned[1].view().transposed(), sweeps, false);
        EXPECT_TRUE(turned[0].matches(turned[1], 24));
    }

    /// In four calls, which together rotate all but the last row and the first column from both sides.
    void rotations_on_both_sides(Index rows, Index cols) {
        const std::vector<Givens<T>> left = rotations(rows);
        const std::vector<Givens<T>> right = rotations(cols);
        std::vector a(2, draw_.matrix(rows + 1, cols + 1));
        const Index row_cut = draw_.below(rows + 1);
        const Index col_cut = draw_.below(cols + 1);
        for (const Range band : {Range{row_cut, rows}, Range{0, row_cut}}) {
            for (const Range part : {Range{col_cut, cols}, Range{0, col_cut}})
                table_.rotate_both_sides(a[0].columns(), band, part, left.data(), right.data());
        }
        scalar::rotate<T>(a[1].view().block(0, 0, rows, cols + 1), {right.data(), 0, 1}, false);
        scalar::rotate<T>(a[1].view().block(0, 1, rows + 1, cols).transposed(), {left.data(), 0, 1}, false);
        EXPECT_TRUE(a[0].matches(a[1], 12));
    }

private:
    static std::vector<T> scratch(Index size) {
        return std::vector<T>(std::size_t(size), std::numeric_limits<Real<T>>::quiet_NaN());
    }
    std::vector<Givens<T>> rotations(Index count) {
        std::vector<Givens<T>> list;
        while (std::ssize(list) < count) list.push_back(givens_for_second(draw_.number(), draw_.number()));
        return list;
    }

    const kernels::Table<T>& table_;
    Operands<T> draw_;
};

class Kernels : public OnEachInstructionSet {};

TEST_P(Kernels, Product) {
    for_sizes_from<Checks>(0, GetParam(), [](auto& checks, Index size) {
        for (const Index other : {0, 1, 7, 19}) checks.product(size, other, (size + other) % 23);
        checks.product(48, size, 9);
        if (size % 17 == 0) checks.product(2 * size + 1, 9, 250 + 7 * size);
    });
}

TEST_P(Kernels, PreciseProduct) {
    for_sizes_from<Checks>(1, GetParam(), [](auto& checks, Index size) {
        checks.precise_product(size, 1 + size % 6, 1 + size % 11);
        if (size % 17 == 0) checks.precise_product(size, 5, 100 + 3 * size);
    });
}

TEST_P(Kernels, MatrixVector) {
    for_sizes_from<Checks>(0, GetParam(), [](auto& checks, Index size) {
        checks.matrix_vector(size, 19);
        checks.matrix_vector(37, size);
        checks.outer_product(size, 7);
        checks.four_products(size, 19);
        checks.four_products(37, size);
    });
}

TEST_P(Kernels, Transpose) {
    for_sizes_from<Checks>(0, GetParam(), [](auto& checks, Index size) {
        for (const Index other : {1, 16, 21}) checks.transposition(size, other);
        checks.transposition(33, size);
    });
}

TEST_P(Kernels, LargestPart) {
    for_sizes_from<Checks>(kernels::least_scanned_parts, GetParam(),
                           [](auto& checks, Index size) { checks.largest_part(size, 3); });
}

TEST_P(Kernels, Wavefront) {
    for_sizes_from<Checks>(0, GetParam(), [](auto& checks, Index size) {
        // A long chain is applied in stretches that fit the cache.
        checks.wavefront(size, size % 16 == 0 ? 400 : 20);
        checks.wavefront(2 * size, 20);
        // Aligned columns are updated where they lie.
        if (size % 4 == 0) checks.wavefront(80 + size % 3, size % 16 == 0 ? 400 : 20, Alignment::cache_line);
    });
}

TEST_P(Kernels, Rotations) {
    for_sizes_from<Checks>(1, GetParam(), [](auto& checks, Index size) {
        checks.rotation_sweeps(2 * size, size % 16 == 0 ? 300 : 9,
                               size % 2 == 0 ? Alignment::cache_line : Alignment::random);
        checks.rotations_on_both_sides(size, 37);
    });
}

FRANCIS_ON_EACH_INSTRUCTION_SET(Kernels);

}  // namespace
}  // namespace francis::test
