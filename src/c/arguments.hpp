// What the C functions share: they check what C's types cannot, and call the C++ interface.
#pragma once

#include <algorithm>
#include <string>

#include "base/entries.hpp"
#include "c/status.hpp"
#include "francis/francis.hpp"
#include "validation/arguments.hpp"

/// Calls `Define(p, T, C, R)` for each type, with the arguments of the declarations in francis.h.
#define FRANCIS_FOR_EACH_PREFIX(Define)                                                              \
    Define(s, float, francis_complex_float, float) Define(d, double, francis_complex_double, double) \
        Define(c, francis_complex_float, francis_complex_float, float)                               \
            Define(z, francis_complex_double, francis_complex_double, double)

/// The body of a C function with a parameter `options`, which becomes the last argument of `function`.
#define FRANCIS_CALL(T, function, ...) \
    francis::c::guarded(               \
        [&] { return francis::c::function<T>(__VA_ARGS__, francis::c::options_from(options)); })

namespace francis::c {

inline Options options_from(const francis_options* given) {
    if (given == nullptr) return {};
    require_unused(given->reserved);
    Options options{.threads = given->threads,
                    .max_iterations = given->max_iterations,
                    .balance = given->skip_balancing == 0};
    if (given->progress == nullptr) return options;
    options.progress = [given](const Progress& progress) {
        if (given->progress(progress.fraction, given->user_data) != 0)
            throw Cancelled("the progress function cancelled the computation");
    };
    return options;
}

/// The layout and the sizes that all the arrays of a call share.
class Shape {
public:
    Shape(francis_layout layout, Index n, Index count = 1)
        : is_row_major_(layout == FRANCIS_ROW_MAJOR), n_(n), count_(count) {
        if (!is_row_major_ && layout != FRANCIS_COLUMN_MAJOR)
            throw InvalidInput("layout must be FRANCIS_ROW_MAJOR or FRANCIS_COLUMN_MAJOR");
        if (n < 0) throw InvalidInput("n is " + std::to_string(n) + "; it must be 0 or more");
        if (count < 0) throw InvalidInput("count is " + std::to_string(count) + "; it must be 0 or more");
    }

    /// The same layout for matrices of another size. `name` is that of the argument that gives `size`.
    [[nodiscard]] Shape of_order(const char* name, Index size) const {
        if (size < 0)
            throw InvalidInput(std::string(name) + " is " + std::to_string(size) + "; it must be 0 or more");
        return {is_row_major_ ? FRANCIS_ROW_MAJOR : FRANCIS_COLUMN_MAJOR, size};
    }

    template <class T>
    MatrixView<T> matrix(const char* name, T* data, Index leading) const {
        return rectangle(name, data, leading, *this);
    }

    /// With as many columns as `other` has.
    template <class T>
    MatrixView<T> rectangle(const char* name, T* data, Index leading, const Shape& other) const {
        if (other.n_ > 0) require(name, data);
        const Index least = is_row_major_ ? other.n_ : n_;
        if (leading < least) {
            throw InvalidInput("the leading dimension of " + std::string(name) + " is " +
                               std::to_string(leading) + "; it must be at least " + std::to_string(least));
        }
        return {data, n_, other.n_, is_row_major_ ? leading : 1, is_row_major_ ? 1 : leading};
    }

    /// Empty for a null pointer.
    template <class T>
    MatrixView<T> matrix_if_any(const char* name, T* data, Index leading) const {
        return data != nullptr ? matrix(name, data, leading) : MatrixView<T>{};
    }

    template <class T>
    StackView<T> stack(const char* name, T* data, Index leading, Index stride) const {
        return {matrix(name, data, leading), count_, stride};
    }

    /// n for each matrix.
    template <class T>
    std::span<T> values(const char* name, T* data) const {
        require(name, data);
        return {data, std::size_t(n_ * count_)};
    }

private:
    void require(const char* name, const void* data) const {
        if (data == nullptr && n_ > 0 && count_ > 0) throw InvalidInput(std::string(name) + " is null");
    }

    bool is_row_major_;
    Index n_;
    Index count_;
};

template <class Values, class T>
void copy_unless_null(const Values& values, T* destination) {
    if (destination != nullptr) std::ranges::copy(values, destination);
}

}  // namespace francis::c
