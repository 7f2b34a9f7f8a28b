#include "drivers/compact_form.hpp"

#include "balance/scaling.hpp"
#include "dense/panel_ops.hpp"
#include "drivers/on_a_team.hpp"
#include "hessenberg/blocked_reduction.hpp"

namespace francis {
namespace {

/// Calls `work(context, reduction, monitor)`, for blocks of a matrix of order n.
template <class T, class Work>
void with_reduction(Index n, const Work& work) {
    const Options options;
    Statistics unused;
    Monitor monitor(options, unused, n);
    on_a_team<T>(n, options, [&](Context<T>& context) {
        BlockedReduction<T> reduction(context, n);
        work(context, reduction, monitor);
    });
}

template <class T>
void reduce_scaled(BlockedReduction<T>& reduction, Panel<T> a, Monitor& monitor) {
    const Real<T> largest = largest_magnitude<T>(a.view());
    const int exponent = std::isfinite(largest) ? iteration_exponent(largest) : 0;
    scale(a.view(), exponent);
    {
        const FloatModes modes(FloatModes::flush_subnormals);
        reduction.reduce(a, monitor);
    }
    // The reflectors have no scale.
    for (Index j = 0; j < a.cols; ++j) scale(a.view().block(0, j, std::min(j + 2, a.rows), 1), -exponent);
}

template <class T>
Panel<T> copy_into(PanelBuffer<T>& buffer, Panel<T> a) {
    buffer.reserve(a.rows, a.cols);
    copy(a.view(), buffer.shaped(a.rows, a.cols));
    return buffer.shaped(a.rows, a.cols);
}

}  // namespace

template <class T>
void reduce_to_compact_form(Panel<T> a, Range block, T* tau) {
    const Index order = block.size();
    with_reduction<T>(a.rows, [&](Context<T>& context, BlockedReduction<T>& reduction, Monitor& monitor) {
        reduce_scaled(reduction, a.block(block, block), monitor);
        reduction.read_tau(order, tau);
        if (order == a.rows) return;
        PanelBuffer<T> reflectors;
        const PanelBuffer<T> q(order, order);
        reduction.form_q(copy_into(reflectors, a.block(block, block)), q.shaped(order, order), monitor);
        transform_beside_block(context, a, block, q.shaped(order, order), {});
    });
}

template <class T>
void expand_compact_form(Panel<T> a, const T* tau) {
    const Index n = a.rows;
    with_reduction<T>(n, [&](Context<T>& /*context*/, BlockedReduction<T>& reduction, Monitor& monitor) {
        PanelBuffer<T> buffer;
        const Panel<T> reflectors = copy_into(buffer, a);
        reduction.adopt(reflectors, tau);
        reduction.form_q(reflectors, a, monitor);
        // The last reflector has length one. LAPACK uses it to make a complex subdiagonal real.
        for (Index i = 0; i < n && n > 1; ++i) a(i, n - 1) = times(a(i, n - 1), T{1} - tau[n - 2]);
    });
}

template <class T>
void complete_similarity(Panel<T> a, Range block, Panel<T> z, Panel<T> q) {
    on_a_team<T>(a.rows, {}, [&](Context<T>& context) {
        transform_beside_block(context, a, block, z, {});
        context.team.for_parts({0, q.rows}, Context<T>::band_rows, [&](Range rows, int member) {
            multiply_right(context, q.block(rows, block), z, member);
        });
    });
}

#define FRANCIS_INSTANTIATE(T)                                              \
    template void complete_similarity(Panel<T>, Range, Panel<T>, Panel<T>); \
    template void reduce_to_compact_form(Panel<T>, Range, T*);              \
    template void expand_compact_form(Panel<T>, const T*);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
