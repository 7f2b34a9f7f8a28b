// What the tuned path and the reference have in common.
#pragma once

#include <span>

#include "balance/scaling.hpp"
#include "dense/panel_ops.hpp"
#include "runtime/monitor.hpp"

namespace francis {

enum class Task { schur, hessenberg, hessenberg_to_schur };

/// A validated call: `a` is to become t or h, and `q` the unitary factor. With an empty q, a Schur task
/// finds the diagonal blocks of t alone.
template <class T>
struct Problem {
    Task task;
    Panel<T> a;
    Panel<T> q;
    /// Where the entries of `a` are to be copied from, unless it is empty.
    MatrixView<const T> source;
    /// The largest magnitude among them.
    Real<T> largest;
    /// The copy is multiplied by 2 to this power, which `largest` already includes.
    int exponent = 0;
    /// Receives the exponents of the balancing. If it is empty, rows and columns are not scaled.
    std::span<int> balancing{};

    /// Fills some columns of `a` from the source.
    void load(Range columns) const {
        copy(source.block(0, columns.begin, source.rows(), columns.size()), a.columns(columns));
        scale(a.columns(columns).view(), exponent);
    }
};

}  // namespace francis
