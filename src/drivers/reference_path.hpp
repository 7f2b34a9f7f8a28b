// Runs a call on the scalar reference.
#pragma once

#include "dense/panel_ops.hpp"
#include "drivers/path.hpp"
#include "drivers/scaled.hpp"
#include "reference/reference.hpp"

namespace francis {

template <class T>
void run_reference(const Problem<T>& p, reference::Safeguards safeguards, Monitor& monitor) {
    copy(p.source, p.a);
    monitor.begin_block(1);
    const bool underflow = with_scaling(p.a, p.largest, FloatModes::standard, monitor, [&] {
        monitor.enter(Phase::hessenberg);
        if (p.task != Task::hessenberg_to_schur)
            reference::to_upper_hessenberg(p.a.view(), p.q.view(), monitor);
        if (p.task == Task::hessenberg) return;
        monitor.enter(Phase::qr);
        reference::francis_qr(p.a.view(), p.q.view(), safeguards, monitor);
    });
    if (underflow && p.task != Task::hessenberg) restore_standard_blocks(p.a, p.q);
}

}  // namespace francis
