// Makes eigenvectors fit their eigenvalues, by a step of inverse iteration towards the least singular vector
// of β a - α b. The old vector is the start, which keeps those of close eigenvalues apart.
#pragma once

#include <span>
#include <vector>

#include "base/homogeneous.hpp"
#include "base/pencil.hpp"
#include "dense/context.hpp"
#include "eigenvectors/normalise.hpp"
#include "schur_form/shifted_pencil.hpp"
#include "threads/monitor.hpp"

namespace francis {

template <class T>
class PencilRefit {
public:
    using C = Complex<T>;

    /// `form` is that of the pair whose a and b were multiplied by 2 to these powers, to be near 1. A part of
    /// an eigenvalue can be subnormal, so this must come before such numbers are flushed.
    PencilRefit(Context<T>& context, const Pencil<T>& form, std::span<const GeneralisedEigenvalue<T>> values,
                int a_exponent, int b_exponent)
        : context_(context), form_(form), work_(form.a.rows, context.team.size()) {
        for (const auto& [alpha, beta] : values) {
            values_.push_back(in_unit_scale(alpha, beta, a_exponent, b_exponent));
            is_second_of_pair_.push_back(!is_complex<T> && alpha.imag() < 0);
        }
    }

    void run(std::span<const Index> columns, Side side, MatrixView<C> vectors, const Monitor& monitor) const {
        const auto is_second_of_pair = [&](Index k) { return is_second_of_pair_[std::size_t(k)]; };
        context_.team.for_each(std::ssize(columns), [&](Index item, int member) {
            const Index own = columns[std::size_t(item)];
            const Index first = own - Index{is_second_of_pair(own)};
            if (monitor.stop_requested() ||
                (first < own && item > 0 && columns[std::size_t(item - 1)] == first))
                return;
            const std::span v(&vectors(0, first), std::size_t(vectors.rows()));
            refit(values_[std::size_t(first)], side, v, &work_[member * vectors.rows()]);
            if (first + 1 < vectors.cols() && is_second_of_pair(first + 1))
                write_conjugate(v, &vectors(0, first + 1));
        });
        monitor.throw_if_stopped();
    }

private:
    void refit(GeneralisedEigenvalue<double> value, Side side, std::span<C> v, C* x) const {
        const ShiftedPencil<T> shifted(form_.a, form_.b, C(value.alpha), Real<T>(value.beta));
        const ColumnView<T> basis = side == Side::right ? form_.z : form_.q;
        for (Index j = 0; j < basis.cols; ++j) {
            // The old vector may have lost the wanted direction altogether.
            x[j] = epsilon_of<T> * Real<T>(1 + j % 7);
            for (Index i = 0; i < basis.rows; ++i)
                x[j] += times(C(conjugate(basis(i, j))), v[std::size_t(i)]);
        }
        if (side == Side::right) shifted.solve_adjoint(x);
        shifted.solve(x);
        if (side == Side::left) shifted.solve_adjoint(x);
        std::ranges::fill(v, C{});
        for (Index j = 0; j < basis.cols; ++j) {
            for (Index i = 0; i < basis.rows; ++i) v[std::size_t(i)] += times(C(basis(i, j)), x[j]);
        }
        normalise(v);
    }

    Context<T>& context_;
    Pencil<T> form_;
    std::vector<GeneralisedEigenvalue<double>> values_;
    std::vector<bool> is_second_of_pair_;
    Buffer<C> work_;
};

}  // namespace francis
