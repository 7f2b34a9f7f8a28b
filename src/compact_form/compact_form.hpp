// The Hessenberg reduction with q left as reflectors below the subdiagonal, which is how LAPACK passes it on.
// Reflector j is I - τ[j] v vᴴ, where v is 1 in row j + 1 and continues in column j.
//
// LAPACK's callers take it that these cannot fail. So with no memory to be had they go on, more slowly, in
// `work`, which has room for a column. `threads` and `progress` are as in `Options`. They throw only
// what `progress` throws, and `InvalidInput` for a malformed environment variable, which the drop-in prints
// instead.
#pragma once

#include "base/column_view.hpp"
#include "francis/options.hpp"

namespace francis {

using ProgressFunction = decltype(Options::progress);

/// Reduces the diagonal `block` of a block triangular matrix, as a similarity of the whole, to a real
/// subdiagonal. Writes a τ for each column of the block but the last. NaN and infinity spread, and are not an
/// error.
template <class T>
void reduce_to_compact_form(ColumnView<T> a, Range block, T* tau, T* work, int threads = 0,
                            const ProgressFunction& progress = {});

/// Overwrites the reflectors with their product. `work` may be one entry short.
template <class T>
void expand_compact_form(ColumnView<T> a, const T* tau, T* work, int threads = 0,
                         const ProgressFunction& progress = {});

}  // namespace francis
