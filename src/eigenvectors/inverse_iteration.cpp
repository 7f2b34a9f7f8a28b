#include "eigenvectors/inverse_iteration.hpp"

#include "base/entries.hpp"
#include "base/powers_of_two.hpp"
#include "check/limits.hpp"
#include "dense/householder.hpp"
#include "eigenvectors/normalise.hpp"
#include "schur_form/mirror.hpp"

namespace francis {
namespace {

using Columns = std::span<const Index>;

/// A few vectors that share their matrix products. A real T has each as two columns, unless all are real.
template <class T>
class VectorGroup {
public:
    static constexpr Index capacity = band_rows / 4;

    VectorGroup(const Context<T>& context, int member, Index n, Index count, bool are_real)
        : context_(context),
          member_(member),
          pieces_(are_real ? 1 : 2 / parts_of<T>),
          entries_(context.band(member, n, pieces_ * count)),
          spare_(context.band(member, n, 2 * entries_.cols).columns({entries_.cols, 2 * entries_.cols})) {}

    /// An empty m is the identity.
    void multiply_by(Factor<T> m) {
        if (m.entries.rows() == 0) return;
        context_.multiply(spare_, kernels::Update::assign, m, entries_.view(), member_);
        std::swap(entries_, spare_);
    }

    void rescale(int exponent) const { scale(entries_.view(), exponent); }

    void set(Index k, std::span<Complex<T>> v) const { copy(pieces_of(v), own(k)); }
    void get(Index k, std::span<Complex<T>> v) const {
        if (pieces_ * parts_of<T> == 1) std::ranges::fill(v, Complex<T>{});
        copy_entries(own(k).view(), pieces_of(v));
    }

private:
    [[nodiscard]] ColumnView<T> own(Index k) const {
        return entries_.columns({pieces_ * k, pieces_ * (k + 1)});
    }

    [[nodiscard]] MatrixView<T> pieces_of(std::span<Complex<T>> v) const {
        return {reinterpret_cast<T*>(v.data()), std::ssize(v), pieces_, 2 / parts_of<T>, 1};
    }

    const Context<T>& context_;
    int member_;
    Index pieces_;
    ColumnView<T> entries_;
    ColumnView<T> spare_;
};

template <class T>
class InverseIteration {
public:
    InverseIteration(Context<T>& context, const ScaledHessenberg<T>& form, std::span<const Complex<T>> values,
                     Columns chosen, ColumnView<Complex<T>> vectors, InverseIterationMemory<T>& memory,
                     Monitor& monitor)
        : context_(context),
          form_(form),
          values_(values),
          chosen_(chosen),
          vectors_(vectors),
          memory_(memory),
          monitor_(monitor) {}

    void run(Refit kind, Side side) {
        memory_.vectors.resize(std::size_t(2 * together * vectors_.rows * context_.team.size()));
        memory_.steps.resize(std::size_t(together * vectors_.rows * context_.team.size()));
        memory_.tops.resize(std::size_t(vectors_.rows));
        if (kind == Refit::correct) {
            correct(side);
        } else {
            minimise(side);
        }
        for (const Index k : chosen_) {
            normalise(vector(k));
            if (opens_pair<T>(values_, k)) write_conjugate(vector(k), vectors_.column(k + 1));
        }
    }

private:
    using Vector = std::span<Complex<T>>;

    static constexpr Index together = 4;

    [[nodiscard]] Vector vector(Index k) const { return {vectors_.column(k), std::size_t(vectors_.rows)}; }
    [[nodiscard]] Complex<T> value(Index k) const { return scaled(values_[std::size_t(k)], form_.exponent); }

    /// Each member has a slot for each vector that it solves for, and a spare vector beside it.
    [[nodiscard]] Vector slot(int member, Index k) const {
        return {memory_.vectors.data() + 2 * (together * member + k) * vectors_.rows,
                std::size_t(vectors_.rows)};
    }
    [[nodiscard]] Vector spare(int member, Index k) const {
        return {slot(member, k).data() + vectors_.rows, std::size_t(vectors_.rows)};
    }

    [[nodiscard]] bool is_real(Index k) const {
        return !is_complex<T> && values_[std::size_t(k)].imag() == 0;
    }

