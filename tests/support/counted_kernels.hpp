// Kernels that count their work, so that a test can measure a stretch of a call without a clock.
#pragma once

#include "kernels/dispatch.hpp"
#include "platform/instruction_sets.hpp"

namespace francis::test {

/// It has the kernels in which a call spends O(n³), and is for one thread.
template <class T>
class CountedKernels {
public:
    /// How often an entry has been updated.
    static inline Index work = 0;

    static kernels::Table<T> table() {
        using Table = kernels::Table<T>;
        Table all = plain();
        const auto entries = [](ColumnView<T> a, const auto&...) { return a.rows * a.cols; };
        const auto product = [](ColumnView<T> c, auto, Factor<T> a, auto...) {
            return c.rows * c.cols * a.entries.cols();
        };
        const auto packed = [](ColumnView<T> c, auto, auto, MatrixView<const T> b) {
            return c.rows * c.cols * b.rows();
        };
        const auto of_rows = [](ColumnView<T> a, const auto& w, auto) {
            return 3 * w.bulges * w.steps * a.cols;
        };
        const auto of_columns = [](ColumnView<T> a, const auto& w, auto) {
            return 3 * w.bulges * w.steps * a.rows;
        };
        const auto both_sides = [](auto, Range rows, Range cols, auto...) {
            return 4 * rows.size() * cols.size();
        };
        const auto sweeps = [](ColumnView<T> a, const auto& s, auto...) {
            return 2 * a.rows * a.cols * s.count;
        };
        count<&Table::multiply>(all, product);
        count<&Table::multiply_packed>(all, packed);
        count<&Table::add_product>(all, entries);
        count<&Table::adjoint_product>(all, entries);
        count<&Table::both_products>(all, entries);
        count<&Table::four_products>(all, entries);
        count<&Table::subtract_outer_product>(all, entries);
        count<&Table::reflect_rows>(all, of_rows);
        count<&Table::reflect_columns>(all, of_columns);
        count<&Table::rotate_both_sides>(all, both_sides);
        count<&Table::rotate_rows>(all, sweeps);
        count<&Table::rotate_columns>(all, sweeps);
        return all;
    }

private:
    static const kernels::Table<T>& plain() { return kernels_for<T>(lasting_instruction_set()); }

    template <auto Kernel, class Cost, class... Arguments>
    static void counted(Arguments... arguments) {
        work += Cost{}(arguments...);
        (plain().*Kernel)(arguments...);
    }

    template <auto Kernel, class Cost>
    static void count(kernels::Table<T>& all, Cost /*cost*/) {
        all.*Kernel = &counted<Kernel, Cost>;
    }
};

}  // namespace francis::test
