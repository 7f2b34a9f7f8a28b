// The calls that change a Schur decomposition in place.
#pragma once

#include <nanobind/stl/complex.h>
#include <nanobind/stl/vector.h>

#include "calls/reorder.hpp"
#include "francis/francis.hpp"
#include "python/arrays.hpp"
#include "python/interpreter_lock.hpp"
#include "python/on_engine.hpp"
#include "schur_form/spectrum.hpp"
#include "validation/arguments.hpp"

namespace francis::python {

template <class T>
nb::object complex_form(MatrixView<const T> t, MatrixView<const T> q) {
    if constexpr (is_complex<T>) {
        return nb::make_tuple(to_array(Matrix<T>(t)), to_array(Matrix<T>(q)));
    } else {
        auto r = without_gil({}, [&](const Options& /*o*/) { return complex_schur(t, q); });
        return nb::make_tuple(to_array(std::move(r.t)), to_array(std::move(r.q)));
    }
}

/// Takes a t whose blocks are standard, as `schur` leaves them.
inline nb::object complex_form_of(const Input& t, const Input& q) {
    return with_scalar_type(
        t, [&]<class T>(T) { return complex_form(matrix_view<const T>(t), matrix_view<const T>(q)); });
}

/// Takes any quasi-triangular t. It overwrites t and q, and returns the complex form.
inline nb::object triangular_form_of(const Output& t, const Output& q) {
    return with_scalar_type(t, [&]<class T>(T) {
        without_gil({.threads = 1}, [&](const Options& o) {
            return hessenberg_to_schur(matrix_view<T>(t), matrix_view<T>(q), o);
        });
        return complex_form(matrix_view<const T>(t), matrix_view<const T>(q));
    });
}

/// In a list, and in the order of the diagonal.
inline nb::object eigenvalues_of_form(const Input& array) {
    return with_scalar_type(array, [&]<class T>(T) {
        const MatrixView<const T> t = matrix_view<const T>(array);
        require_square("t", t);
        return nb::cast(eigenvalues_in(t));
    });
}

inline nb::object select_in_place(const Output& t, const Output& q,
                                  const nb::ndarray<const bool, nb::ndim<1>, nb::c_contig>& mask,
                                  int threads) {
    const Selection selection(Selection::Mask(mask.data(), mask.data() + mask.size()));
    return with_scalar_type(t, [&]<class T>(T) {
        const MatrixView<T> form = matrix_view<T>(t);
        Index selected = 0;
        on_engine<T>(form.rows(), threads, [&](Engine<T>& engine) {
            selected = ReorderCall<T>(engine).run(form, matrix_view<T>(q), selection);
        });
        return nb::cast(selected);
    });
}

/// Returns how many eigenvalues lie in the region afterwards, or None if they do not all lead: swaps round
/// those of a real form, and can take one across the border.
inline nb::object select_region_in_place(const Output& t, const Output& q, int region_number, int threads) {
    const auto region = Region(region_number);
    return with_scalar_type(t, [&]<class T>(T) -> nb::object {
        const MatrixView<T> form = matrix_view<T>(t);
        require_square<T>("t", form);
        const auto is_inside = [region](Complex<T> value) { return lies_in(region, value); };
        std::vector<Complex<T>> values = eigenvalues_in<T>(form);
        if (!std::ranges::is_partitioned(values, is_inside)) {
            on_engine<T>(form.rows(), threads, [&](Engine<T>& engine) {
                ReorderCall<T>(engine).run(form, matrix_view<T>(q), Selection(region));
                values = engine.eigenvalues();
            });
            if (!std::ranges::is_partitioned(values, is_inside)) return nb::none();
        }
        return nb::cast(std::ranges::count_if(values, is_inside));
    });
}

inline nb::object sort_in_place(const Output& t, const Output& q, bool by_modulus, bool descending,
                                int threads) {
    const Sort by_real_part = descending ? Sort::real_descending : Sort::real_ascending;
    const Sort sort = !by_modulus  ? by_real_part
                      : descending ? Sort::modulus_descending
                                   : Sort::modulus_ascending;
    return with_scalar_type(t, [&]<class T>(T) {
        without_gil({.threads = threads},
                    [&](const Options& o) { reorder(matrix_view<T>(t), matrix_view<T>(q), sort, o); });
        return nb::none();
    });
}

inline void define_forms_in_place(nb::module_& module) {
    module.def("complex_form", complex_form_of);
    module.def("triangular_form", triangular_form_of);
    module.def("eigenvalues_of_form", eigenvalues_of_form);
    module.def("select", select_in_place);
    module.def("select_region", select_region_in_place);
    module.def("sort", sort_in_place);
}

}  // namespace francis::python
