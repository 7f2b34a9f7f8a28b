// Algebraic Riccati equations.
#pragma once

#include "calls/workshop.hpp"
#include "equations/linear_equation.hpp"

namespace francis {

/// e and s are 0 × 0 if they are absent.
template <class T>
struct RiccatiOperands {
    MatrixView<const T> a, b, q, r, e, s;
};

template <class T>
RiccatiSolution<T> run_riccati(Engine<T>& engine, TimeDomain time, const RiccatiOperands<T>& operands,
                               Measures measures);

}  // namespace francis
