// NumPy's `eig` and `eigvals` on a few small matrices of doubles.
#pragma once

#include <nanobind/nanobind.h>

#include <optional>

#include "base/entries.hpp"
#include "calls/eig.hpp"
#include "calls/eigvals.hpp"
#include "python/borrowed_array.hpp"
#include "python/on_engine.hpp"

namespace francis::python {

template <class T>
bool try_small_eig_of(StackView<const T> stack, nanobind::handle values_array, nanobind::handle right_array) {
    const Index n = stack.first().rows();
    if (n == 0 || n > EngineLoan<T>::largest_kept_order) return false;
    const BorrowedArray values(values_array, PyBUF_WRITABLE);
    std::optional<BorrowedArray> right;
    if (!right_array.is_none()) right.emplace(right_array, PyBUF_WRITABLE);
    auto* const eigenvalues = values.as_room_for<Complex<T>>(stack.count() * n);
    auto* const vectors = right ? right->as_room_for<Complex<T>>(stack.count() * n * n) : nullptr;
    if (eigenvalues == nullptr || (right && vectors == nullptr)) return false;
    try {
        on_engine<T>(n, 1, [&](Engine<T>& engine) {
            for (Index k = 0; k < stack.count(); ++k) {
                if (right) {
                    engine.want_vectors(false, true);
                    copy_entries(EigCall<T>(engine).run_in_engine(stack[k]).right,
                                 row_major(vectors + k * n * n, n, n));
                } else {
                    EigvalsCall<T>(engine).run(stack[k]);
                }
                std::ranges::copy(engine.eigenvalues(), eigenvalues + k * n);
            }
        });
    } catch (const std::exception&) {
        return false;
    }
    return true;
}

/// Returns false for any other array, and after any failure, which the general way then reports.
inline bool try_small_eig(nanobind::handle array, nanobind::handle values, nanobind::handle right) {
    const BorrowedArray a(array, PyBUF_RECORDS_RO);
    if (const auto real = a.as_squares<double>("d")) return try_small_eig_of(*real, values, right);
    const auto complex = a.as_squares<std::complex<double>>("Zd");
    return complex && try_small_eig_of(*complex, values, right);
}

inline void define_small_eig(nanobind::module_& module) {
    module.def("try_small_eig", try_small_eig, nanobind::arg(), nanobind::arg(), nanobind::arg().none());
}

}  // namespace francis::python
