// The paper's Householder transformation P = I - 2 v vᵀ / vᵀv.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "francis/view.hpp"

namespace francis::reference {

/// Applies itself in place, without forming P or the rank-one matrix (section 3, item 2).
template <class T>
class Householder {
public:
    /// The P that maps x to a multiple of the first unit vector. It overwrites x with v, and keeps using it.
    explicit Householder(std::span<T> x) : v_(x) {
        T largest = 0;
        for (const T entry : x.subspan(1)) largest = std::max(largest, std::abs(entry));
        if (largest == 0) return;
        largest = std::max(largest, std::abs(x[0]));
        for (T& entry : x) entry /= largest;
        x[0] += std::copysign(std::sqrt(square_norm()), x[0]);
        factor_ = 2 / square_norm();
    }

    /// a = P a.
    void apply_left(MatrixView<T> a) const {
        if (factor_ == 0) return;
        for (Index j = 0; j < a.cols(); ++j) {
            T dot = 0;
            for (Index i = 0; i < a.rows(); ++i) dot += v(i) * a(i, j);
            dot *= factor_;
            for (Index i = 0; i < a.rows(); ++i) a(i, j) -= v(i) * dot;
        }
    }

    /// a = a P.
    void apply_right(MatrixView<T> a) const { apply_left(a.transposed()); }

private:
    [[nodiscard]] T v(Index i) const { return v_[std::size_t(i)]; }

    [[nodiscard]] T square_norm() const {
        T sum = 0;
        for (const T entry : v_) sum += entry * entry;
        return sum;
    }

    std::span<T> v_;
    T factor_ = 0;
};

}  // namespace francis::reference
