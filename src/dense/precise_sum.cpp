#include "dense/precise_sum.hpp"

namespace francis {
namespace {

/// Knuth's sum: afterwards `high` is the rounded sum, and `low` its error.
template <class T>
FRANCIS_INLINE void sum_exactly(T& high, T& low) {
    const T sum = high + low;
    const T from_low = sum - high;
    low = (high - (sum - from_low)) + (low - from_low);
    high = sum;
}

template <class T>
FRANCIS_INLINE void accumulate(T& high, T& low, T term) {
    sum_exactly(high, term);
    low += term;
    sum_exactly(high, low);
}

}  // namespace

template <class T>
PreciseSum<T>::PreciseSum(const Algebra<T>& algebra, PreciseFactor<T> a, PreciseFactor<T> b)
    : PreciseSum(algebra, algebra.zeros(a.high.entries.rows(), b.high.entries.cols())) {
    add_product(1, a, b);
}

template <class T>
void PreciseSum<T>::make_room_for_rest() {
    if (low_.rows != high_.rows) low_ = algebra_->zeros(high_.rows, high_.cols);
}

template <class T>
void PreciseSum<T>::add(Real<T> sign, PreciseFactor<T> term) {
    make_room_for_rest();
    const auto entry = [sign](const Factor<T>& part, Index i, Index j) {
        return sign * (part.is_conjugated ? conjugate(part.entries(i, j)) : part.entries(i, j));
    };
    algebra_->for_columns(high_.cols, [&](Index j) {
        for (Index i = 0; i < high_.rows && term.has_low(); ++i) low_(i, j) += entry(term.low, i, j);
        for (Index i = 0; i < high_.rows; ++i) accumulate(high_(i, j), low_(i, j), entry(term.high, i, j));
    });
}

template <class T>
void PreciseSum<T>::add_product(Real<T> sign, PreciseFactor<T> a, PreciseFactor<T> b) {
    make_room_for_rest();
    const kernels::Update update = sign > 0 ? kernels::Update::add : kernels::Update::subtract;
    if (a.has_low()) algebra_->multiply(low_, update, a.low, b.high);
    if (b.has_low()) algebra_->multiply(low_, update, a.high, b.low);
    algebra_->add_precise_product(high_, low_, sign, a.high, b.high);
}

template <class T>
void PreciseSum<T>::add_own_adjoint() {
    make_room_for_rest();
    algebra_->for_upper_triangle(high_.rows, [&](Index i, Index j) {
        T high = high_(i, j);
        T low = low_(i, j) + conjugate(low_(j, i));
        accumulate(high, low, conjugate(high_(j, i)));
        high_(j, i) = conjugate(high);
        low_(j, i) = conjugate(low);
        high_(i, j) = high;
        low_(i, j) = low;
    });
}

template <class T>
void PreciseSum<T>::make_hermitian() {
    scale(0.5);
    add_own_adjoint();
}

template <class T>
void PreciseSum<T>::scale(Real<T> power_of_two) {
    algebra_->scale(high_, power_of_two);
    algebra_->scale(low_, power_of_two);
}

template <class T>
PreciseSum<T> PreciseSum<T>::adjoint() const {
    PreciseSum result(*algebra_, algebra_->copy_of(high_.adjoint()));
    if (low_.rows > 0) result.low_ = algebra_->copy_of(low_.adjoint());
    return result;
}

FRANCIS_INSTANTIATE_CLASS(PreciseSum);

}  // namespace francis
