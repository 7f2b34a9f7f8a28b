#include "dense/precise_sum.hpp"

#include <vector>

#include "dense/norms.hpp"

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

/// Powers of two that give column k of `a` and column k of `b` one size, if they multiply the first and
/// divide the second. Without them a graded factor would leave its small columns no leading bits.
template <class T>
std::vector<Real<T>> evening_weights(const Algebra<T>& algebra, ColumnView<T> a, ColumnView<T> b) {
    constexpr int most = std::numeric_limits<Real<T>>::max_exponent / 2;
    std::vector<Real<T>> weights(std::size_t(a.cols));
    algebra.for_columns(a.cols, [&](Index k) {
        const Real<T> of_a = largest_in(a.columns({k, k + 1}));
        const Real<T> of_b = largest_in(b.columns({k, k + 1}));
        const int exponent = std::clamp((exponent_of(of_b) - exponent_of(of_a)) / 2, -most, most);
        // A column that meets only zeros must not set the size of a row.
        weights[std::size_t(k)] = of_a == 0 || of_b == 0 ? 0 : scaled(Real<T>{1}, exponent);
    });
    return weights;
}

/// Returns the leading `bits` of a, counted from the largest weighted entry of each row, and leaves the rest.
template <class T>
Dense<T> split_rows(const Algebra<T>& algebra, ColumnView<T> a, const std::vector<Real<T>>& weights,
                    int bits) {
    using R = Real<T>;
    // Adding this times a bound on the entries rounds away all the other bits.
    const R lever = scaled(R{0.75}, std::numeric_limits<R>::digits - bits);
    Dense<T> leading(a.rows, a.cols);
    std::vector<R> row_levers(std::size_t(a.rows));
    R* levers = row_levers.data();
    algebra.context.team.for_parts({0, a.rows}, 4 * band_rows, [&](Range rows, int /*member*/) {
        for (Index k = 0; k < a.cols; ++k) {
            for (Index i = rows.begin; i < rows.end; ++i)
                levers[i] = std::max(levers[i], magnitude(a(i, k)) * weights[std::size_t(k)]);
        }
        for (Index i = rows.begin; i < rows.end; ++i) levers[i] = scaled(lever, exponent_of(levers[i]) + 1);
    });
    algebra.for_columns(a.cols, [&](Index k) {
        const R unweight = 1 / weights[std::size_t(k)];
        for (Index i = 0; i < a.rows; ++i) {
            const R size = levers[i] * unweight;
            T offset = size < std::numeric_limits<R>::max() / 2 ? size : 0;
            if constexpr (is_complex<T>) offset.imag(offset.real());
            leading(i, k) = (a(i, k) + offset) - offset;
            a(i, k) -= leading(i, k);
        }
    });
    return leading;
}

}  // namespace

template <class T>
PreciseSum<T>::PreciseSum(const Algebra<T>& algebra, Dense<T> first_term)
    : algebra_(algebra), high_(std::move(first_term)), low_(algebra.zeros(high_.rows, high_.cols)) {}

template <class T>
PreciseSum<T>::PreciseSum(const Algebra<T>& algebra, PreciseFactor<T> a, PreciseFactor<T> b)
    : PreciseSum(algebra, algebra.zeros(a.high.entries.rows(), b.high.entries.cols())) {
    add_product(1, a, b);
}

template <class T>
void PreciseSum<T>::add(Real<T> sign, ColumnView<T> term) {
    algebra_.for_columns(term.cols, [&](Index j) {
        for (Index i = 0; i < term.rows; ++i) accumulate(high_(i, j), low_(i, j), sign * term(i, j));
    });
}

template <class T>
void PreciseSum<T>::add_product(Real<T> sign, PreciseFactor<T> a, PreciseFactor<T> b) {
    const Index depth = a.high.entries.cols();
    if (depth == 0) return;
    const int bits =
        (std::numeric_limits<Real<T>>::digits - int(std::bit_width(std::size_t(depth * parts_of<T>)))) / 2;
    const Dense<T> a_rest = algebra_.copy_of(a.high);
    const Dense<T> b_rest = algebra_.copy_of(b.high.adjoint());
    std::vector<Real<T>> weights = evening_weights<T>(algebra_, a_rest, b_rest);
    const Dense<T> a_leading = split_rows<T>(algebra_, a_rest, weights, bits);
    for (Real<T>& weight : weights) weight = weight == 0 ? 0 : 1 / weight;
    const Dense<T> b_leading = split_rows<T>(algebra_, b_rest, weights, bits);
    if (a.low.entries.rows() > 0) algebra_.add(a_rest, 1, algebra_.copy_of(a.low));
    if (b.low.entries.rows() > 0) algebra_.add(b_rest, 1, algebra_.copy_of(b.low.adjoint()));

    const Dense<T> term = algebra_.product(a_leading, b_leading.adjoint());
    add(sign, term);
    algebra_.multiply(term, kernels::Update::assign, a_leading, b_rest.adjoint());
    algebra_.multiply(term, kernels::Update::add, a_rest, b.high);
    add(sign, term);
}

template <class T>
void PreciseSum<T>::add_own_adjoint() {
    algebra_.for_upper_triangle(high_.rows, [&](Index i, Index j) {
        T high = high_(i, j);
        T low = low_(i, j) + conjugate(low_(j, i));
        accumulate(high, low, conjugate(high_(j, i)));
        high_(j, i) = conjugate(high);
        low_(j, i) = conjugate(low);
        high_(i, j) = high;
        low_(i, j) = low;
    });
}

FRANCIS_INSTANTIATE_CLASS(PreciseSum);

}  // namespace francis
