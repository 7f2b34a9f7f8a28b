// What the tuned path and the reference have in common.
#pragma once

#include "kernels/panel.hpp"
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
    /// Whether the tuned path may scale rows and columns.
    bool balances = false;
};

}  // namespace francis
