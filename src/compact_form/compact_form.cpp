#include "compact_form/compact_form.hpp"

#include "base/entries.hpp"
#include "base/powers_of_two.hpp"
#include "calls/engine.hpp"
#include "compact_form/in_place_reduction.hpp"
#include "dense/norms.hpp"
#include "hessenberg/blocked_reduction.hpp"
#include "kernels/dispatch.hpp"
#include "platform/instruction_sets.hpp"

namespace francis {
namespace {

/// Up to this order the reduction is unblocked, and so is forming its q.
template <class T>
constexpr Index in_place_order = is_complex<T> ? 176 : 84;

/// Calls `work(reduction, monitor)`, for a block of a matrix of order n. Returns false if that could not be
/// set up. Once `work` has written anything, only `progress` may throw.
template <class T, class Work>
bool try_blocked(Index n, int threads, const ProgressFunction& progress, const Work& work) {
    bool is_interrupted = false;
    try {
        Options options{.threads = threads};
        if (progress) {
            options.progress = [&](const Progress& now) {
                is_interrupted = true;
                progress(now);
                is_interrupted = false;
            };
        }
        Engine<T> engine(std::move(options));
        engine.run(n, [&](Monitor& monitor) {
            engine.on_team(n, [&](Context<T>& context) {
                BlockedReduction<T> reduction(context, engine.tuning().hessenberg, n, Subdiagonal::real);
                work(reduction, monitor);
            });
        });
        return true;
    } catch (const InvalidInput&) {
        throw;
    } catch (const std::exception&) {
        if (is_interrupted) throw;
        return false;
    }
}

/// Whether it is Hessenberg with a real subdiagonal, so that every reflector would be the identity.
template <class T>
bool is_reduced(ColumnView<T> a) {
    for (Index j = 0; j + 1 < a.cols; ++j) {
        if (std::imag(a(j + 1, j)) != 0) return false;
    }
    return is_hessenberg<T>(a.view());
}

/// Calls `reduce` with the entries of `block` in the safe range.
template <class T, class Reduce>
void with_safe_entries(ColumnView<T> block, const Reduce& reduce) {
    const Real<T> largest = largest_in(block);
    const int exponent = std::isfinite(largest) ? iteration_exponent(largest) : 0;
    scale(block.view(), exponent);
    reduce();
    // The reflectors have no scale.
    for (Index j = 0; j < block.cols && exponent != 0; ++j)
        scale(block.view().block(0, j, std::min(j + 2, block.rows), 1), -exponent);
}

}  // namespace

template <class T>
void reduce_to_compact_form(ColumnView<T> a, Range block, T* tau, T* work, int threads,
                            const ProgressFunction& progress) {
    const Index order = block.size();
    // Only a complex matrix has a last reflector, of length one.
    Range columns_left{0, order - (is_complex<T> ? 1 : 2)};
    if (columns_left.empty()) return;
    const FloatModes modes(FloatModes::standard);
    const ColumnView<T> inner = a.block(block, block);
    if (is_reduced(inner)) {
        std::fill_n(tau, columns_left.size(), T{0});
        return;
    }
    const ColumnView<T> above = a.block({0, block.begin}, block);
    const ColumnView<T> right = a.block(block, {block.end, a.cols});
    const auto reduce_blocked = [&](BlockedReduction<T>& reduction, Monitor& monitor) {
        {
            const FloatModes flushing(FloatModes::flush_subnormals);
            reduction.reduce(inner, monitor);
        }
        reduction.read_tau(order, tau);
        if (order < a.rows) reduction.reflect_beside(inner, above, right, monitor);
    };
    const kernels::Table<T>& table = kernels_for<T>(lasting_instruction_set());
    with_safe_entries(inner, [&] {
        if (order > in_place_order<T> && try_blocked<T>(a.rows, threads, progress, reduce_blocked))
            columns_left.begin = order - 2;
        reduce_in_place(table, inner, columns_left, tau, work);
    });
    if (order < a.rows) reflect_beside(table, inner, columns_left, tau, above, right, work);
}

template <class T>
void expand_compact_form(ColumnView<T> a, const T* tau, T* work, int threads,
                         const ProgressFunction& progress) {
    const Index n = a.rows;
    const FloatModes modes(FloatModes::standard);
    const auto expand_blocked = [&](BlockedReduction<T>& reduction, Monitor& monitor) {
        const MatrixBuffer<T> buffer(n, n);
        const ColumnView<T> reflectors = buffer.shaped(n, n);
        monitor.report(0);
        copy(a.view(), reflectors);
        monitor.report(0);
        reduction.adopt(reflectors, tau);
        reduction.form_q(reflectors, a, monitor);
        for (Index i = 0; i < n; ++i) a(i, n - 1) = times(a(i, n - 1), T{1} - tau[n - 2]);
    };
    const bool has_work =
        n > in_place_order<T> && std::any_of(tau, tau + n - 1, [](T x) { return x != T{}; });
    if (has_work && try_blocked<T>(n, threads, progress, expand_blocked)) return;
    expand_in_place(kernels_for<T>(lasting_instruction_set()), a, tau, work);
}

#define FRANCIS_INSTANTIATE(T)                                                                        \
    template void reduce_to_compact_form(ColumnView<T>, Range, T*, T*, int, const ProgressFunction&); \
    template void expand_compact_form(ColumnView<T>, const T*, T*, int, const ProgressFunction&);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
