// Passes over a whole matrix that a call can stop in.
//
// They do little arithmetic, but the first pass over new memory also takes its page faults, which at order
// 4000 can last half a second. The team shares those out too.
#pragma once

#include "base/entries.hpp"
#include "dense/context.hpp"
#include "threads/monitor.hpp"

namespace francis {

/// Calls `body(part, member)` for parts of some rows or columns. Throws if the call is to stop.
template <class T, class Body>
void for_parts_until_stopped(Context<T>& context, Range indices, const Monitor& monitor, const Body& body) {
    context.team.for_parts(indices, context.tuning.product_grain, [&](Range part, int member) {
        if (!monitor.stop_requested()) body(part, member);
    });
    monitor.throw_if_stopped();
}

template <class T>
void copy(Context<T>& context, std::type_identity_t<MatrixView<const T>> source, ColumnView<T> destination,
          const Monitor& monitor) {
    for_parts_until_stopped(context, {0, source.cols()}, monitor, [&](Range part, int /*member*/) {
        copy(source.block(0, part.begin, source.rows(), part.size()), destination.columns(part));
    });
}

template <class T>
void set_identity(Context<T>& context, ColumnView<T> a, const Monitor& monitor) {
    for_parts_until_stopped(context, {0, a.cols}, monitor, [&](Range part, int /*member*/) {
        fill_entries(a.columns(part).view(), T{0});
        for (Index j = part.begin; j < part.end; ++j) a(j, j) = 1;
    });
}

}  // namespace francis
