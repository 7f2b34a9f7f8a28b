// The QZ algorithm of Moler and Stewart (1973), by plane rotations alone.
//
// It is scalar, allocates nothing, and shares no arithmetic with the tuned path, which it is there to check.
// Each function works on a diagonal block whose entries are near 1 or less, as an equivalence of the whole.
#pragma once

#include "base/pencil.hpp"
#include "threads/monitor.hpp"

namespace francis::reference {

template <class T>
void make_b_triangular(const Pencil<T>& p, Range block, const Monitor& monitor);

/// For a triangular b.
template <class T>
void to_hessenberg_triangular(const Pencil<T>& p, Range block, Monitor& monitor);

/// For a Hessenberg-triangular block. It leaves diagonal blocks of order 1, and in a real pair of order 2 as
/// they come.
template <class T>
void qz(const Pencil<T>& p, Range block, Monitor& monitor);

}  // namespace francis::reference
