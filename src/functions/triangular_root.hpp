// The principal square root of a Schur form, by halves (Deadman, Higham and Ralha, 2013), and in real
// arithmetic for a real one (Higham, 1987).
#pragma once

#include "dense/algebra.hpp"

namespace francis {

/// Overwrites t with its root, which is a standard Schur form too. A real t has no negative eigenvalue. Where
/// two eigenvalues are zero, the entry between them is zero if it can be, and else huge. Returns false if the
/// root overflows.
template <class T>
bool take_triangular_root(const Algebra<T>& algebra, Index tile, ColumnView<T> t);

/// Overwrites c with the y of u y + y v = c, for two Schur forms. Returns false if that overflows.
template <class T>
bool solve_between(const Algebra<T>& algebra, Index tile, ColumnView<T> u, ColumnView<T> v, ColumnView<T> c);

}  // namespace francis
