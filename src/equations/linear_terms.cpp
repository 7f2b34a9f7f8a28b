#include "equations/linear_terms.hpp"

#include "base/entries.hpp"
#include "dense/norms.hpp"

namespace francis {
namespace {

/// Adds `sign` times the terms.
template <class T>
void add_terms(const Algebra<T>& algebra, const LinearTerms<T>& terms, PreciseSum<T>& sum, Real<T> sign,
               PreciseFactor<T> x) {
    if (terms.time == TimeDomain::continuous) {
        sum.add_product(sign, terms.precise_a(), x);
        sum.add_product(sign, x, terms.precise_b());
        return;
    }
    sum.add_product(-sign, PreciseSum<T>(algebra, terms.precise_a(), x).factor(), terms.precise_b());
    sum.add(sign, x);
}

}  // namespace

template <class T>
PreciseSum<T> LinearTerms<T>::residual(const Algebra<T>& algebra, const PreciseSum<T>& c, PreciseFactor<T> x,
                                       Symmetry symmetry) const {
    PreciseSum<T> sum(algebra, algebra.zeros(c.rounded().rows, c.rounded().cols));
    if (symmetry == Symmetry::hermitian && time == TimeDomain::continuous) {
        sum.add_product(-1, precise_a(), x);
        sum.add_own_adjoint();
    } else {
        add_terms<T>(algebra, *this, sum, -1, x);
        if (symmetry == Symmetry::hermitian) sum.make_hermitian();
    }
    sum.add(1, c.factor());
    return sum;
}

template <class T>
double LinearTerms<T>::sample_residual(const Algebra<T>& algebra, ColumnView<T> c, ColumnView<T> x) const {
    using Update = kernels::Update;
    const Dense<T> v = Probe().matrix<T>(c.cols, 1);
    const Dense<T> rest = algebra.product(c, v);
    const Dense<T> xv = algebra.product(x, v);
    const Dense<T> xbv = algebra.product(x, algebra.product(precise_b().high, v));
    const bool is_discrete = time == TimeDomain::discrete;
    algebra.add(rest, -1, is_discrete ? xv : xbv);
    algebra.multiply(rest, is_discrete ? Update::add : Update::subtract, a, is_discrete ? xbv : xv);
    return frobenius_norm(rest) / frobenius_norm(v);
}

template <class T>
PreciseSum<T> LinearTerms<T>::disturbance(const Algebra<T>& algebra, ColumnView<T> x, Symmetry symmetry,
                                          Probe& probe, double unit) const {
    const Dense<T> of_a = probe.last_bits_of(algebra.copy_of(a), unit);
    const Dense<T> of_b =
        own_b ? probe.last_bits_of(algebra.copy_of(*own_b), unit) : algebra.copy_of(of_a.adjoint());
    PreciseSum<T> sum(algebra, of_a, x);
    if (time == TimeDomain::discrete) sum = PreciseSum<T>(algebra, sum.factor(), precise_b().high);
    if (symmetry == Symmetry::hermitian) {
        sum.add_own_adjoint();
    } else if (time == TimeDomain::discrete) {
        sum.add_product(1, PreciseSum<T>(algebra, a, x).factor(), of_b);
    } else {
        sum.add_product(1, x, of_b);
    }
    return sum;
}

/// Its columns are the terms of each x that has a single 1.
template <class T>
PreciseSum<T> LinearTerms<T>::kronecker_form(const Algebra<T>& algebra) const {
    const Dense<T> x = algebra.zeros(rows(), cols());
    const Index count = x.rows * x.cols;
    Dense<T> high(count, count);
    const Dense<T> low(count, count);
    for (Index k = 0; k < count; ++k) {
        x(k % x.rows, k / x.rows) = 1;
        PreciseSum<T> image(algebra, algebra.zeros(x.rows, x.cols));
        add_terms<T>(algebra, *this, image, 1, x);
        copy(image.rounded().view(), folded(high.columns({k, k + 1}), x.rows));
        copy(image.rest().view(), folded(low.columns({k, k + 1}), x.rows));
        x(k % x.rows, k / x.rows) = 0;
    }
    PreciseSum<T> form(algebra, std::move(high));
    form.add(1, low);
    return form;
}

template <class T>
double LinearTerms<T>::size() const {
    const double of_a = frobenius_norm(a);
    const double of_b = own_b ? frobenius_norm(*own_b) : of_a;
    return time == TimeDomain::discrete ? 1 + of_a * of_b : of_a + of_b;
}

#define FRANCIS_INSTANTIATE(T) template struct LinearTerms<T>;
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
