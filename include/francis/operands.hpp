// How the calls on several matrices take each: as it is, or as the value of an expression.
#pragma once

#include "francis/view.hpp"

namespace francis::detail {

template <class M>
concept MatrixOrExpression = MatrixLike<M> || MatrixExpression<M>;

template <MatrixLike M>
const M& evaluated(const M& m) {
    return m;
}

template <MatrixExpression M>
auto evaluated(const M& m) {
    return m.eval();
}

}  // namespace francis::detail
