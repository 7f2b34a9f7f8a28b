// The principal logarithm of a Schur form, by inverse scaling and squaring (Al-Mohy and Higham, 2012), and in
// real arithmetic for a real one (Al-Mohy, Higham and Relton, 2013).
#pragma once

#include <functional>
#include <optional>

#include "dense/algebra.hpp"

namespace francis {

/// The matrix is `offset` I + t, over 2^`exponent`. The offset is 1 only if the exponent is 0.
template <class T>
struct LogArgument {
    ColumnView<T> t;
    Real<T> offset = 0;
    int exponent = 0;
};

/// Is shown the first square root that is taken, which is that of t times 4 to this power.
template <class T>
using RootInspector = std::function<void(ColumnView<T> root, int exponent)>;

/// It overwrites t, which has no zero eigenvalue, and no negative one if it is real. There is no result if a
/// root overflows.
template <class T>
std::optional<Dense<T>> triangular_log(const Algebra<T>& algebra, Index tile, const LogArgument<T>& argument,
                                       const RootInspector<T>& inspect);

}  // namespace francis
