// The schedule of the QR phase and of reordering: who applies a window's transformation to the rest of H and
// to Q, and when.
#pragma once

#include <atomic>
#include <cstdint>
#include <vector>

#include "dense/window_buffer.hpp"
#include "runtime/context.hpp"
#include "runtime/monitor.hpp"

namespace francis {

/// A unitary transformation of the indices `window`: a wavefront of reflectors, or else the matrix z.
template <class T>
struct Transformation {
    Range block;  ///< The unreduced block that the window lies in.
    Range window;
    kernels::Wavefront<T> wavefront{};
    Panel<T> z{};
};

/// The largest transformations that a queue will carry, and how many wavefronts may be pending.
struct QueueCapacity {
    Index matrix_order = 0;
    Index wavefront_size = 0;
    Index wavefronts = 0;
};

/// One thread leads: it transforms windows on the diagonal, and publishes what it did. The rows of Q, the
/// rows of H and the columns of H are cut into lanes, and each lane applies the transformations in order, on
/// any thread, as late as it likes.
///
/// Before it touches a window, the leader waits for the lanes of H that cross it. That one rule orders every
/// pair of a row update and a column update that meet in an entry. So each entry sees the same operations in
/// the same order under any schedule. Entries on and below the diagonal belong to the leader alone.
template <class T>
class UpdateQueue {
public:
    /// For matrices up to order n.
    UpdateQueue(Context<T>& context, Index n, QueueCapacity capacity);

    /// Runs `lead()` on the caller, with the team's help if `threaded`, and then applies what is pending.
    /// An empty q asks for eigenvalues alone: nothing outside a transformation's block is updated.
    template <class Lead>
    void run(Panel<T> h, Panel<T> q, const Monitor& monitor, bool threaded, const Lead& lead) {
        open(h, q, monitor);
        meter_ = threaded ? context_.team.meter : nullptr;
        const auto lead_to_the_end = [&] {
            const Closer closer{open_};
            lead();
            wait_for_lanes({0, lane_count_}, published_.load(std::memory_order_relaxed));
        };
        if (!threaded) return lead_to_the_end();
        context_.team.lead_and_assist(lead_to_the_end, [this](int member) { assist(member); });
    }

    /// Returns when the rows and the columns `window` of H are up to date.
    void wait_for(Range window);

    /// Tells the helpers what is urgent: the leader will go through `block` from `front` on, then from its
    /// top.
    void announce(Range block, Index front);

    /// Memory for the next transformation, which lasts until every lane has applied it.
    kernels::Reflector<T>* reserve_reflectors() { return reserve(reflectors_); }
    void publish(const Transformation<T>& transformation);

    /// Publishes the z that `w`, a copy of `window`, has accumulated.
    void publish_accumulated(Window<T> w, Range window, Range block);

private:
    enum class Kind { h_columns, h_rows, q_rows };

    /// Twice the number of transformations that a lane has applied, plus 1 while a thread is working on it.
    using LaneState = std::atomic<std::uint32_t>;

    struct Closer {
        std::atomic<bool>& open;
        ~Closer() { open.store(false, std::memory_order_relaxed); }
    };

    /// Slots of memory that are used in turn.
    template <class Entry>
    struct Ring {
        Ring(Index size, Index count)
            : slot_size(size), entries(size, count), free_after(std::size_t(count)) {}

        Index slot_size;
        Buffer<Entry> entries;
        /// For each slot, how many transformations every lane must have applied before it is used again.
        std::vector<std::uint32_t> free_after;
        std::size_t next = 0;
    };

    template <class Entry>
    Entry* reserve(Ring<Entry>& ring) {
        ring.next = (ring.next + 1) % ring.free_after.size();
        wait_for_lanes({0, lane_count_}, ring.free_after[ring.next]);
        ring.free_after[ring.next] = published_.load(std::memory_order_relaxed) + 1;
        return ring.entries.data() + Index(ring.next) * ring.slot_size;
    }

    void open(Panel<T> h, Panel<T> q, const Monitor& monitor);
    void assist(int member);
    void wait_for_lanes(Range lanes, std::uint32_t target);
    [[nodiscard]] Index most_urgent_lane(std::uint32_t target) const;
    bool try_to_advance(Index lane, std::uint32_t target, int member);
    bool apply(const Transformation<T>& transformation, Index lane, int member) const;
    [[nodiscard]] Index lane_width(Index n) const;
    [[nodiscard]] LaneState& state(Index lane) const { return lanes_[std::size_t(lane)]; }

    Context<T>& context_;
    Ring<kernels::Reflector<T>> reflectors_;
    Ring<T> matrices_;
    /// A ring too, with an entry for each slot of the other two.
    std::vector<Transformation<T>> transformations_;
    /// Column and row lanes of H in turn, then the lanes of Q.
    mutable std::vector<LaneState> lanes_;

    Panel<T> h_;
    Panel<T> q_;
    const Monitor* monitor_ = nullptr;
    CriticalPath* meter_ = nullptr;
    Index lane_width_ = 0;
    Index h_lane_count_ = 0;
    Index lane_count_ = 0;

    alignas(128) std::atomic<std::uint32_t> published_{0};
    std::atomic<bool> open_{false};
    std::atomic<Index> block_begin_{0};
    std::atomic<Index> block_end_{0};
    std::atomic<Index> front_{0};
};

}  // namespace francis
