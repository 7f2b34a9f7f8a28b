// francis._native: the calls of the library on arrays that the Python package has already made suitable.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string_view.h>

#include <algorithm>

#include "francis/francis.hpp"
#include "python/arrays.hpp"
#include "runtime/stopwatch.hpp"

namespace francis::python {
namespace {

/// Lets Python run its signal handlers a few times a second, so that Ctrl-C ends the call.
Options interruptible(int threads) {
    const auto check_signals = [since_check = Stopwatch()](const Progress& /*progress*/) mutable {
        if (since_check.seconds() < 0.05) return;
        const nb::gil_scoped_acquire gil;
        if (PyErr_CheckSignals() != 0) throw nb::python_error();
        since_check.lap();
    };
    return {.threads = threads, .progress = check_signals};
}

template <class Work>
auto without_gil(const Work& work) {
    const nb::gil_scoped_release released;
    return work();
}

nb::object schur_of(const Input& a, int threads) {
    return with_scalar_type(a, [&]<class T>(T) {
        Schur<T> r = without_gil([&] { return schur(matrix_view<const T>(a), interruptible(threads)); });
        return nb::make_tuple(to_array(std::move(r.t)), to_array(std::move(r.q)));
    });
}

nb::object hessenberg_of(const Input& a, int threads) {
    return with_scalar_type(a, [&]<class T>(T) {
        Hessenberg<T> r =
            without_gil([&] { return hessenberg(matrix_view<const T>(a), interruptible(threads)); });
        return nb::make_tuple(to_array(std::move(r.h)), to_array(std::move(r.q)));
    });
}

nb::object eigvals_of(const Input& a, bool balance, int threads) {
    Options options = interruptible(threads);
    options.balance = balance;
    return with_scalar_type(a, [&]<class T>(T) {
        return to_array(without_gil([&] { return eigvals(matrix_view<const T>(a), options); }));
    });
}

nb::object eig_of(const Input& a, bool left, bool condition, bool balance, int threads) {
    Options options = interruptible(threads);
    options.left = left;
    options.condition = condition;
    options.balance = balance;
    return with_scalar_type(a, [&]<class T>(T) {
        Eigenpairs<T> r = without_gil([&] { return eig(matrix_view<const T>(a), options); });
        return nb::make_tuple(to_array(std::move(r.eigenvalues)), to_array(std::move(r.right)),
                              to_array(std::move(r.left)), to_array(std::move(r.condition)));
    });
}

/// Takes any quasi-triangular t. It overwrites t and q, and returns the complex form.
nb::object triangular_form_of(const Output& t, const Output& q) {
    return with_scalar_type(t, [&]<class T>(T) {
        without_gil(
            [&] { return hessenberg_to_schur(matrix_view<T>(t), matrix_view<T>(q), interruptible(1)); });
        if constexpr (is_complex<T>) {
            return nb::make_tuple(to_array(Matrix<T>(matrix_view<const T>(t))),
                                  to_array(Matrix<T>(matrix_view<const T>(q))));
        } else {
            auto r = without_gil([&] { return complex_schur(matrix_view<T>(t), matrix_view<T>(q)); });
            return nb::make_tuple(to_array(std::move(r.t)), to_array(std::move(r.q)));
        }
    });
}

nb::object select_in_place(const Output& t, const Output& q,
                           const nb::ndarray<const bool, nb::ndim<1>, nb::c_contig>& mask, int threads) {
    const Selection selection(Selection::Mask(mask.data(), mask.data() + mask.size()));
    return with_scalar_type(t, [&]<class T>(T) {
        return nb::cast(without_gil([&] {
            return reorder(matrix_view<T>(t), matrix_view<T>(q), selection, interruptible(threads));
        }));
    });
}

nb::object sort_in_place(const Output& t, const Output& q, bool by_modulus, bool descending, int threads) {
    const Sort by_real_part = descending ? Sort::real_descending : Sort::real_ascending;
    const Sort sort = !by_modulus  ? by_real_part
                      : descending ? Sort::modulus_descending
                                   : Sort::modulus_ascending;
    return with_scalar_type(t, [&]<class T>(T) {
        without_gil([&] { reorder(matrix_view<T>(t), matrix_view<T>(q), sort, interruptible(threads)); });
        return nb::none();
    });
}

nb::object first_failure(const batch::Report& report) {
    using batch::Status;
    const auto first =
        std::ranges::find_if(report.status, [](Status status) { return status != Status::ok; });
    if (first == report.status.end()) return nb::none();
    const char* cause = *first == Status::invalid_input ? "invalid_input"
                        : *first == Status::overflow    ? "overflow"
                                                        : "no_convergence";
    return nb::make_tuple(first - report.status.begin(), cause);
}

nb::object schur_of_stack(const Input& a, const Output& t, const Output& q, const Output& values,
                          int threads) {
    return with_scalar_type(a, [&]<class T>(T) {
        const batch::SchurOutput<T> output{stack_view<T>(t), stack_view<T>(q),
                                           span_of<Eigenvalue<T>>(values)};
        return first_failure(without_gil(
            [&] { return batch::schur_into<T>(stack_view<const T>(a), output, interruptible(threads)); }));
    });
}

nb::object eig_of_stack(const Input& a, const Output& values, const std::optional<Output>& right,
                        const std::optional<Output>& left, const std::optional<Output>& condition,
                        bool balance, int threads) {
    Options options = interruptible(threads);
    options.balance = balance;
    return with_scalar_type(a, [&]<class T>(T) {
        batch::EigOutput<T> output{span_of<Eigenvalue<T>>(values)};
        if (right) output.right = stack_view<Eigenvalue<T>>(*right);
        if (left) output.left = stack_view<Eigenvalue<T>>(*left);
        if (condition) output.condition = span_of<Real<T>>(*condition);
        return first_failure(
            without_gil([&] { return batch::eig_into<T>(stack_view<const T>(a), output, options); }));
    });
}

void translate(const std::exception_ptr& exception, void* /*payload*/) {
    try {
        std::rethrow_exception(exception);
    } catch (const InvalidInput& error) {
        PyErr_SetString(PyExc_ValueError, error.what());
    } catch (const OutOfMemory& error) {
        PyErr_SetString(PyExc_MemoryError, error.what());
    } catch (const Error& error) {
        PyErr_SetString(nb::module_::import_("numpy.linalg").attr("LinAlgError").ptr(), error.what());
    }
}

}  // namespace
}  // namespace francis::python

// NOLINTNEXTLINE(performance-unnecessary-value-param): nanobind's signature
NB_MODULE(_native, module) {
    using namespace francis::python;
    nb::register_exception_translator(translate);
    module.def("version", francis::version);
    module.def("schur", schur_of);
    module.def("hessenberg", hessenberg_of);
    module.def("eigvals", eigvals_of);
    module.def("eig", eig_of);
    module.def("triangular_form", triangular_form_of);
    module.def("select", select_in_place);
    module.def("sort", sort_in_place);
    module.def("schur_stack", schur_of_stack);
    module.def("eig_stack", eig_of_stack, nb::arg(), nb::arg(), nb::arg().none(), nb::arg().none(),
               nb::arg().none(), nb::arg(), nb::arg());
}
