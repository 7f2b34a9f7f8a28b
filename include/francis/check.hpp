// How good a computed decomposition is.
#pragma once

#include "francis/export.hpp"
#include "francis/options.hpp"
#include "francis/view.hpp"

namespace francis {

/// All four figures are in units of the machine epsilon of the matrices' type.
struct BackwardErrors {
    double residual = 0;             ///< ‖a − q t qᵀ‖_F / ‖a‖_F
    double orthogonality = 0;        ///< ‖qᵀq − I‖_F
    double residual_limit = 0;       ///< 40 + 6√n
    double orthogonality_limit = 0;  ///< 40 + 3n

    /// False too if either error is NaN.
    [[nodiscard]] bool within_limits() const {
        return residual <= residual_limit && orthogonality <= orthogonality_limit;
    }
};

/// Measures a = q t qᵀ for any square t, in double precision. Doubles need O(n) extra memory.
/// Of the options it uses the thread count, pinning and the stop token.
template <class T>
FRANCIS_API BackwardErrors backward_errors(MatrixView<const T> a, MatrixView<const T> t,
                                           MatrixView<const T> q, const Options& options = {});

template <MatrixLike A, MatrixLike T, MatrixLike Q>
BackwardErrors backward_errors(const A& a, const T& t, const Q& q, const Options& options = {}) {
    using View = MatrixView<const ScalarOf<A>>;
    return backward_errors(View(view(a)), View(view(t)), View(view(q)), options);
}

}  // namespace francis
