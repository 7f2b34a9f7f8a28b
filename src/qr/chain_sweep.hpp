// A multishift sweep: a chain of double-shift bulges, chased down the diagonal a window at a time
// (Braman, Byers and Mathias, 2002, part I), two columns apart (Karlsson, Kressner and Lang, 2014).
#pragma once

#include <span>

#include "dense/window_buffer.hpp"
#include "qr/plan.hpp"
#include "qr/shifts.hpp"
#include "qr/update_queue.hpp"

namespace francis {

template <class T>
class ChainSweep {
public:
    /// `largest` is the plan for the largest matrix.
    ChainSweep(const kernels::Table<T>& table, UpdateQueue<T>& queue, const QrPlan& largest);

    /// One bulge for each pair of shifts, through the unreduced `block` of h.
    void run(Panel<T> h, Range block, std::span<const ShiftPair<T>> shifts, const QrPlan& plan);

private:
    void cross_window(Panel<T> h, Range block, std::span<const ShiftPair<T>> shifts, Range steps);

    const kernels::Table<T>& kernels_;
    UpdateQueue<T>& queue_;
    WindowBuffer<T> window_;
    std::vector<kernels::Bulge<T>> bulges_;
};

}  // namespace francis
