#include "paths/pencil_path.hpp"

#include "balance/pencil_orientation.hpp"
#include "dense/stoppable_passes.hpp"
#include "paths/beside_block.hpp"
#include "paths/pencil_block.hpp"

namespace francis {
namespace {

double work_on(Range block) {
    return std::pow(double(block.size()), 3);
}

template <class T>
ColumnView<T> block_or_spare(ColumnView<T> m, Range block, MatrixBuffer<T>& spare) {
    if (m.rows > 0) return m.block(block, block);
    spare.reserve(block.size(), block.size());
    return spare.shaped(block.size(), block.size());
}

/// The first row in which one of these columns has an entry, or `limit` if that comes before.
template <class T>
Index first_row_in_use(const Pencil<T>& p, Range columns, Index limit) {
    for (Index j = columns.begin; j < columns.end; ++j) {
        for (Index i = 0; i < limit; ++i) {
            if (p.a(i, j) != T{} || p.b(i, j) != T{}) limit = i;
        }
    }
    return limit;
}

}  // namespace

template <class T>
PencilPath<T>::PencilPath(Context<T>& context, const QzTuning& tuning, PencilReductionTuning reduction,
                          Index n)
    : context_(context),
      row_order_(n),
      order_(n),
      scaling_(n),
      row_exponents_(std::size_t(n)),
      column_exponents_(std::size_t(n)),
      tuning_(tuning),
      reduction_(context, context.team, reduction, n),
      qz_(context, tuning, reduction, n),
      row_squares_(n) {}

template <class T>
void PencilPath<T>::run(const PencilProblem<T>& problem, Method method, Monitor& monitor, Statistics& stats) {
    const Pencil<T>& p = problem.pencil;
    load(problem, monitor);
    permute(p, monitor);
    is_balanced_ = false;
    join_singular_blocks(p, monitor);
    stats.balanced = is_balanced_ = !problem.row_balancing.empty() && balance(problem, monitor);
    if (order_.blocks().size() > 1 || p.a.rows == 1 || method != Method::tuned) {
        set_identity(context_, p.q, monitor);
        set_identity(context_, p.z, monitor);
    }
    double total_work = 0;
    for (const Range block : order_.blocks()) total_work += work_on(block);
    stats.singular = false;
    for (const Range block : order_.blocks()) {
        monitor.begin_block(work_on(block) / total_work);
        if (block.size() == 1) {
            stats.singular |= has_singular_block(p, block, monitor);
        } else {
            stats.singular |= method == Method::tuned ? solve_block(p, block, problem.extent, monitor)
                                                      : solve_by_reference(p, block, monitor);
        }
    }
    monitor.enter(Phase::balance);
    // Scaling a block back down can make a pair real, by underflow.
    standardise_pencil(p, {0, p.a.rows});
    make_betas_positive(p, {0, p.a.rows});
    undo_permutations(p);
}

template <class T>
void PencilPath<T>::load(const PencilProblem<T>& problem, const Monitor& monitor) {
    for_parts_until_stopped(context_, {0, problem.source_a.cols()}, monitor, [&](Range part, int /*member*/) {
        const auto load_part = [part](MatrixView<const T> source, int exponent, ColumnView<T> m) {
            copy(source.block(0, part.begin, m.rows, part.size()), m.columns(part));
            scale(m.columns(part).view(), exponent);
        };
        load_part(problem.source_a, problem.a_exponent, problem.pencil.a);
        load_part(problem.source_b, problem.b_exponent, problem.pencil.b);
    });
}

template <class T>
void PencilPath<T>::permute(const Pencil<T>& p, const Monitor& monitor) {
    T* spare = context_.band(0, p.a.rows, 1).data;
    row_order_.find(p.a, p.b, monitor);
    for (const ColumnView<T> m : {p.a, p.b}) row_order_.apply_to_rows(m, spare);
    order_.find(p.a, p.b);
    monitor.throw_if_stopped();
    for (const ColumnView<T> m : {p.a, p.b}) order_.apply(m, spare);
}

/// The entries that couple two singular blocks can hold eigenvalues which neither block has. A repeated
/// constraint does that, when it makes the blocks of the constraints square. So the two are solved as one.
template <class T>
void PencilPath<T>::join_singular_blocks(const Pencil<T>& p, const Monitor& monitor) {
    Index end = std::ssize(order_.blocks());
    Index top = p.a.rows;
    for (Index k = end - 1; k >= 0; --k) {
        const Range block = order_.blocks()[std::size_t(k)];
        top = first_row_in_use(p, block, std::min(top, block.begin));
        if (top == block.begin) join_singular_among(p, {k, std::exchange(end, k)}, monitor);
    }
}

/// `coupled` numbers some blocks. Rank is hidden between one whose rows gain rank from the entries beside it
/// and a later one whose columns do. The largest is tested last, and only if another one gains.
template <class T>
void PencilPath<T>::join_singular_among(const Pencil<T>& p, Range coupled, const Monitor& monitor) {
    const std::span blocks = order_.blocks().first(std::size_t(coupled.end));
    const Index largest =
        std::ranges::max_element(blocks.begin() + coupled.begin, blocks.end(), {}, &Range::size) -
        blocks.begin();
    Index first = coupled.end;
    Index last = -1;
    // Zeros on the diagonal hide nothing by themselves: the other blocks then have the rank of the pair.
    bool hides_rank = false;
    const auto test = [&](Index k) {
        const Range block = blocks[std::size_t(k)];
        if (!has_singular_block(p, block, monitor)) return;
        const auto [by_rows, by_columns] = gains_rank(p, block, monitor);
        if (by_rows) first = std::min(first, k);
        if (by_columns) last = std::max(last, k);
        hides_rank |= block.size() > 1 && (by_rows || by_columns);
    };
    for (Index k = coupled.begin; k < coupled.end; ++k) {
        if (k != largest) test(k);
    }
    if (first < largest || last > largest) test(largest);
    if (hides_rank && first < last) order_.join(first, last);
}

/// For the block that was last found singular: whether its whole rows, and its whole columns, have a higher
/// rank than it can have at any λ. Those of a repeated variable do not.
template <class T>
std::pair<bool, bool> PencilPath<T>::gains_rank(const Pencil<T>& p, Range block, const Monitor& monitor) {
    const Units units = block.size() > 1 ? units_.of_a() : Units{};
    const auto of_rows = [&](Range columns) {
        return triangularisation().rank_of_rows(p.a.block(block, columns).view(),
                                                p.b.block(block, columns).view(), units.rows, monitor);
    };
    const auto of_columns = [&](Range rows) {
        return triangularisation().rank_of_rows(p.a.block(rows, block).transposed(),
                                                p.b.block(rows, block).transposed(), units.columns, monitor);
    };
    const Index rank = std::min({block.size() - 1, of_rows(block), of_columns(block)});
    return {of_rows({block.begin, p.a.cols}) > rank, of_columns({0, block.end}) > rank};
}

template <class T>
bool PencilPath<T>::has_singular_block(const Pencil<T>& p, Range block, const Monitor& monitor) {
    if (block.size() == 1)
        return p.a(block.begin, block.begin) == T{} && p.b(block.begin, block.begin) == T{};
    bool singular = false;
    with_unit_block(p, block, &context_.team, [&] {
        singular = is_singular(p.a.block(block, block), p.b.block(block, block), monitor);
    });
    return singular;
}

template <class T>
void PencilPath<T>::undo_permutations(const Pencil<T>& p) {
    context_.team.for_parts({0, p.a.cols}, context_.tuning.product_grain, [&](Range part, int member) {
        T* spare = context_.band(member, p.a.rows, 1).data;
        if (p.z.rows > 0 && !order_.is_identity()) order_.undo_on_rows(p.z.columns(part), spare);
        if (p.q.rows > 0 && !order_.is_identity()) order_.undo_on_rows(p.q.columns(part), spare);
        if (p.q.rows > 0 && !row_order_.is_identity()) row_order_.undo_on_rows(p.q.columns(part), spare);
    });
}

/// Returns whether it scaled anything.
template <class T>
bool PencilPath<T>::balance(const PencilProblem<T>& problem, const Monitor& monitor) {
    const Pencil<T>& p = problem.pencil;
    std::ranges::fill(row_exponents_, 0);
    std::ranges::fill(column_exponents_, 0);
    bool is_uneven = false;
    for (const Range block : order_.blocks()) {
        const auto own = [block](std::vector<int>& all) {
            return std::span(all).subspan(std::size_t(block.begin), std::size_t(block.size()));
        };
        if (block.size() > 1)
            is_uneven |= scaling_.find(p.a.block(block, block), p.b.block(block, block), own(row_exponents_),
                                       own(column_exponents_), monitor);
    }
    context_.team.for_each(is_uneven ? p.a.cols : 0, [&](Index j, int /*member*/) {
        const int of_column = column_exponents_[std::size_t(j)];
        problem.column_balancing[std::size_t(order_.origin_of(j))] = of_column;
        problem.row_balancing[std::size_t(row_order_.origin_of(order_.origin_of(j)))] =
            row_exponents_[std::size_t(j)];
        for (const ColumnView<T> m : {p.a, p.b}) {
            for (Index i = 0; i < m.rows; ++i)
                m(i, j) = scaled(m(i, j), row_exponents_[std::size_t(i)] + of_column);
        }
    });
    return is_uneven;
}

template <class T>
bool PencilPath<T>::solve_block(const Pencil<T>& p, Range block, Extent extent, Monitor& monitor) {
    const bool has_neighbours = extent == Extent::whole && block.size() < p.a.rows;
    Pencil<T> own = p.block(block);
    if (has_neighbours && block.end < p.a.rows) own.q = block_or_spare(p.q, block, spare_q_);
    if (has_neighbours && block.begin > 0) own.z = block_or_spare(p.z, block, spare_z_);
    bool singular = false;
    with_unit_block(p, block, &context_.team, [&] { singular = run_phases(own, extent, monitor); });
    // One product at the end costs less than carrying the other rows and columns through the phases.
    if (has_neighbours) {
        for (const ColumnView<T> m : {p.a, p.b}) transform_beside(context_, m, block, own.q, own.z, monitor);
    }
    return singular;
}

template <class T>
Triangularisation<T>& PencilPath<T>::triangularisation() {
    if (!triangularisation_) triangularisation_.emplace(context_, tuning_, std::ssize(row_exponents_));
    return *triangularisation_;
}

/// Also finds the units of the block. Any balancing has been recorded, so its lists are free.
template <class T>
bool PencilPath<T>::is_singular(ColumnView<T> a, ColumnView<T> b, const Monitor& monitor) {
    const std::span rows = std::span(row_exponents_).first(std::size_t(a.rows));
    const std::span columns = std::span(column_exponents_).first(std::size_t(a.rows));
    const std::size_t count =
        scaling_.find_units(a, b, is_balanced_, rows, columns, monitor) ? rows.size() : 0;
    units_.adopt(a, b, rows.first(count), columns.first(count));
    if (!singularity_) singularity_.emplace(context_, tuning_, std::ssize(row_exponents_));
    return singularity_->is_singular(a, b, units_, triangularisation().spare(a.rows), monitor);
}

template <class T>
bool PencilPath<T>::run_phases(const Pencil<T>& p, Extent extent, Monitor& monitor) {
    monitor.enter(Phase::hessenberg);
    Triangularisation<T>& first_step = triangularisation();
    const std::optional<FinitePart> regular = first_step.try_as_regular(p, monitor);
    const bool singular = !regular && is_singular(p.a, first_step.original_b(), monitor);
    const auto [order, negligible_beta] =
        regular ? *regular : first_step.split_off_null_space(p, units_, singular, monitor);
    const Range leading{0, order};
    const bool turns = quotients_grow_downwards(p.a.block(leading, leading), p.b.block(leading, leading),
                                                row_squares_.data());
    const Pencil<T> turned = turns ? mirrored(p) : p;
    const Range finite = turns ? Range{p.a.rows - order, p.a.rows} : leading;
    reduction_.reduce(turned, finite, monitor);
    monitor.enter(Phase::qr);
    qz_.run(turned, finite, Real<T>(negligible_beta), extent, monitor);
    if (turns) mirrored(turned);
    return singular;
}

template <class T>
bool PencilPath<T>::solve_by_reference(const Pencil<T>& p, Range block, Monitor& monitor) {
    bool singular = false;
    with_unit_block(p, block, &context_.team, [&] {
        singular = is_singular(p.a.block(block, block), p.b.block(block, block), monitor);
        run_reference_on_block(PencilTask::schur, p, block, monitor);
    });
    return singular;
}

template <class T>
void PencilPath<T>::run_phase(PencilTask task, const Pencil<T>& p, Range block, Extent extent,
                              Monitor& monitor) {
    monitor.begin_block(1);
    monitor.enter(task == PencilTask::reduce ? Phase::hessenberg : Phase::qr);
    with_unit_block(p, block, &context_.team, [&] {
        if (task == PencilTask::reduce) return reduction_.reduce(p, block, monitor);
        // Nothing is known of the rank of b, so this is LAPACK's threshold.
        const double negligible_beta = epsilon_of<T> * std::sqrt(square_norm(p.b.block(block, block)));
        qz_.run(p, block, Real<T>(negligible_beta), extent, monitor);
    });
}

FRANCIS_INSTANTIATE_CLASS(PencilPath);

}  // namespace francis
