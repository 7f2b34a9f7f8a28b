#include "equations/schur_inverse.hpp"

#include "dense/norms.hpp"
#include "dense/probe.hpp"
#include "equations/linear_terms.hpp"
#include "francis/error.hpp"

namespace francis {

template <class T>
SchurInverse<T>::SchurInverse(const Workshop<T>& workshop, TimeDomain time, SchurFactors<T> a,
                              std::optional<SchurFactors<T>> b_adjoint)
    : workshop_(workshop),
      time_(time),
      a_(std::move(a)),
      b_adjoint_(std::move(b_adjoint)),
      eigenvalues_of_a_(a_.eigenvalues()) {
    const Real<T> of_a = largest_in(a_.t);
    const Real<T> of_b = b_adjoint_ ? largest_in(b_adjoint_->t) : of_a;
    bring_into_range(of_a, of_b);
    const double size =
        time == TimeDomain::discrete ? 1 + double(of_a) * of_b : scaled(std::max(of_a, of_b), exponent_);
    least_pivot_ = find_least_pivot<T>({time, a_.t, right().t}, size);
    least_pivot_.of_a = scaled(least_pivot_.of_a, -exponent_);
    least_pivot_.of_b = scaled(least_pivot_.of_b, -exponent_);
}

template <class T>
void SchurInverse<T>::bring_into_range(Real<T> largest_of_a, Real<T> largest_of_b) {
    const Algebra<T>& algebra = workshop_.algebra;
    if (time_ == TimeDomain::continuous) {
        exponent_ = scaling_exponent(std::max(largest_of_a, largest_of_b));
        algebra.scale_by_power(a_.t, exponent_);
        if (b_adjoint_) algebra.scale_by_power(b_adjoint_->t, exponent_);
        return;
    }
    if (exponent_of(largest_of_a) + exponent_of(largest_of_b) >
        std::numeric_limits<Real<T>>::max_exponent / 2)
        throw Overflow("the product of the equation's coefficients is too large for their type");
    // A factor may move from one to the other.
    const int moved = scaling_exponent(std::max(largest_of_a, largest_of_b)) == 0
                          ? 0
                          : (exponent_of(largest_of_b) - exponent_of(largest_of_a)) / 2;
    algebra.scale_by_power(a_.t, moved);
    if (b_adjoint_) algebra.scale_by_power(b_adjoint_->t, -moved);
}

template <class T>
int SchurInverse<T>::exponent_to_unit_when_balanced(ColumnView<T> c) const {
    if (!is_balanced()) return exponent_to_unit(largest_in(c));
    const auto at = [](const std::vector<int>& list, Index k) {
        return list.empty() ? 0 : list[std::size_t(k)];
    };
    std::optional<int> highest;
    for (Index j = 0; j < c.cols; ++j) {
        for (Index i = 0; i < c.rows; ++i) {
            if (c(i, j) == T{}) continue;
            const int bits = exponent_of(magnitude(c(i, j))) - at(a_.balancing, i) - at(right().balancing, j);
            highest = std::max(highest.value_or(bits), bits);
        }
    }
    return -highest.value_or(0);
}

template <class T>
Dense<T> SchurInverse<T>::solve(ColumnView<T> c, Symmetry symmetry, int exponent) const {
    const Algebra<T>& algebra = workshop_.algebra;
    const Structure structure =
        symmetry == Symmetry::hermitian ? Structure::hermitian_result : Structure::general;
    const int lift = exponent_to_unit_when_balanced(c);
    Dense<T> x = algebra.copy_of(c);
    algebra.scale_lines(x, a_.balancing, right().balancing, -1, lift);
    int shrunk = 0;
    {
        const FloatModes modes(FloatModes::flush_subnormals);
        ChangeOfBasis<T> basis(algebra, a_.q, right().q, structure);
        basis.enter(x);
        shrunk =
            solve_triangular_equation(algebra, workshop_.tuning.tile, {time_, a_.t, right().t}, symmetry, x);
        basis.leave(x);
    }
    algebra.scale_lines(x, a_.balancing, right().balancing, 1, exponent + exponent_ + shrunk - lift);
    return x;
}

template <class T>
double SchurInverse<T>::sample_condition() const {
    const Dense<T> y = Probe().matrix<T>(a_.t.rows, right().t.rows, &workshop_.algebra.meter.monitor());
    const double before = frobenius_norm(y);
    const FloatModes modes(FloatModes::flush_subnormals);
    const int shrunk = solve_triangular_equation(workshop_.algebra, workshop_.tuning.tile,
                                                 {time_, a_.t, right().t}, Symmetry::none, y);
    return scaled(frobenius_norm(y) / before, shrunk) * LinearTerms<T>{time_, a_.t, right().t}.size();
}

/// By the power method, with the inverse and its adjoint in turn.
template <class T>
double SchurInverse<T>::estimate_norm() {
    constexpr int even_steps = 4;
    Dense<T> x = Probe().matrix<T>(a_.t.rows, right().t.rows, &workshop_.algebra.meter.monitor());
    double norm = frobenius_norm(x);
    double estimate = 0;
    for (int step = 0; step < even_steps; ++step) {
        if (std::isfinite(norm)) {
            const int exponent = exponent_to_unit(norm) - exponent_;
            x = solve(x, Symmetry::none, exponent);
            const double before = std::exchange(norm, frobenius_norm(x));
            estimate = scaled(norm / scaled(before, exponent + exponent_), exponent_);
        }
        a_.turn_to_adjoint();
        workshop_.algebra.meter.monitor().throw_if_stopped();
        if (b_adjoint_) b_adjoint_->turn_to_adjoint();
    }
    return estimate;
}

FRANCIS_INSTANTIATE_CLASS(SchurInverse);

}  // namespace francis
