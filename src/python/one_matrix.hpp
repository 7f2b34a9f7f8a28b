// The calls on one matrix that fill arrays which the package has made, laid out as NumPy or SciPy would.
#pragma once

#include <nanobind/stl/optional.h>

#include "base/entries.hpp"
#include "calls/eig.hpp"
#include "calls/eigvals.hpp"
#include "compact_form/compact_form.hpp"
#include "kernels/dispatch.hpp"
#include "platform/instruction_sets.hpp"
#include "python/arrays.hpp"
#include "python/interpreter_lock.hpp"
#include "python/on_engine.hpp"
#include "storage/dense.hpp"
#include "validation/arguments.hpp"
#include "validation/overflow.hpp"

namespace francis::python {

/// For an output of order n. Empty if there is none.
template <class T>
MatrixView<T> square_output(const std::optional<Output>& array, Index n) {
    if (!array) return {};
    const MatrixView<T> view = matrix_view<T>(*array);
    require_order("an output", view, n);
    return view;
}

template <class T>
ColumnView<T> column_view(MatrixView<T> a) {
    if (a.rows() > 1 && a.row_stride() != 1) throw nb::type_error("an array is not in column-major order");
    return {a.data(), a.rows(), a.cols(), a.col_stride()};
}

/// NumPy's vectors are stored by rows. They are found in the same memory and turned over there, which costs
/// less than the new pages of a second matrix.
template <class T>
void turn_over(Engine<T>& engine, ColumnView<Complex<T>> vectors) {
    const Index n = vectors.rows;
    const auto exchange_with_rows = [&](Range columns, int /*member*/) {
        for (Index i = 0; i < columns.end; ++i) {
            for (Index j = std::max(i + 1, columns.begin); j < columns.end; ++j)
                std::swap(vectors(i, j), vectors(j, i));
        }
    };
    if (n < engine.tuning().threaded_order) return exchange_with_rows({0, n}, 0);
    constexpr Index band = 16;
    engine.on_team(n, [&](Context<T>& context) { context.team.for_parts({0, n}, band, exchange_with_rows); });
}

inline nb::object eig_into_arrays(const Input& array, const Output& values,
                                  const std::optional<Output>& right, const std::optional<Output>& left,
                                  int threads) {
    return with_scalar_type(array, [&]<class T>(T) {
        const MatrixView<const T> a = matrix_view<const T>(array);
        const Index n = a.rows();
        auto* const eigenvalues = entries_of<Complex<T>>(values, 1);
        if (Index(values.size()) != n || (n > 1 && values.stride(0) != 1))
            throw nb::type_error("the eigenvalues need a contiguous array of their own length");
        const VectorPlaces<T> places{column_view(square_output<Complex<T>>(right, n).transposed()),
                                     column_view(square_output<Complex<T>>(left, n).transposed())};
        on_engine<T>(n, threads, [&](Engine<T>& engine) {
            if (right || left) {
                engine.want_vectors(left.has_value(), right.has_value());
                EigCall<T>(engine, places).run_in_engine(a);
                turn_over(engine, places.right);
                turn_over(engine, places.left);
            } else {
                EigvalsCall<T>(engine).run(a);
            }
            std::ranges::copy(engine.eigenvalues(), eigenvalues);
        });
        return nb::none();
    });
}

/// By LAPACK's reflectors, so that h and q have the signs that they have in SciPy. As there, h is stored by
/// rows and q by columns.
inline nb::object hessenberg_in_place(const Output& array, const std::optional<Output>& q_array,
                                      int threads) {
    return with_scalar_type(array, [&]<class T>(T) {
        const MatrixView<T> a = matrix_view<T>(array);
        const ColumnView<T> rows = column_view(a.transposed());
        const ColumnView<T> q = column_view(square_output<T>(q_array, a.rows()));
        require_square<T>("a", a);
        without_gil({}, [&](const Options& options) {
            const Real<T> largest = require_finite<T>("a", a);
            const auto transpose = kernels_for<T>(lasting_instruction_set()).transpose;
            const Dense<T> h(a.rows(), a.rows());
            transpose(rows, h);
            std::vector<T> tau(std::size_t(h.rows));
            std::vector<T> work(std::size_t(h.rows));
            reduce_to_compact_form(h, {0, h.rows}, tau.data(), work.data(), threads, options.progress);
            if (q_array) {
                copy_entries(h.view(), q.view());
                expand_compact_form(q, tau.data(), work.data(), threads, options.progress);
            }
            clear_below_subdiagonal(h);
            require_no_overflow<T>(h.view(), largest);
            transpose(h, rows);
        });
        return nb::none();
    });
}

inline void define_one_matrix(nb::module_& module) {
    module.def("eig_into", eig_into_arrays, nb::arg(), nb::arg(), nb::arg().none(), nb::arg().none(),
               nb::arg());
    module.def("hessenberg_in_place", hessenberg_in_place, nb::arg(), nb::arg().none(), nb::arg());
}

}  // namespace francis::python
