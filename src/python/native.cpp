// francis._native: the calls of the library on arrays that the Python package has already made suitable.
#include <nanobind/nanobind.h>
#include <nanobind/stl/string_view.h>

#include "francis/francis.hpp"
#include "platform/memory.hpp"
#include "python/define.hpp"
#include "python/equations.hpp"
#include "python/forms_in_place.hpp"
#include "python/one_matrix.hpp"
#include "python/pencils.hpp"
#include "python/small_eig.hpp"
#include "python/stacks.hpp"
#include "threads/thread_count.hpp"

namespace francis::python {
namespace {

void define_calls(nb::module_& module) {
    define<Input>(module, "schur", [](const Options& options, auto a) {
        auto r = schur(a, options);
        return std::tuple(std::move(r.t), std::move(r.q));
    });
    define<Input>(module, "hessenberg", [](const Options& options, auto a) {
        auto r = hessenberg(a, options);
        return std::tuple(std::move(r.h), std::move(r.q));
    });
    define<Input>(module, "eigvals", [](const Options& options, auto a) { return eigvals(a, options); });
    define<Input>(module, "eig", [](const Options& options, auto a) {
        auto r = eig(a, options);
        return std::tuple(std::move(r.eigenvalues), std::move(r.right), std::move(r.left),
                          std::move(r.condition));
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

/// Tells threadpoolctl this module from the others of its name.
extern "C" FRANCIS_API void francis_native_module() {}

// NOLINTNEXTLINE(performance-unnecessary-value-param): nanobind's signature
NB_MODULE(_native, module) {
    using namespace francis::python;
    // A daemon thread that is left inside a call at exit still holds its function.
    nb::set_leak_warnings(false);
    nb::register_exception_translator(translate);
    francis::keep_spare_memory();
    module.def("version", francis::version);
    module.def("default_threads", [] { return francis::usable_threads(francis::requested_threads(0)); });
    module.def("set_default_threads", francis::set_default_threads);
    define_calls(module);
    define_equations(module);
    define_forms_in_place(module);
    define_one_matrix(module);
    define_pencils(module);
    define_small_eig(module);
    define_stacks(module);
}
