#include "eigenvectors/inverse_iteration.hpp"

#include "base/powers_of_two.hpp"
#include "check/limits.hpp"
#include "dense/householder.hpp"
#include "eigenvectors/vector_group.hpp"
#include "schur_form/mirror.hpp"

namespace francis {
namespace {

using Columns = std::span<const Index>;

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
        memory_.lanes.reserve(scratch_size(), context_.team.size());
        memory_.tops.resize(std::size_t(vectors_.rows));
        if (kind == Refit::correct) {
            correct(side);
        } else {
            minimise(side);
        }
    }

private:
    using Vector = std::span<Complex<T>>;

    [[nodiscard]] Vector vector(Index k) const { return {vectors_.column(k), std::size_t(vectors_.rows)}; }
    [[nodiscard]] Complex<T> value(Index k) const { return scaled(values_[std::size_t(k)], form_.exponent); }

    [[nodiscard]] Index scratch_size() const {
        return kernels::ShiftedSystems<T>::scratch_per_row * context_.kernels.lane_count * vectors_.rows;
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

    /// With each column's eigenvalue and the offset as the shift.
    void solve(Side side, Columns columns, Real<T> offset, const VectorGroup<T>& group, int member) const {
        if (monitor_.stop_requested()) return;
        const FloatModes modes(FloatModes::flush_subnormals);
        std::array<Complex<T>, VectorGroup<T>::capacity> shifts;
        std::ranges::transform(columns, shifts.begin(), [&](Index k) { return value(k) + offset; });
        context_.kernels.solve_shifted(
            {form_.h, memory_.tops.data(), shifts.data(), std::ssize(columns), group.entries(),
             side == Side::left, memory_.lanes.shaped(scratch_size(), context_.team.size()).column(member)});
    }

    [[nodiscard]] VectorGroup<T> room_for(Columns columns, int member) const {
        return {context_, member, vectors_.rows, std::ssize(columns), is_real(columns.back())};
    }

    [[nodiscard]] VectorGroup<T> group_of(Columns columns, int member) const {
        VectorGroup<T> group = room_for(columns, member);
        for (Index k = 0; const Index column : columns) group.set(k++, vector(column));
        return group;
    }

    void deliver(const VectorGroup<T>& group, Columns columns) const {
        for (Index k = 0; const Index column : columns) {
            group.get_normalised(k++, vector(column));
            if (opens_pair<T>(values_, column)) write_conjugate(vector(column), vectors_.column(column + 1));
        }
    }

    [[nodiscard]] VectorGroup<T> sparse_residuals_of(Columns columns, Side side, int member) const {
        const VectorGroup<T> group = room_for(columns, member);
        (*form_.sparse)[std::size_t(side)].for_each_entry(
            vectors_, values_, columns, [&](Index k, Index i, auto entry) { group.put(k, i, entry); });
        return group;
    }

    /// From the matrix itself, so that the error of the reduction affects only the small correction.
    [[nodiscard]] VectorGroup<T> residuals_of(Columns columns, Side side, int member) const {
        if (form_.sparse != nullptr) return sparse_residuals_of(columns, side, member);
        VectorGroup<T> group = group_of(columns, member);
        group.rescale(form_.exponent / 2);
        group.multiply_by(side == Side::right ? Factor<T>(form_.a) : adjoint(form_.a));
        group.rescale(form_.exponent - form_.exponent / 2);
        for (Index k = 0; const Index column : columns) {
            const Complex<T> factor = side == Side::right ? value(column) : conjugate(value(column));
            const Complex<T>* v = vectors_.column(column);
            group.transform(k++, [&](Index i, Complex<T> image) { return image - times(factor, v[i]); });
        }
        return group;
    }

    /// v -= (a - λ - δ)⁻¹ (a - λ) v, which leaves a residual of δ times the correction. The offset δ keeps
    /// the solve from magnifying the directions whose eigenvalues are closer to λ than that.
    void correct(Side side) {
        const auto offset =
            Real<T>(residual_limit(vectors_.rows) / 4 * std::sqrt(square_norm(form_.h))) * epsilon_of<T>;
        for_each_solving_group(side, [&](Columns columns, int member) {
            VectorGroup<T> group = residuals_of(columns, side, member);
            group.multiply_by(form_.q.adjoint());
            solve(side, columns, offset, group, member);
            group.multiply_by(form_.q.view());
            for (Index k = 0; k < std::ssize(columns); ++k) {
                const Vector v = vector(columns[std::size_t(k)]);
                if (group.square_norm_of(k) < 0.25) {
                    group.transform(k,
                                    [&](Index i, Complex<T> change) { return v[std::size_t(i)] - change; });
                } else {
                    group.set(k, v);
                }
            }
            deliver(group, columns);
        });
    }

    /// Between its two solves, the vectors are kept in the basis of h.
    void minimise(Side side) {
        const Side opposite = side == Side::right ? Side::left : Side::right;
        for_each_solving_group(opposite, [&](Columns columns, int member) {
            VectorGroup<T> group = group_of(columns, member);
            group.multiply_by(form_.q.adjoint());
            solve(opposite, columns, 0, group, member);
            group.bring_each_to_unit_size();
            for (Index k = 0; const Index column : columns) group.get(k++, vector(column));
        });
        for_each_solving_group(side, [&](Columns columns, int member) {
            VectorGroup<T> group = group_of(columns, member);
            solve(side, columns, 0, group, member);
            group.bring_each_to_unit_size();
            group.multiply_by(form_.q.view());
            deliver(group, columns);
        });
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
