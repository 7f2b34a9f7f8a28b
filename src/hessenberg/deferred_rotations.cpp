#include "hessenberg/deferred_rotations.hpp"

#include "hessenberg/envelope.hpp"

namespace francis {
namespace {

/// Each sweep carries the entries of a row one column further, so a z that starts as the identity has zeros
/// for a long time.
template <class T>
ColumnView<T> within_reach(ColumnView<T> rows, Index sweeps) {
    return rows.columns({0, std::min(without_last_zero_columns(rows).cols + sweeps, rows.cols)});
}

}  // namespace

template <class T>
DeferredRotations<T>::DeferredRotations(const Context<T>& context, Index part_strips)
    : context_(context), part_length_(part_strips * context.kernels.wavefront_rows) {}

template <class T>
void DeferredRotations<T>::post(const Panel& panel) {
    panel_ = panel;
    const Pencil<T>& whole = panel.whole;
    part_count_ = ceil_div(std::max({whole.a.cols, whole.q.rows, whole.z.rows}), part_length_);
    next_part_.store(0, std::memory_order_relaxed);
}

template <class T>
void DeferredRotations<T>::take_parts(int member) {
    for (Index part = 0; (part = next_part_.fetch_add(1, std::memory_order_relaxed)) < part_count_;)
        rotate_part(part, member);
}

template <class T>
void DeferredRotations<T>::finish(Team& team) {
    if (has_parts()) team.for_each(part_count_, [&](Index part, int member) { rotate_part(part, member); });
    drop();
}

template <class T>
void DeferredRotations<T>::rotate_part(Index part, int member) const {
    const auto& [whole, left, right, rotated, above, monitor] = panel_;
    if (monitor != nullptr && monitor->stop_requested()) return;
    const auto part_of = [&](Range all) {
        return all.within({all.begin + part * part_length_, all.begin + (part + 1) * part_length_});
    };
    T* scratch = context_.scratch(member).data;
    const kernels::Table<T>& table = context_.kernels;
    for (const ColumnView<T> m : {whole.a, whole.b}) {
        if (const Range rows = part_of(above); !rows.empty())
            table.rotate_columns(m.block(rows, rotated), right, false, scratch);
        if (const Range cols = part_of({rotated.end, m.cols}); !cols.empty())
            table.rotate_rows(m.block(rotated, cols), left, scratch);
    }
    if (const Range rows = part_of({0, whole.q.rows}); !rows.empty())
        table.rotate_columns(within_reach(whole.q.block(rows, rotated), left.count), left, true, scratch);
    if (const Range rows = part_of({0, whole.z.rows}); !rows.empty())
        table.rotate_columns(within_reach(whole.z.block(rows, rotated), right.count), right, false, scratch);
}

FRANCIS_INSTANTIATE_CLASS(DeferredRotations);

}  // namespace francis
