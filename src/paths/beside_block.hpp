// Carrying the transformation of a diagonal block to the rest of its matrix.
#pragma once

#include "dense/similarity.hpp"
#include "dense/stoppable_passes.hpp"

namespace francis {

/// Completes the product qᴴ a z, in the rows above the block and the columns right of it.
template <class T>
void transform_beside(Context<T>& context, ColumnView<T> a, Range block, ColumnView<T> q, ColumnView<T> z,
                      const Monitor& monitor) {
    for_parts_until_stopped(context, {0, block.begin}, monitor, [&](Range rows, int member) {
        if (!is_zero(a.block(rows, block))) multiply_right(context, a.block(rows, block), z, member);
    });
    for_parts_until_stopped(context, {block.end, a.cols}, monitor, [&](Range cols, int member) {
        if (!is_zero(a.block(block, cols))) multiply_left_adjoint(context, a.block(block, cols), q, member);
    });
}

}  // namespace francis
