// Unblocked Hessenberg reduction, for matrices small enough to stay in a window.
#pragma once

#include <utility>

#include "dense/householder.hpp"
#include "dense/window_buffer.hpp"

namespace francis {

/// Applies, as a similarity, the reflector that maps the vector `entry(i)`, for i in `support`, onto its
/// first entry. Returns what that entry becomes.
template <class T, class Entry>
T reflect_onto_first(const kernels::Table<T>& kernels, Window<T> w, Range support, Entry entry) {
    T* v = spare_row(w);
    std::fill_n(v, w.stride, T{0});
    for (Index i = support.begin; i < support.end; ++i) v[i] = entry(i);
    const auto [tau, image] = make_householder(v + support.begin, support.size());
    if (tau != 0) kernels.reflect_window(w, v, tau, support);
    return image;
}

/// Reduces the leading `order` rows and columns. The rows below them must be zero in those columns.
template <class T>
void reduce_window(const kernels::Table<T>& kernels, Window<T> w, Index order) {
    for (Index j = 0; j + 2 < order; ++j) {
        const auto take_entry = [&](Index i) { return std::exchange(w(i, j), T{0}); };
        w(j + 1, j) = reflect_onto_first(kernels, w, {j + 1, order}, take_entry);
    }
}

}  // namespace francis
