// Whether a pair is singular: det(a - λ b) is 0 for every λ.
//
// In exact arithmetic its Schur form has α = β = 0 somewhere, but rounding can move both far from 0. It
// cannot move a singular value, so the test estimates the least one of a - λ b. That is done on the pair as
// it was given, and balanced, because a regular pair in mixed units is within a rounding error of its norm
// from a singular one.
#pragma once

#include "dense/qr_factors.hpp"
#include "qz/pencil_units.hpp"
#include "qz/tuning.hpp"

namespace francis {

template <class T>
class SingularityTest {
public:
    /// For pairs up to order n.
    SingularityTest(Context<T>& context, const QzTuning& tuning, Index n);

    /// The entries of a and b are near 1 or less. `spare` has their shape, and is overwritten.
    bool is_singular(ColumnView<T> a, ColumnView<T> b, PencilUnits& units, ColumnView<T> spare,
                     const Monitor& monitor);

private:
    double least_singular_value(ColumnView<T> m, const Monitor& monitor);

    Context<T>& context_;
    QrFactors<T> factors_;
    Buffer<Complex<T>> vector_;
};

}  // namespace francis
