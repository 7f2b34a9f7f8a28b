// The checks that come before any work. Each throws `InvalidInput`.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <string_view>

#include "dense/norms.hpp"
#include "francis/error.hpp"
#include "francis/options.hpp"

namespace francis {

inline std::string shape(Index rows, Index cols) {
    return std::to_string(rows) + " x " + std::to_string(cols);
}

inline std::string entry_name(std::string_view matrix, Index i, Index j) {
    return std::string(matrix) + "(" + std::to_string(i) + ", " + std::to_string(j) + ")";
}

/// A later release gives the space a meaning, for which zero is the default. Anything else is a mistake now,
/// or comes from newer headers and asks for what this library cannot do.
template <class Words>
void require_unused(const Words& reserved) {
    if (std::ranges::all_of(reserved, [](auto word) { return word == 0; })) return;
    throw InvalidInput(
        "options.reserved is not all zeros: either it was not initialised, or the program needs a newer "
        "francis");
}

inline void validate(const Options& options) {
    require_unused(options.reserved);
    if (options.threads < 0) {
        throw InvalidInput("threads is " + std::to_string(options.threads) + "; it must be 0 or more");
    }
    if (options.max_iterations < 0) {
        throw InvalidInput("max_iterations is " + std::to_string(options.max_iterations) +
                           "; it must be 0 or more");
    }
}

inline void validate(const Selection& selection, Index n) {
    if (selection.kind == Selection::Kind::mask && std::ssize(selection.mask) != n) {
        throw InvalidInput("the mask has " + std::to_string(selection.mask.size()) + " entries, for " +
                           std::to_string(n) + " eigenvalues");
    }
    if (selection.kind == Selection::Kind::predicate && !selection.predicate) {
        throw InvalidInput("the selection's predicate is empty");
    }
}

inline bool has_selection(const Options& options) {
    return options.select.kind != Selection::Kind::all;
}

/// For a call that finds n eigenvalues, and honours `options.select` among them.
inline void validate_selection(const Options& options, Index n) {
    if (!has_selection(options)) return;
    validate(options.select, n);
    if (options.method == Method::paper)
        throw InvalidInput("a selection needs standard 2 x 2 blocks, which the paper's method does not give");
}

template <class T>
void require_square(std::string_view name, MatrixView<T> a) {
    if (a.rows() != a.cols() || a.rows() < 0) {
        throw InvalidInput(std::string(name) + " is " + shape(a.rows(), a.cols()) + "; it must be square");
    }
    if (a.data() == nullptr && a.rows() > 0) throw InvalidInput(std::string(name) + " has a null pointer");
}

template <class T>
void require_order(std::string_view name, MatrixView<T> a, Index n) {
    if (a.rows() != n || a.cols() != n) {
        throw InvalidInput(std::string(name) + " is " + shape(a.rows(), a.cols()) + "; it must be " +
                           shape(n, n));
    }
    require_square(name, a);
}

/// Returns the largest magnitude.
template <class T>
Real<T> require_finite(std::string_view name, MatrixView<const T> a) {
    const Real<T> largest = largest_in(a);
    for (Index j = 0; j < a.cols() && !std::isfinite(largest); ++j) {
        for (Index i = 0; i < a.rows(); ++i) {
            if (is_finite(a(i, j))) continue;
            throw InvalidInput(entry_name(name, i, j) +
                               (std::isnan(magnitude(a(i, j))) ? " is NaN" : " is infinite") +
                               "; every entry must be finite");
        }
    }
    return largest;
}

template <class T>
void require_hessenberg(MatrixView<const T> h) {
    for (Index j = 0; j < h.cols(); ++j) {
        for (Index i = j + 2; i < h.rows(); ++i) {
            if (h(i, j) == T{}) continue;
            throw InvalidInput(entry_name("h", i, j) + " is not zero; h must be upper Hessenberg");
        }
    }
}

template <class T>
void require_schur_form(MatrixView<const T> t) {
    for (Index j = 0; j < t.cols(); ++j) {
        const bool may_open_block = !is_complex<T> && (j == 0 || t(j, j - 1) == T{});
        for (Index i = j + (may_open_block ? 2 : 1); i < t.rows(); ++i) {
            if (t(i, j) != T{})
                throw InvalidInput(entry_name("t", i, j) + " is not zero; t must be a Schur form");
        }
        if (j + 1 == t.cols() || t(j + 1, j) == T{}) continue;
        const Real<T> upper = std::real(t(j, j + 1));
        if (t(j, j) == t(j + 1, j + 1) && upper != 0 && (upper < 0) != (std::real(t(j + 1, j)) < 0)) continue;
        throw InvalidInput("the block at " + entry_name("t", j, j) +
                           " is not standard: it needs equal diagonal entries, and others of opposite sign");
    }
}

/// For a finite Schur decomposition. Returns the largest magnitude in t.
template <class T>
Real<T> require_decomposition(MatrixView<const T> t, MatrixView<const T> q) {
    require_square("t", t);
    require_order("q", q, t.rows());
    const Real<T> largest = require_finite("t", t);
    require_finite("q", q);
    require_schur_form(t);
    return largest;
}

/// Whether (di, dj) ≠ (0, 0), each below n in magnitude, moves `offset` entries in a matrix with a's strides.
template <class T>
bool reaches(MatrixView<T> a, Index offset) {
    const Index n = a.rows();
    for (Index dj = 1 - n; dj < n; ++dj) {
        const Index rest = offset - dj * a.col_stride();
        if (rest % a.row_stride() != 0) continue;
        const Index di = rest / a.row_stride();
        if (std::abs(di) < n && (di != 0 || dj != 0)) return true;
    }
    return false;
}

template <class T>
bool overlaps_itself(MatrixView<T> a) {
    const Index near = std::min(std::abs(a.row_stride()), std::abs(a.col_stride()));
    const Index far = std::max(std::abs(a.row_stride()), std::abs(a.col_stride()));
    return a.rows() > 1 && (near == 0 || (far < near * a.rows() && reaches(a, 0)));
}

/// Finds any overlap between matrices with the same strides, such as two blocks of one array.
template <class T>
void require_separate_storage(MatrixView<T> a, MatrixView<T> q,
                              std::string_view names = "q overlaps the matrix that becomes t") {
    if (overlaps_itself(a) || overlaps_itself(q)) {
        throw InvalidInput("the strides of a matrix that is written to put two entries in one place");
    }
    if (a.rows() == 0) return;
    const auto address = [](const T* entry) {
        return Index(reinterpret_cast<std::uintptr_t>(entry) / sizeof(T));
    };
    const Index offset = address(q.data()) - address(a.data());
    const bool same_strides = a.row_stride() == q.row_stride() && a.col_stride() == q.col_stride();
    const bool near = std::abs(offset) < a.rows() * (std::abs(a.row_stride()) + std::abs(a.col_stride()));
    if (offset == 0 || (same_strides && near && a.rows() > 1 && reaches(a, offset))) {
        throw InvalidInput(std::string(names) + "; they need separate storage");
    }
}

}  // namespace francis
