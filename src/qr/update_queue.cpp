#include "qr/update_queue.hpp"

#include <algorithm>

#include "dense/panel_ops.hpp"
#include "runtime/spin.hpp"

namespace francis {
namespace {

constexpr auto relaxed = std::memory_order_relaxed;
constexpr Index no_lane = -1;

/// A thread looks for more urgent work after this many updates of one lane.
constexpr int updates_per_claim = 4;

}  // namespace

template <class T>
UpdateQueue<T>::UpdateQueue(Context<T>& context, Index n, QueueCapacity capacity)
    : context_(context),
      reflectors_(capacity.wavefront_size, capacity.wavefronts),
      matrices_(padded_stride<T>(capacity.matrix_order) * capacity.matrix_order,
                context.tuning.pending_matrices),
      transformations_(reflectors_.free_after.size() + matrices_.free_after.size()),
      lanes_(std::size_t(3 * ceil_div(n, lane_width(0)))) {}

template <class T>
Index UpdateQueue<T>::lane_width(Index n) const {
    const Tuning& tuning = context_.tuning;
    const Index width = std::clamp(n / (tuning.lanes_per_thread * context_.team.planned_size()), Index{1},
                                   tuning.widest_lane);
    return round_up(width, context_.kernels.wavefront_rows);
}

template <class T>
void UpdateQueue<T>::open(Panel<T> h, Panel<T> q, const Monitor& monitor) {
    h_ = h;
    q_ = q;
    monitor_ = &monitor;
    lane_width_ = lane_width(h.rows);
    h_lane_count_ = 2 * ceil_div(h.rows, lane_width_);
    lane_count_ = h_lane_count_ + ceil_div(q.rows, lane_width_);
    for (Index lane = 0; lane < lane_count_; ++lane) state(lane).store(0, relaxed);
    std::fill(reflectors_.free_after.begin(), reflectors_.free_after.end(), 0);
    std::fill(matrices_.free_after.begin(), matrices_.free_after.end(), 0);
    published_.store(0, relaxed);
    open_.store(true, relaxed);
}

template <class T>
void UpdateQueue<T>::announce(Range block, Index front) {
    block_begin_.store(block.begin, relaxed);
    block_end_.store(block.end, relaxed);
    front_.store(front, relaxed);
}

template <class T>
void UpdateQueue<T>::wait_for(Range window) {
    wait_for_lanes({2 * (window.begin / lane_width_), 2 * ceil_div(window.end, lane_width_)},
                   published_.load(relaxed));
}

template <class T>
void UpdateQueue<T>::publish(const Transformation<T>& transformation) {
    const std::uint32_t next = published_.load(relaxed);
    transformations_[next % transformations_.size()] = transformation;
    published_.store(next + 1, std::memory_order_release);
    if (meter_ != nullptr)
        meter_->append_to_lanes(lane_count_, [&](Index lane) { try_to_advance(lane, next + 1, 0); });
}

template <class T>
void UpdateQueue<T>::publish_accumulated(Window<T> w, Range window, Range block) {
    const Panel<T> z{reserve(matrices_), w.order, w.order, padded_stride<T>(w.order)};
    copy_conjugate(w.z_conjugate(), z);
    publish({.block = block, .window = window, .z = z});
}

/// The leader does the work itself wherever it can, so it never depends on a helper turning up.
template <class T>
void UpdateQueue<T>::wait_for_lanes(Range lanes, std::uint32_t target) {
    const std::uint32_t published = published_.load(relaxed);
    if (meter_ != nullptr && target == published) meter_->wait_for_lanes(lanes);
    for (Backoff backoff;;) {
        bool behind = false;
        bool advanced = false;
        for (Index lane = lanes.begin; lane < lanes.end; ++lane) {
            if (state(lane).load(std::memory_order_acquire) / 2 >= target) continue;
            monitor_->throw_if_stopped();
            behind = true;
            advanced |= try_to_advance(lane, published, 0);
        }
        if (!behind) return;
        if (advanced) {
            backoff.reset();
        } else {
            backoff.wait();
        }
    }
}

template <class T>
void UpdateQueue<T>::assist(int member) {
    for (Backoff backoff; open_.load(relaxed);) {
        const std::uint32_t published = published_.load(std::memory_order_acquire);
        const Index lane = most_urgent_lane(published);
        if (lane == no_lane) {
            backoff.wait();
        } else if (try_to_advance(lane, published, member)) {
            backoff.reset();
        }
    }
}

/// Of the free lanes with work: the first that the leader will need in its block, or else the furthest
/// behind.
template <class T>
Index UpdateQueue<T>::most_urgent_lane(std::uint32_t target) const {
    const auto has_work = [&](std::uint32_t seen) { return seen % 2 == 0 && seen / 2 < target; };
    const Index begin = 2 * (block_begin_.load(relaxed) / lane_width_);
    const Index front = 2 * (front_.load(relaxed) / lane_width_);
    const Index end = std::min(h_lane_count_, 2 * ceil_div(block_end_.load(relaxed), lane_width_));
    for (const Range lanes : {Range{front, end}, Range{begin, std::min(front, end)}}) {
        for (Index lane = lanes.begin; lane < lanes.end; ++lane) {
            if (has_work(state(lane).load(relaxed))) return lane;
        }
    }
    Index oldest = no_lane;
    std::uint32_t oldest_state = 2 * target;
    for (Index lane = 0; lane < lane_count_; ++lane) {
        const std::uint32_t seen = state(lane).load(relaxed);
        if (has_work(seen) && seen < oldest_state) {
            oldest = lane;
            oldest_state = seen;
        }
    }
    return oldest;
}

template <class T>
bool UpdateQueue<T>::try_to_advance(Index lane, std::uint32_t target, int member) {
    std::uint32_t seen = state(lane).load(relaxed);
    if (seen % 2 == 1 || !state(lane).compare_exchange_strong(seen, seen + 1, std::memory_order_acquire)) {
        return false;
    }
    std::uint32_t next = seen / 2;
    for (int updates = 0; next < target && updates < updates_per_claim; ++next) {
        if (apply(transformations_[next % transformations_.size()], lane, member)) ++updates;
    }
    state(lane).store(2 * next, std::memory_order_release);
    return true;
}

/// Returns whether the transformation reaches the lane.
template <class T>
bool UpdateQueue<T>::apply(const Transformation<T>& transformation, Index lane, int member) const {
    const auto& [block, window, wavefront, z] = transformation;
    const Kind kind = lane >= h_lane_count_ ? Kind::q_rows : lane % 2 == 0 ? Kind::h_columns : Kind::h_rows;
    const Index first = (kind == Kind::q_rows ? lane - h_lane_count_ : lane / 2) * lane_width_;
    const Range wanted = q_.rows > 0 ? Range{0, h_.rows} : block;
    const Range reach = kind == Kind::q_rows   ? wanted
                        : kind == Kind::h_rows ? Range{wanted.begin, window.begin}
                                               : Range{window.end, wanted.end};
    const Range part = reach.within({first, first + lane_width_});
    if (part.empty()) return false;

    T* scratch = context_.scratch(member).data;
    if (kind == Kind::h_columns) {
        const Panel<T> target = h_.block(window, part);
        z.data != nullptr ? multiply_left_adjoint(context_, target, z, member)
                          : context_.kernels.reflect_rows(target, wavefront, scratch);
    } else {
        const Panel<T> target = (kind == Kind::q_rows ? q_ : h_).block(part, window);
        z.data != nullptr ? multiply_right(context_, target, z, member)
                          : context_.kernels.reflect_columns(target, wavefront, scratch);
    }
    return true;
}

FRANCIS_INSTANTIATE_CLASS(UpdateQueue);

}  // namespace francis