    /// Calls `body(columns, member)` for groups of the vectors. It goes in rounds, so that the caller's
    /// progress function can end a long repair.
    template <class Body>
    void for_each_group(const Body& body) {
        const Index round = VectorGroup<T>::capacity * context_.team.size();
        for (Index first = 0; first < std::ssize(chosen_); first += round) {
            const Range taken{first, std::min(first + round, std::ssize(chosen_))};
            context_.team.for_parts(taken, VectorGroup<T>::capacity, [&](Range part, int member) {
                body(chosen_.subspan(std::size_t(part.begin), std::size_t(part.size())), member);
            });
            monitor_.report(1);
        }
    }

    /// The same, for a body that solves for vectors of this side. Those on the left take the adjoint, and for
    /// that h is mirrored.
    template <class Body>
    void for_each_solving_group(Side side, const Body& body) {
        if (side == Side::left) mirror(form_.h, form_.h.rows);
        find_tops(form_.h, memory_.tops);
        for_each_group(body);
        if (side == Side::left) mirror(form_.h, form_.h.rows);
    }

    /// Calls `body(first, few)` for parts of the list that can be solved together: all are real, or none.
    template <class Body>
    void for_each_few(Columns columns, const Body& body) const {
        for (Range part; part.end < std::ssize(columns);) {
            part = {part.end, std::min(part.end + together, std::ssize(columns))};
            while (is_real(columns[std::size_t(part.end - 1)]) != is_real(columns[std::size_t(part.begin)]))
                --part.end;
            body(part.begin, columns.subspan(std::size_t(part.begin), std::size_t(part.size())));
        }
    }

    /// In the arithmetic of C. If that is real, a spare vector holds the real parts and the carried column.
    template <class C>
    void solve_in(Columns few, Real<T> offset, int member) const {
        const Index n = vectors_.rows;
        std::array<ShiftedSolve<T, C>, together> systems;
        for (Index k = 0; const Index column : few) {
            C* const room = reinterpret_cast<C*>(spare(member, k).data());
            EliminationStep<T>* const steps = memory_.steps.data() + (together * member + k) * n;
            const Complex<T> shift = value(column) + offset;
            if constexpr (is_complex<C>) {
                systems[std::size_t(k)] = {form_.h, memory_.tops.data(), shift, slot(member, k).data(), room,
                                           steps};
            } else {
                std::ranges::transform(slot(member, k), room, [](Complex<T> entry) { return entry.real(); });
                systems[std::size_t(k)] = {form_.h, memory_.tops.data(), shift.real(), room, room + n, steps};
            }
            ++k;
        }
        ShiftedSolve<T, C>::solve_together(std::span(systems).first(few.size()));
        for (Index k = 0; k < std::ssize(few) && !is_complex<C>; ++k)
            std::copy_n(reinterpret_cast<C*>(spare(member, k).data()), n, slot(member, k).begin());
    }

    /// Solves for the vectors in the member's first slots, with each column's eigenvalue and the offset as
    /// the shift.
    void solve(Side side, Columns few, Real<T> offset, int member) const {
        if (monitor_.stop_requested()) return;
        const FloatModes modes(FloatModes::flush_subnormals);
        const auto turn = [&] {
            for (Index k = 0; k < std::ssize(few) && side == Side::left; ++k) {
                std::ranges::reverse(slot(member, k));
                for (Complex<T>& entry : slot(member, k)) entry = conjugate(entry);
            }
        };
        turn();
        // A real vector takes a quarter of the operations.
        if (is_real(few.front())) {
            solve_in<T>(few, offset, member);
        } else {
            solve_in<Complex<T>>(few, offset, member);
        }
        turn();
    }

    [[nodiscard]] VectorGroup<T> room_for(Columns columns, int member) const {
        return {context_, member, vectors_.rows, std::ssize(columns), is_real(columns.back())};
    }

    [[nodiscard]] VectorGroup<T> group_of(Columns columns, int member) const {
        VectorGroup<T> group = room_for(columns, member);
        for (Index k = 0; const Index column : columns) group.set(k++, vector(column));
        return group;
    }

    [[nodiscard]] VectorGroup<T> sparse_residuals_of(Columns columns, Side side, int member) const {
        VectorGroup<T> group = room_for(columns, member);
        const Vector r = spare(member, 0);
        for (Index k = 0; const Index column : columns) {
            (*form_.sparse)[std::size_t(side)].for_each_entry(
                values_[std::size_t(column)], vectors_.column(column),
                [&](std::size_t i, Complex<T> entry) { r[i] = entry; });
            group.set(k++, r);
        }
        return group;
    }

