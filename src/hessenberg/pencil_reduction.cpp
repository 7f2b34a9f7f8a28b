#include "hessenberg/pencil_reduction.hpp"

#include "threads/spin.hpp"

namespace francis {
namespace {

void wait_until_past(const std::atomic<Index>& front, Index column) {
    for (Backoff backoff; front.load(std::memory_order_acquire) > column;) backoff.wait();
}

}  // namespace

template <class T>
PencilReduction<T>::PencilReduction(const Context<T>& context, Team& team, PencilReductionTuning tuning,
                                    Index n)
    : context_(context),
      team_(team),
      tuning_(tuning),
      tile_(context.kernels.register_lanes / parts_of<T>),
      chunk_(round_up(tuning.chunk_columns, tile_)),
      least_band_(chunk_ * tuning.band_chunks),
      stride_(n),
      left_(n, 2 * tuning.panel),
      right_(n, 2 * tuning.panel),
      bands_(std::size_t(team.size() + 2)),
      deferred_(context, tuning.part_strips) {}

template <class T>
void PencilReduction<T>::start(const Pencil<T>& p, Range block, const Monitor* monitor) {
    // A call that was cancelled can have left some.
    deferred_.drop();
    monitor_ = monitor;
    whole_ = p;
    block_ = block;
    a_ = p.a.block(block, block);
    b_ = p.b.block(block, block);
}

template <class T>
void PencilReduction<T>::reduce(const Pencil<T>& p, Range block, Monitor& monitor) {
    start(p, block, &monitor);
    for (Range panel = panel_from(1); !panel.empty(); panel = panel_from(panel.end)) {
        reduce_panel(panel, nullptr);
        const double rest = 1 - double(panel.begin) / double(a_.rows);
        monitor.report(1 - rest * rest * rest);
    }
    deferred_.finish(team_);
    monitor.throw_if_stopped();
}

template <class T>
void PencilReduction<T>::reduce_with_spike(const Pencil<T>& p, Range block, T* spike) {
    start(p, block, nullptr);
    for (Range panel = panel_from(0); !panel.empty(); panel = panel_from(panel.end))
        reduce_panel(panel, spike);
    deferred_.finish(team_);
}

/// Tiles are counted from the last row and column.
template <class T>
Index PencilReduction<T>::on_grid(Index index) const {
    return std::max(Index{0}, a_.rows - 1 - round_up(a_.rows - 1 - index, tile_));
}

/// Each sweep also rotates the rows from its panel's top, and those above the grid one entry at a time. In a
/// small pair that is much of the work, so its panels are narrow, and end on the grid where they can.
template <class T>
Range PencilReduction<T>::panel_from(Index first) const {
    const bool is_narrow = whole_.a.rows <= tuning_.narrow_order;
    const Index end = std::min(first + (is_narrow ? tuning_.narrow_panel : tuning_.panel), a_.rows - 1);
    return {first, is_narrow && on_grid(end) > first ? on_grid(end) : std::max(first, end)};
}

/// How many threads can share the sweeps of the rows from `top`.
template <class T>
Index PencilReduction<T>::sharers_from(Index top) const {
    return std::min(Index{team_.size()}, ceil_div(a_.rows - 1 - top, least_band_));
}

/// `firsts` has the first rotation of each sweep, which is one after its column.
///
/// A sweep is dearer to share than the deferred work. So the leader takes its first sweeps alone, while the
/// others finish the last panel. Where more than two could share a sweep, they would wait too long for it.
template <class T>
void PencilReduction<T>::reduce_panel(Range firsts, T* spike) {
    const Index top = on_grid(firsts.begin);
    const Index sharers = sharers_from(top);
    Index first = firsts.begin;
    bool has_rotated = false;
    const auto sweep_next = [&](Index members) {
        if (monitor_ != nullptr) monitor_->throw_if_stopped();
        const Index offset = (own_sweeps_ + first - firsts.begin) * stride_;
        has_rotated |=
            reduce_column({first, top, on_grid(first), &left_[offset], &right_[offset], members}, spike);
        ++first;
    };
    if (deferred_.has_parts() && team_.size() > 1 && sharers <= 2) {
        own_sweeps_ = tuning_.panel - own_sweeps_;
        team_.lead_and_assist(
            [&] {
                while (first < firsts.end && deferred_.has_parts()) sweep_next(1);
                deferred_.take_parts(0);
            },
            [&](int member) { deferred_.take_parts(member); });
    }
    deferred_.finish(team_);
    while (first < firsts.end) sweep_next(sharers);
    if (has_rotated) defer_the_rest(firsts, top);
}

/// Returns false if there was nothing to clear.
template <class T>
bool PencilReduction<T>::reduce_column(const Sweep& sweep, T* spike) {
    T* const column = sweep.first == 0 ? spike : a_.column(sweep.first - 1);
    if (!clear_column(column, sweep)) return false;
    // The column can lie in the first tiles, and has had its rotations.
    const T image = std::exchange(column[sweep.first], T{0});
    rotate_trailing(sweep);
    column[sweep.first] = image;
    return true;
}

/// Makes the rotations from the left. Returns false if there was nothing to clear, and all are the identity.
template <class T>
bool PencilReduction<T>::clear_column(T* column, const Sweep& sweep) const {
    const Index last = a_.rows - 1;
    const bool is_clear =
        std::all_of(column + sweep.first + 1, column + a_.rows, [](T entry) { return entry == T{}; });
    std::fill(sweep.left + sweep.top, sweep.left + (is_clear ? last : sweep.first), Givens<T>{});
    if (is_clear) {
        std::fill(sweep.right + sweep.top, sweep.right + last, Givens<T>{});
        return false;
    }
    T carried = std::exchange(column[last], T{0});
    for (Index k = last - 1; k >= sweep.first; --k) {
        T next = std::exchange(column[k], T{0});
        sweep.left[k] = clear_second(next, carried);
        carried = next;
    }
    column[sweep.first] = carried;
    return true;
}

/// Two threads pass a cache line to and fro for each column where their bands meet, so the bands are as few
/// as will share the work, of which b has a third. They end on the grid, and so change no bit.
template <class T>
void PencilReduction<T>::cut_into_bands(const Sweep& sweep) {
    const Index last = a_.rows - 1;
    band_count_ = 0;
    for (const bool is_of_b : {true, false}) {
        const Index share = ceil_div(3 * (last - sweep.top), is_of_b ? sweep.sharers : 2 * sweep.sharers);
        const Index height = round_up(share, tile_);
        for (Index bottom = last; bottom > sweep.top; bottom -= height) {
            Band& band = bands_[std::size_t(band_count_++)];
            band.rows = {std::max(bottom - height, sweep.top), bottom};
            band.is_of_b = is_of_b;
            band.front.store(a_.cols, std::memory_order_relaxed);
        }
    }
}

/// A band of rows follows the one below it from right to left, and those of a follow the rotations that b
/// gives. Bands are taken in that order, so none waits for one that no thread has.
template <class T>
void PencilReduction<T>::rotate_trailing(const Sweep& sweep) {
    cut_into_bands(sweep);
    right_front_.store(a_.cols, std::memory_order_relaxed);
    next_band_.store(0, std::memory_order_relaxed);
    team_.for_each(sweep.sharers, [&](Index /*item*/, int /*member*/) {
        for (Index band = 0; (band = next_band_.fetch_add(1, std::memory_order_relaxed)) < band_count_;)
            rotate_band(sweep, std::size_t(band));
    });
    // Rotations from the left follow a column only once one from the right has finished it.
    if (sweep.leftmost < sweep.first) return;
    for (Index k = a_.rows - 2; k >= sweep.first; --k)
        sweep.left[k].apply(a_(k, sweep.first), a_(k + 1, sweep.first));
}

template <class T>
void PencilReduction<T>::rotate_band(const Sweep& sweep, std::size_t band) {
    const bool is_of_b = bands_[band].is_of_b;
    const Range rows = bands_[band].rows;
    const Index bottom = rows.end;
    const Index last = a_.rows - 1;
    const Index leftmost = is_of_b ? std::max(sweep.leftmost, rows.begin) : sweep.leftmost;
    for (Range columns{last, last}; columns.begin > leftmost;) {
        columns = {std::max(columns.begin - chunk_, leftmost), columns.begin};
        if (bottom < last) wait_until_past(bands_[band - 1].front, columns.begin);
        if (is_of_b && columns.begin < bottom) {
            restore_triangle(sweep, rows.begin, columns);
            right_front_.store(columns.begin, std::memory_order_release);
        } else {
            if (!is_of_b && bottom == last) {
                wait_until_past(right_front_, columns.begin);
                for (Index j = columns.end - 1; j >= columns.begin; --j)
                    sweep.right[j].apply(a_(last, j), a_(last, j + 1));
            }
            context_.kernels.rotate_both_sides(is_of_b ? b_ : a_, rows, columns, sweep.left, sweep.right);
        }
        bands_[band].front.store(columns.begin, std::memory_order_release);
    }
    bands_[band].front.store(0, std::memory_order_release);
}

/// Makes the rotations from the right for some columns, a tile at a time, and rotates b from row `top` down
/// to the diagonal.
template <class T>
void PencilReduction<T>::restore_triangle(const Sweep& sweep, Index top, Range columns) const {
    const ColumnView<T> b = b_;
    for (Range tile{columns.end, columns.end}; tile.begin > columns.begin;) {
        tile = {std::max(tile.begin - tile_, columns.begin), tile.begin};
        for (Index k = tile.end - 1; k >= tile.begin; --k) {
            const Givens<T> left = sweep.left[k];
            for (Index j = k; j <= tile.end; ++j) left.apply(b(k, j), b(k + 1, j));
            const Givens<T> right = sweep.right[k] = clear_first(b(k + 1, k), b(k + 1, k + 1));
            for (Index i = k; i >= tile.begin; --i) right.apply(b(i, k), b(i, k + 1));
        }
        context_.kernels.rotate_both_sides(b, {top, tile.begin}, tile, sweep.left, sweep.right);
    }
}

template <class T>
void PencilReduction<T>::defer_the_rest(Range firsts, Index top) {
    const Index offset = own_sweeps_ * stride_ + firsts.begin;
    deferred_.post({.whole = whole_,
                    .left = {&left_[offset], stride_, firsts.size()},
                    .right = {&right_[offset], stride_, firsts.size()},
                    .rotated = {block_.begin + firsts.begin, block_.end},
                    .above = {0, block_.begin + top},
                    .monitor = monitor_});
}

FRANCIS_INSTANTIATE_CLASS(PencilReduction);

}  // namespace francis
