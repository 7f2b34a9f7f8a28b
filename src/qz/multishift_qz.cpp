#include "qz/multishift_qz.hpp"

#include "qz/cycle.hpp"
#include "qz/infinite.hpp"
#include "sweeps/grading.hpp"

namespace francis {

template <class T>
MultishiftQz<T>::MultishiftQz(Context<T>& context, const QzTuning& tuning, PencilReductionTuning reduction,
                              Index n)
    : context_(context),
      tuning_(tuning.sweeps),
      rising_window_(tuning.rising_window),
      small_order_(tuning.small_order<T>()),
      even_block_(tuning.even_block),
      largest_(tuning_, n, n),
      updates_(context, n, update_capacity(tuning_, n, 2)),
      sweep_(context, tuning_, updates_, largest_),
      window_(context.kernels, std::min(n, std::max(largest_.deflation_window, tuning_.small_block)),
              Accumulate::transformations),
      deflation_(context, reduction, largest_.deflation_window),
      shifts_(largest_.bulges) {}

template <class T>
void MultishiftQz<T>::run(const Pencil<T>& p, Range block, Real<T> negligible_beta, Extent extent,
                          Monitor& monitor) {
    p_ = p;
    // No update is pending yet, so every entry may be read.
    is_small_pair_ = block.size() <= small_order_ || (block.size() <= tuning_.small_block &&
                                                      (is_graded(p.a, block) || is_graded(p.b, block)));
    negligible_beta_ = negligible_beta;
    extent_ = extent;
    if (has_border_of_a_cycle(p.a.block(block, block))) fill_in_cycle(p, block, monitor);
    updates_.run(equivalence_targets(p), extent, monitor, true, [&] { iterate(block, monitor); });
}

template <class T>
void MultishiftQz<T>::iterate(Range whole, Monitor& monitor) {
    const Pencil<T> inner{p_.a.block(whole, whole), p_.b.block(whole, whole)};
    const auto before_reading = [&](Index i) {
        updates_.wait_for({whole.begin + i - 1, whole.begin + i + 1});
    };
    Index stalls = 0;
    DeflationTest<T> test;
    for (Index end = whole.end; end > whole.begin;) {
        const double rest = double(end - whole.begin) / double(whole.size());
        monitor.report(1 - rest * rest);
        Range block{whole.begin + test.split(inner.a, inner.b, end - whole.begin, stalls > 0, before_reading),
                    end};
        if (is_small(block)) {
            solve_small_block(block, monitor);
            end = block.begin;
            stalls = 0;
            test = {};
            continue;
        }
        if (const auto zero = find_infinite(p_.b, block, negligible_beta_)) {
            deflate_infinite(block, *zero);
            continue;
        }

        monitor.count_iteration();
        const QrPlan plan(tuning_, whole.size(), block.size());
        const auto [deflated, needs_sweep] = deflate_early(block, plan, test);
        end = block.end -= deflated;
        stalls = deflated > 0 ? 0 : stalls + 1;

        if (needs_sweep) {
            if (shifts_.pairs().empty() || (stalls > 0 && stalls % exceptional_sweep_period == 0)) {
                use_exceptional_shifts(block, plan.bulges, stalls);
            }
            sweep_.run({p_.a, p_.b}, block, shifts_.pairs(), plan);
            monitor.count_sweep(std::ssize(shifts_.pairs()));
        }
        if (stalls == 0) test = {};
        if (monitor.has_stalled(block.size(), stalls * plan.bulges)) test.relax(p_.a, block, monitor);
    }
}

template <class T>
bool MultishiftQz<T>::has_graded_diagonals(Range block) const {
    return has_graded_diagonal(p_.a, block) || has_graded_diagonal(p_.b, block);
}

template <class T>
bool MultishiftQz<T>::is_small(Range block) const {
    if (block.size() > tuning_.small_block) return false;
    return block.size() <= even_block_ || is_small_pair_ || has_graded_diagonals(block);
}

template <class T>
void MultishiftQz<T>::solve_small_block(Range block, Monitor& monitor) {
    if (block.size() == 1) {
        find_infinite(p_.b, block, negligible_beta_);
        return;
    }
    const PencilWindow<T> w =
        open_window(block, extent_ == Extent::whole ? Accumulate::transformations : Accumulate::nothing);
    small_solver().solve(w, monitor, extent_);
    commit_window(w, block, block);
}

template <class T>
void MultishiftQz<T>::deflate_infinite(Range block, Index zero) {
    const bool is_last = zero == block.end - 1;
    for (bool has_split = false; !has_split;) {
        const Index end = std::min(zero + 2, block.end);
        const Range indices = block.within({end - (is_last ? 2 : rising_window_), end});
        const PencilWindow<T> w = open_window(indices);
        has_split = is_last || indices.begin == block.begin;
        if (has_split) {
            split_off_infinite(view_of(w), {0, indices.size()}, zero - indices.begin);
        } else {
            raise_infinite(view_of(w), {0, indices.size()}, zero - indices.begin);
        }
        commit_window(w, indices, block);
        zero = indices.begin;
    }
}

/// If a sweep is to follow, this leaves its shifts in `shifts_`.
template <class T>
auto MultishiftQz<T>::deflate_early(Range block, const QrPlan& plan, DeflationTest<T> test) -> Deflation {
    const Range indices{block.end - plan.deflation_window, block.end};
    const PencilWindow<T> w = open_window(indices);
    updates_.announce(block, block.begin);
    T& coupling = p_.a(indices.begin, indices.begin - 1);
    // As for one matrix, a converged eigenvalue that is left untested would travel through small entries.
    const WindowRows rows = deflation_.gather_converged(
        small_solver(), w, coupling, test,
        has_graded_diagonals(block) ? indices.size() : tuning_.deflation_patience);
    const Index deflated = indices.size() - rows.kept;
    const bool needs_sweep = double(deflated) <= tuning_.skip_sweep_fraction * double(indices.size()) &&
                             !is_small({block.begin, block.end - deflated});
    shifts_.start(plan.bulges);
    if (needs_sweep) deflation_.take_shifts(small_solver(), w, rows, shifts_);
    if (deflated == 0) return {0, needs_sweep};
    window_.store(w, p_, indices);
    coupling = deflation_.restore(w, Pencil<T>{p_.a, p_.b}.block(indices), rows.kept, coupling);
    publish_both_sides(updates_, w, indices, block);
    return {deflated, needs_sweep};
}

template <class T>
void MultishiftQz<T>::use_exceptional_shifts(Range block, Index bulges, Index attempt) {
    shifts_.start(bulges);
    for (Index b = 0; b < bulges; ++b) {
        const Index row = std::max(block.end - 1 - 2 * b, block.begin + 2);
        shifts_.add(exceptional_pencil_shifts<T>(p_.a, p_.b, row, attempt * bulges + b + 1));
    }
}

template <class T>
PencilWindow<T> MultishiftQz<T>::open_window(Range indices, Accumulate accumulate) {
    updates_.wait_for(indices);
    return window_.load(p_, indices, accumulate);
}

template <class T>
void MultishiftQz<T>::commit_window(const PencilWindow<T>& w, Range indices, Range block) {
    window_.store(w, p_, indices);
    publish_both_sides(updates_, w, indices, block);
}

FRANCIS_INSTANTIATE_CLASS(MultishiftQz);

}  // namespace francis