    /// From the matrix itself, so that the error of the reduction affects only the small correction.
    [[nodiscard]] VectorGroup<T> residuals_of(Columns columns, Side side, int member) const {
        if (form_.sparse != nullptr) return sparse_residuals_of(columns, side, member);
        VectorGroup<T> group = group_of(columns, member);
        group.rescale(form_.exponent / 2);
        group.multiply_by(side == Side::right ? Factor<T>(form_.a) : adjoint(form_.a));
        group.rescale(form_.exponent - form_.exponent / 2);
        const Vector r = spare(member, 0);
        for (Index k = 0; const Index column : columns) {
            const Complex<T> factor = side == Side::right ? value(column) : conjugate(value(column));
            group.get(k, r);
            for (std::size_t i = 0; i < r.size(); ++i) r[i] -= times(factor, vector(column)[i]);
            group.set(k++, r);
        }
        return group;
    }

    /// v -= (a - λ - δ)⁻¹ (a - λ) v, which leaves a residual of δ times the correction. The offset δ keeps
    /// the solve from magnifying the directions whose eigenvalues are closer to λ than that.
    void correct(Side side) {
        const auto offset =
            Real<T>(residual_limit(vectors_.rows) / 4 * std::sqrt(square_norm(form_.h))) * epsilon_of<T>;
        for_each_solving_group(side, [&](Columns columns, int member) {
            const Vector d = spare(member, 0);
            VectorGroup<T> group = residuals_of(columns, side, member);
            group.multiply_by(form_.q.adjoint());
            for_each_few(columns, [&](Index first, Columns few) {
                for (Index k = 0; k < std::ssize(few); ++k) group.get(first + k, slot(member, k));
                solve(side, few, offset, member);
                for (Index k = 0; k < std::ssize(few); ++k) group.set(first + k, slot(member, k));
            });
            group.multiply_by(form_.q.view());
            for (Index k = 0; const Index column : columns) {
                group.get(k++, d);
                const bool is_small = sum_of_squares(d.data(), vectors_.rows) < Real<T>(0.25);
                for (std::size_t i = 0; is_small && i < d.size(); ++i) vector(column)[i] -= d[i];
            }
        });
    }

    void change_basis(Factor<T> m) {
        if (m.entries.rows() == 0) return;
        for_each_group([&](Columns columns, int member) {
            VectorGroup<T> group = group_of(columns, member);
            group.multiply_by(m);
            for (Index k = 0; const Index column : columns) group.get(k++, vector(column));
        });
    }

    void minimise(Side side) {
        change_basis(form_.q.adjoint());
        for (const Side turn : {side == Side::right ? Side::left : Side::right, side}) {
            for_each_solving_group(turn, [&](Columns columns, int member) {
                for_each_few(columns, [&](Index /*first*/, Columns few) {
                    for (Index k = 0; const Index column : few)
                        std::ranges::copy(vector(column), slot(member, k++).begin());
                    solve(turn, few, 0, member);
                    for (Index k = 0; const Index column : few) {
                        std::ranges::copy(slot(member, k++), vector(column).begin());
                        bring_to_unit_size(vector(column));
                    }
                });
            });
        }
        change_basis(form_.q.view());
    }

    Context<T>& context_;
    ScaledHessenberg<T> form_;
    std::span<const Complex<T>> values_;
    Columns chosen_;
    ColumnView<Complex<T>> vectors_;
    InverseIterationMemory<T>& memory_;
    Monitor& monitor_;
};

}  // namespace

template <class T>
void refit_vectors(Context<T>& context, Refit kind, const ScaledHessenberg<T>& form,
                   std::span<const Complex<T>> values, std::span<const Index> chosen, Side side,
                   ColumnView<Complex<T>> vectors, InverseIterationMemory<T>& memory, Monitor& monitor) {
    if (chosen.empty()) return;
    InverseIteration<T>(context, form, values, chosen, vectors, memory, monitor).run(kind, side);
}

#define FRANCIS_INSTANTIATE(T)                                                                               \
    template void refit_vectors(Context<T>&, Refit, const ScaledHessenberg<T>&, std::span<const Complex<T>>, \
                                std::span<const Index>, Side, ColumnView<Complex<T>>,                        \
                                InverseIterationMemory<T>&, Monitor&);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
