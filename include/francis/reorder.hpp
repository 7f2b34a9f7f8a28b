// Reordering the eigenvalues of a Schur decomposition, in place.
#pragma once

#include <utility>

#include "francis/error.hpp"
#include "francis/solver.hpp"

namespace francis {

/// Takes a `Selection`, or what converts to one, and returns the count selected; or takes a `Sort`.
/// See `Solver::reorder`.
template <MatrixLike T, MatrixLike Q, class Order>
auto reorder(T&& t, Q&& q, const Order& order, const Options& options = {}) {
    return Solver<ScalarOf<T>>(options).reorder(view(t), view(q), order);
}

/// The same. It also updates the eigenvalues and the times in `schur`, even if it throws `ReorderFailed`.
template <class T, class Order>
auto reorder(Schur<T>& schur, const Order& order, const Options& options = {}) {
    Solver<T> solver(options);
    const auto record = [&] {
        schur.eigenvalues.assign(solver.eigenvalues().begin(), solver.eigenvalues().end());
        schur.stats.seconds.reorder += solver.stats().seconds.total;
        schur.stats.seconds.total += solver.stats().seconds.total;
    };
    try {
        if constexpr (std::is_same_v<Order, Sort>) {
            solver.reorder(schur.t, schur.q, order);
            record();
        } else {
            const Index selected = solver.reorder(schur.t, schur.q, order);
            record();
            return selected;
        }
    } catch (const ReorderFailed&) {
        record();
        throw;
    }
}

}  // namespace francis
