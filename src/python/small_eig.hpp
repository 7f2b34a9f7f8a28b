// NumPy's `eig` and `eigvals` on a few small matrices of doubles. Its arrays come through Python's buffer
// protocol, since to convert two of them in the general way takes as long as a solve of order 2.
#pragma once

#include <nanobind/nanobind.h>

#include <cstdint>
#include <optional>
#include <string_view>

#include "base/entries.hpp"
#include "calls/eig.hpp"
#include "calls/eigvals.hpp"
#include "francis/stack.hpp"
#include "python/on_engine.hpp"

namespace francis::python {

/// The memory of an array, for a scope.
class BorrowedArray {
public:
    BorrowedArray(nanobind::handle array, int flags)
        : is_held_(PyObject_GetBuffer(array.ptr(), &buffer_, flags) == 0) {
        if (!is_held_) PyErr_Clear();
    }
    BorrowedArray(const BorrowedArray&) = delete;
    BorrowedArray& operator=(const BorrowedArray&) = delete;
    ~BorrowedArray() {
        if (is_held_) PyBuffer_Release(&buffer_);
    }

    /// Nothing unless it is a square matrix of T or a stack of them, with whole entries for strides. `format`
    /// is T's code.
    template <class T>
    [[nodiscard]] std::optional<StackView<const T>> as_squares(std::string_view format) const {
        constexpr Index size = sizeof(T);
        const bool is_stack = buffer_.ndim == 3;
        if (!is_held_ || (buffer_.ndim != 2 && !is_stack) || buffer_.format != format) return std::nullopt;
        const Py_ssize_t* const shape = buffer_.shape + (is_stack ? 1 : 0);
        const Py_ssize_t* const strides = buffer_.strides + (is_stack ? 1 : 0);
        const bool is_aligned = reinterpret_cast<std::uintptr_t>(buffer_.buf) % alignof(T) == 0 &&
                                buffer_.strides[0] % size == 0 && strides[0] % size == 0 &&
                                strides[1] % size == 0;
        if (shape[0] != shape[1] || !is_aligned) return std::nullopt;
        const MatrixView<const T> first(static_cast<const T*>(buffer_.buf), shape[0], shape[0],
                                        strides[0] / size, strides[1] / size);
        return StackView<const T>(first, is_stack ? buffer_.shape[0] : 1, buffer_.strides[0] / size);
    }

    /// For contiguous memory. Null unless it has room for exactly `count` entries.
    template <class T>
    [[nodiscard]] T* as_room_for(Index count) const {
        return is_held_ && buffer_.len == count * Index{sizeof(T)} ? static_cast<T*>(buffer_.buf) : nullptr;
    }

private:
    Py_buffer buffer_{};
    bool is_held_;
};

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
