#include "equations/linear_terms.hpp"

#include "dense/norms.hpp"
#include "dense/precise_sum.hpp"
#include "dense/probe.hpp"

namespace francis {

template <class T>
Dense<T> LinearTerms<T>::residual(const Algebra<T>& algebra, ColumnView<T> c, ColumnView<T> x,
                                  Symmetry symmetry) const {
    PreciseSum<T> sum(algebra, algebra.zeros(c.rows, c.cols));
    if (time == TimeDomain::discrete) {
        sum.add_product(1, PreciseSum<T>(algebra, a, x).factor(), b());
        sum.add(-1, x);
    } else {
        sum.add_product(-1, a, x);
        if (symmetry == Symmetry::hermitian) {
            sum.add_own_adjoint();
        } else {
            sum.add_product(-1, x, b());
        }
    }
    sum.add(1, c);
    if (symmetry == Symmetry::hermitian) algebra.make_hermitian(sum.rounded());
    return sum.take_rounded();
}

template <class T>
double LinearTerms<T>::size() const {
    const double of_a = frobenius_norm(a);
    const double of_b = own_b ? frobenius_norm(*own_b) : of_a;
    return time == TimeDomain::discrete ? 1 + of_a * of_b : of_a + of_b;
}

template <class T>
bool LinearTerms<T>::is_singular(const Algebra<T>& algebra, const SchurInverse<T>& inverse) const {
    if (inverse.least_pivot().ratio == 0) return true;
    Probe probe;
    const Dense<T> c = probe.matrix<T>(a.rows, b().entries.rows());
    algebra.scale_by_power(c, -exponent_to_unit(size()));
    const Dense<T> x = inverse.solve(c, Symmetry::none);
    // Only exact zeros let a solution grow so far, and they are not disturbed.
    if (!has_finite_entries(x)) return false;
    const auto spoils = [&](ColumnView<T> change) {
        return has_finite_entries(change) && frobenius_norm(inverse.solve(change, Symmetry::none)) >
                                                 hopeless_correction * frobenius_norm(x);
    };
    if (spoils(residual(algebra, c, x, Symmetry::none))) return true;
    const Dense<T> of_a = algebra.product(probe.last_bits_of<T>(algebra.copy_of(a)), x);
    if (time == TimeDomain::discrete) return spoils(algebra.product(of_a, b()));
    return spoils(of_a) || (own_b && spoils(algebra.product(x, probe.last_bits_of<T>(algebra.copy_of(b())))));
}

#define FRANCIS_INSTANTIATE(T) template struct LinearTerms<T>;
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
