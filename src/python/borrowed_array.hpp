// An array through Python's buffer protocol. To convert two in the general way takes as long as a solve of
// order 2.
#pragma once

#include <nanobind/nanobind.h>

#include <cstdint>
#include <optional>
#include <string_view>

#include "francis/stack.hpp"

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

}  // namespace francis::python
