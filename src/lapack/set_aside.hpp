// LAPACK leaves alone whatever a caller keeps in the parts of an array that it has no use for. The phases
// need zeros in some of those, so the caller's entries make way for the length of a call.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "base/column_view.hpp"

namespace francis::lapack {

/// It takes memory only for entries that are not zero, and nearly always there are none.
template <class T>
class SetAside {
public:
    SetAside() = default;
    SetAside(const SetAside&) = delete;
    SetAside& operator=(const SetAside&) = delete;
    ~SetAside() {
        for (const auto& [place, value] : entries_) *place = value;
    }

    /// All that lies below so many subdiagonals.
    void take_below(ColumnView<T> a, Index subdiagonals) {
        for (Index j = 0; j + subdiagonals + 1 < a.rows; ++j)
            take(a.block({j + subdiagonals + 1, a.rows}, {j, j + 1}));
    }

    /// The rows above a diagonal block, and the columns right of it.
    void take_beside(ColumnView<T> a, Range block) {
        take(a.block({0, block.begin}, block));
        take(a.block(block, {block.end, a.cols}));
    }

private:
    void take(ColumnView<T> a) {
        for (Index j = 0; j < a.cols; ++j) {
            for (Index i = 0; i < a.rows; ++i) {
                if (a(i, j) == T{}) continue;
                entries_.emplace_back(&a(i, j), a(i, j));
                a(i, j) = 0;
            }
        }
    }

    std::vector<std::pair<T*, T>> entries_;
};

/// The subdiagonal outside a diagonal block. It waits in `room`, which has a place for each column but the
/// last, so this serves where there is no memory.
template <class T>
class OuterSubdiagonalAside {
public:
    OuterSubdiagonalAside(ColumnView<T> h, Range block, T* room) : h_(h), block_(block), room_(room) {
        std::fill_n(room, h.rows - 1, T{0});
        exchange();
    }
    OuterSubdiagonalAside(const OuterSubdiagonalAside&) = delete;
    OuterSubdiagonalAside& operator=(const OuterSubdiagonalAside&) = delete;
    ~OuterSubdiagonalAside() { exchange(); }

private:
    void exchange() const {
        for (Index i = 1; i < h_.rows; ++i) {
            if (i <= block_.begin || i >= block_.end) std::swap(h_(i, i - 1), room_[i - 1]);
        }
    }

    ColumnView<T> h_;
    Range block_;
    T* room_;
};

}  // namespace francis::lapack
