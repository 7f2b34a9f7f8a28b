// A matrix that a computation owns for a while.
#pragma once

#include "storage/buffer.hpp"

namespace francis {

/// Padded and uninitialised. It can be moved, and is its own view.
template <class T>
class Dense : public ColumnView<T> {
public:
    Dense() = default;
    Dense(Index row_count, Index col_count)
        : ColumnView<T>{nullptr, row_count, col_count, padded_stride<T>(row_count)},
          entries_(this->stride, col_count) {
        this->data = entries_.data();
    }

private:
    Buffer<T> entries_;
};

}  // namespace francis
