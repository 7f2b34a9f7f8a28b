// The Hessenberg reduction with q left as reflectors below the subdiagonal, which is how LAPACK passes it on.
// Reflector j is I - τ[j] v vᴴ, where v is 1 in row j + 1 and continues in column j.
#pragma once

#include "kernels/panel.hpp"

namespace francis {

/// Reduces the diagonal `block` of a block triangular matrix, as a similarity of the whole. Writes a τ for
/// each column of the block but the last. NaN and infinity spread, and are not an error.
template <class T>
void reduce_to_compact_form(Panel<T> a, Range block, T* tau);

/// Overwrites the reflectors with their product.
template <class T>
void expand_compact_form(Panel<T> a, const T* tau);

/// For a diagonal block of `a` that has become zᴴ (the block) z: applies z to the rest of `a`, and to the
/// same columns of q, which may be empty.
template <class T>
void complete_similarity(Panel<T> a, Range block, Panel<T> z, Panel<T> q);

}  // namespace francis
