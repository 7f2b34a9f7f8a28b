// Stacks: many matrices of one shape, a fixed distance apart.
#pragma once

#include "francis/matrix.hpp"

namespace francis {

/// `count` matrices in someone else's memory. Matrix k is `first`, moved by k × `stride` entries.
template <class T>
class StackView {
public:
    constexpr StackView() = default;
    constexpr StackView(MatrixView<T> first, Index count, Index stride)
        : first_(first), count_(count), stride_(stride) {}

    /// A writable view converts to a read-only one.
    template <class U, std::enable_if_t<std::is_same_v<const U, T>, int> = 0>
    constexpr StackView(StackView<U> other) : StackView(other.first(), other.count(), other.stride()) {}

    [[nodiscard]] constexpr MatrixView<T> first() const { return first_; }
    [[nodiscard]] constexpr Index count() const { return count_; }
    [[nodiscard]] constexpr Index stride() const { return stride_; }

    constexpr MatrixView<T> operator[](Index k) const {
        return {first_.data() + k * stride_, first_.rows(), first_.cols(), first_.row_stride(),
                first_.col_stride()};
    }

private:
    MatrixView<T> first_;
    Index count_ = 0;
    Index stride_ = 0;
};

/// `count` row-major matrices of order n with no gaps, as in a C array `a[count][n][n]`.
template <class T>
constexpr StackView<T> row_major_stack(T* data, Index count, Index n) {
    return {row_major(data, n, n), count, n * n};
}

/// `count` column-major matrices of order n with no gaps, as in a Fortran array `a(n, n, count)`.
template <class T>
constexpr StackView<T> column_major_stack(T* data, Index count, Index n) {
    return {column_major(data, n, n), count, n * n};
}

/// A stack that owns its column-major matrices.
template <class T>
class Stack {
public:
    Stack() = default;
    /// `count` matrices of zeros.
    Stack(Index count, Index n) : entries_(n * (n < 0 ? 1 : n), count), order_(n) {}

    [[nodiscard]] Index count() const { return entries_.cols(); }
    [[nodiscard]] Index order() const { return order_; }

    [[nodiscard]] StackView<T> view() { return column_major_stack(entries_.data(), count(), order_); }
    [[nodiscard]] StackView<const T> view() const {
        return column_major_stack(entries_.data(), count(), order_);
    }
    MatrixView<T> operator[](Index k) { return view()[k]; }
    MatrixView<const T> operator[](Index k) const { return view()[k]; }

private:
    Matrix<T> entries_;
    Index order_ = 0;
};

}  // namespace francis
