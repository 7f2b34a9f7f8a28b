#include "balance/diagonal_scaling.hpp"

#include <algorithm>
#include <cmath>

namespace francis {
namespace {

/// Dense matrices settle in a few. Long chains can take thousands, for a gain that shrinks all the while.
constexpr int most_sweeps = 100;

/// The power of two to multiply a column by, and divide its row by, or 1 if that gains too little. The sums
/// include the diagonal, which stops the scaling of nearly triangular matrices (James, Langou and Lowery,
/// 2014).
template <class R>
R best_step(R column_sum, R row_sum, R so_far) {
    // Any quotient of two factors is then in range.
    constexpr int limit = std::numeric_limits<R>::max_exponent / 2 - 2;
    const bool is_even = column_sum < 2 * row_sum && row_sum < 2 * column_sum;
    if (is_even || !std::isnormal(column_sum) || !std::isnormal(row_sum)) return 1;
    const auto wanted = int(std::lround((std::log2(row_sum) - std::log2(column_sum)) / 2));
    const int used = std::ilogb(so_far);
    const R step = std::scalbn(R{1}, std::clamp(wanted, -limit - used, limit - used));
    return column_sum * step + row_sum / step < R(0.95) * (column_sum + row_sum) ? step : 1;
}

template <class T>
Real<T> sum_of_magnitudes(const T* x, Index count, Index stride) {
    Real<T> sum = 0;
    for (Index k = 0; k < count; ++k) sum += magnitude(x[k * stride]);
    return sum;
}

}  // namespace

template <class T>
DiagonalScaling<T>::DiagonalScaling(Index n)
    : factors_(std::size_t(n)), row_sums_(std::size_t(n)), column_sums_(std::size_t(n)) {}

template <class T>
bool DiagonalScaling<T>::apply(Panel<T> a, std::span<const Range> blocks, const Monitor& monitor) {
    std::fill_n(factors_.begin(), a.rows, Real<T>{1});
    bool changed = false;
    for (const Range block : blocks) {
        for (int k = 0; k < most_sweeps; ++k) {
            if (!sweep(a.block(block, block), factors_.data() + block.begin, monitor)) break;
            changed = true;
        }
        if (changed) scale_above(a, block);
    }
    return changed;
}

/// One pass down the columns finds the indices worth a look, so a balanced matrix is never read by rows.
template <class T>
bool DiagonalScaling<T>::sweep(Panel<T> block, Real<T>* factors, const Monitor& monitor) {
    const Index n = block.rows;
    Real<T>* rows = row_sums_.data();
    Real<T>* columns = column_sums_.data();
    std::fill_n(rows, n, Real<T>{0});
    for (Index j = 0; j < n; ++j) {
        columns[j] = sum_of_magnitudes(block.column(j), n, 1);
        for (Index i = 0; i < n; ++i) rows[i] += magnitude(block(i, j));
    }
    bool changed = false;
    for (Index k = 0; k < n; ++k) {
        if (best_step(columns[k], rows[k], factors[k]) == 1) continue;
        monitor.throw_if_stopped();
        const Real<T> step = best_step(sum_of_magnitudes(block.column(k), n, 1),
                                       sum_of_magnitudes(&block(k, 0), n, block.stride), factors[k]);
        if (step == 1) continue;
        for (Index i = 0; i < n; ++i) {
            if (i == k) continue;
            block(i, k) *= step;
            block(k, i) *= 1 / step;
        }
        factors[k] *= step;
        changed = true;
    }
    return changed;
}

template <class T>
void DiagonalScaling<T>::scale_above(Panel<T> a, Range block) const {
    for (Index j = block.begin; j < block.end; ++j) {
        for (Index i = 0; i < block.begin; ++i) a(i, j) *= factor(j) / factor(i);
    }
}

FRANCIS_INSTANTIATE_CLASS(DiagonalScaling);

}  // namespace francis
