// Aggressive early deflation (Braman, Byers and Mathias, 2002, part II).
//
// A trailing window of the block is in Schur form, zᵀ h z. That turns the one subdiagonal entry left of it
// into a spike, the first row of z times that entry. Eigenvalues whose part of the spike is negligible have
// converged, long before any subdiagonal entry shows it. The others make good shifts.
#pragma once

#include <vector>

#include "dense/window_buffer.hpp"
#include "qr/deflation_test.hpp"
#include "qr/shifts.hpp"

namespace francis {

/// Moves the converged eigenvalues to the end of the window, and returns how many rows they take. Stops
/// looking once `patience` eigenvalues in a row have failed.
template <class T>
Index gather_converged(const kernels::Table<T>& kernels, Window<T> w, T coupling, DeflationTest<T> test,
                       Index patience);

/// Fills the empty `shifts` with up to `pairs` pairs of the eigenvalues in the first `kept` rows.
template <class T>
void collect_shifts(Window<T> w, Index kept, Index pairs, std::vector<ShiftPair<T>>& shifts);

/// Drops the spike below the first `kept` rows, and returns those rows to Hessenberg form. Returns the new
/// subdiagonal entry left of the window.
template <class T>
T restore_hessenberg(const kernels::Table<T>& kernels, Window<T> w, Index kept, T coupling);

}  // namespace francis
