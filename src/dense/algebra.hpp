// Sums and products of whole matrices, on the team.
#pragma once

#include <span>

#include "dense/stoppable_passes.hpp"
#include "storage/dense.hpp"
#include "threads/work_meter.hpp"

namespace francis {

/// What is known of a product a b, and saves half of its work.
enum class Structure {
    general,
    /// Only the upper triangle is computed, and the lower one made from it.
    hermitian_result,
    /// b is zero below its subdiagonal.
    hessenberg_right,
};

/// Each product reports its progress. Every operation throws `Cancelled` if a stop was requested.
template <class T>
class Algebra {
public:
    using Update = kernels::Update;

    Algebra(Context<T>& own_context, WorkMeter& own_meter) : context(own_context), meter(own_meter) {}

    /// c = a b, c += a b or c -= a b.
    void multiply(ColumnView<T> c, Update update, Factor<T> a, Factor<T> b,
                  Structure structure = Structure::general) const;
    [[nodiscard]] Dense<T> product(Factor<T> a, Factor<T> b, Structure structure = Structure::general) const;

    /// high + low += sign a b, in twice the precision.
    void add_precise_product(ColumnView<T> high, ColumnView<T> low, Real<T> sign, Factor<T> a,
                             Factor<T> b) const;

    [[nodiscard]] Dense<T> zeros(Index rows, Index cols) const;
    [[nodiscard]] Dense<T> identity(Index n) const;
    [[nodiscard]] Dense<T> copy_of(Factor<T> a) const;
    void assign(ColumnView<T> c, Factor<T> a) const;

    /// c += factor a.
    void add(ColumnView<T> c, Real<T> factor, ColumnView<T> a) const;
    void scale(ColumnView<T> c, Real<T> factor) const;
    /// Multiplies entry (i, j) by 2 to the power `sign (rows[i] + cols[j]) + exponent`. An empty list is
    /// zeros.
    void scale_lines(ColumnView<T> c, std::span<const int> rows, std::span<const int> cols, int sign = 1,
                     int exponent = 0) const;
    void scale_by_power(ColumnView<T> c, int exponent) const { scale_lines(c, {}, {}, 1, exponent); }
    /// c = d c d⁻¹ for the sign 1, and d⁻¹ c d for -1. The diagonal d has 2 to these powers.
    void change_units(ColumnView<T> c, std::span<const int> exponents, int sign) const;
    /// c = (c + cᴴ) / 2.
    void make_hermitian(ColumnView<T> c) const;

    /// Calls `body(j)` for each j below `count`. It must not throw.
    template <class Body>
    void for_columns(Index count, const Body& body) const {
        for_parts_until_stopped(context, {0, count}, meter.monitor(), [&](Range part, int /*member*/) {
            for (Index j = part.begin; j < part.end; ++j) body(j);
        });
    }

    /// Calls `body(i, j)` for each i ≤ j below n, in an order that keeps entry (j, i) in the cache too.
    template <class Body>
    void for_upper_triangle(Index n, const Body& body) const {
        constexpr Index strip = 16;
        context.team.for_parts({0, n}, n <= context.tuning.product_grain ? n + 1 : strip,
                               [&](Range part, int /*member*/) {
                                   for (Index i = 0; i < part.end; ++i) {
                                       for (Index j = std::max(i, part.begin); j < part.end; ++j) body(i, j);
                                   }
                               });
        meter.monitor().throw_if_stopped();
    }

    Context<T>& context;
    WorkMeter& meter;

private:
    template <class Body>
    void for_tiles(ColumnView<T> c, Index width, const Body& body) const;
};

}  // namespace francis
