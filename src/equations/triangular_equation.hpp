// A triangular Sylvester equation in tiles. Those of one antidiagonal are solved side by side, each after one
// long product with what is known below it and one with what is known to its right.
//
// Each tile has a power of two of its own, so that nothing overflows on the way (Schwarz and Kjelgaard
// Mikkelsen, 2020). It is kept as an exponent, which cannot underflow.
#pragma once

#include "dense/algebra.hpp"
#include "equations/tile_solver.hpp"

namespace francis {

/// A Hermitian equation has s = t and a Hermitian c, and takes half the work.
enum class Symmetry { none, hermitian };

/// Overwrites the finite c with y / 2^e and returns e, which is 0 unless y comes near overflow. Sums of
/// entries of t and s, or in discrete time their products, must be well in range.
template <class T>
int solve_triangular_equation(const Algebra<T>& algebra, Index tile, const TriangularEquation<T>& equation,
                              Symmetry symmetry, ColumnView<T> c);

/// The same for an equation that is one tile. It allocates nothing.
template <class T>
int solve_small_triangular_equation(const kernels::Table<T>& kernels, const TriangularEquation<T>& equation,
                                    ColumnView<T> c);

}  // namespace francis
