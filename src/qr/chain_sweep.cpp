#include "qr/chain_sweep.hpp"

namespace francis {

template <class T>
ChainSweep<T>::ChainSweep(const kernels::Table<T>& table, UpdateQueue<T>& queue, const QrPlan& largest)
    : kernels_(table),
      queue_(queue),
      window_(table, largest.chain_window() + 1, Accumulate::nothing),
      bulges_(std::size_t(largest.chain)) {}

template <class T>
void ChainSweep<T>::run(Panel<T> h, Range block, std::span<const ShiftPair<T>> shifts, const QrPlan& plan) {
    for (Index chains = ceil_div(std::ssize(shifts), plan.chain); chains > 0; --chains) {
        const auto chain = shifts.first(std::size_t(ceil_div(std::ssize(shifts), chains)));
        shifts = shifts.subspan(chain.size());
        // At step s, bulge b is at block.begin + s - 2 b. The last reflector of a bulge is at block.end - 2.
        const Index all_steps = block.size() - 1 + 2 * (std::ssize(chain) - 1);
        for (Index step = 0; step < all_steps; step += plan.steps) {
            cross_window(h, block, chain, {step, std::min(step + plan.steps, all_steps)});
        }
    }
}

template <class T>
void ChainSweep<T>::cross_window(Panel<T> h, Range block, std::span<const ShiftPair<T>> shifts, Range steps) {
    const Index bulges = std::ssize(shifts);
    const Index lead = block.begin + steps.begin;
    const Range window = Range{lead - 2 * (bulges - 1), lead + steps.size() + 2}.within(block);
    queue_.announce(block, window.end);
    const kernels::Wavefront<T> wavefront{queue_.reserve_reflectors(), bulges, steps.size(),
                                          lead - window.begin, window.size()};
    queue_.wait_for(window);

    // The last bulge sits in the column before the window. The row before the window comes along to keep the
    // copy square, but is left to its lane.
    const Range copied = Range{window.begin - 1, window.end}.within(block);
    const Index extra = window.begin - copied.begin;
    const Window<T> w = window_.load(h.block(copied, copied), Accumulate::nothing, extra);
    for (Index b = 0; b < bulges; ++b) {
        const Range own = wavefront.steps_of(b);
        if (own.empty()) continue;
        const Index first = wavefront.position(b, own.begin) + extra;
        kernels::Bulge<T>& bulge = bulges_[std::size_t(b)];
        if (first == 0) bulge = new_bulge(w, 0, shifts[std::size_t(b)]);
        kernels_.chase(w, bulge, {first, first + own.size()},
                       wavefront.reflectors + b * steps.size() + own.begin);
    }
    window_.store(w, h.block(copied, copied), extra);
    queue_.publish({block, window, wavefront});
}

FRANCIS_INSTANTIATE_CLASS(ChainSweep);

}  // namespace francis
