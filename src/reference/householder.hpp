// The paper's Householder transformation P = I - 2 v vᴴ / vᴴv.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "base/scalar.hpp"

namespace francis::reference {

/// Applies itself in place, without forming P or the rank-one matrix (section 3, item 2).
template <class T>
class Householder {
public:
    /// The P that maps x to a multiple of the first unit vector. It overwrites x with v, and keeps using it.
    explicit Householder(std::span<T> x) : v_(x) {
        Real<T> largest = 0;
        for (const T entry : x.subspan(1)) largest = std::max(largest, std::abs(entry));
        if (largest == 0) return;
        largest = std::max(largest, std::abs(x[0]));
        for (T& entry : x) entry /= largest;
        x[0] += Real<T>(std::sqrt(square_norm())) * sign(x[0]);
        factor_ = Real<T>(2 / square_norm());
    }

    /// a = P a.
    void apply_left(MatrixView<T> a) const {
        reflect_columns(a, [this](Index i) { return v_[std::size_t(i)]; });
    }

    /// a = a P.
    void apply_right(MatrixView<T> a) const {
        reflect_columns(a.transposed(), [this](Index i) { return conjugate(v_[std::size_t(i)]); });
    }

    [[nodiscard]] std::span<const T> v() const { return v_; }
    /// 2 / vᴴv, or 0 for the identity.
    [[nodiscard]] Real<T> factor() const { return factor_; }

private:
    template <class Vector>
    void reflect_columns(MatrixView<T> a, Vector v) const {
        if (factor_ == 0) return;
        for (Index j = 0; j < a.cols(); ++j) {
            T dot = 0;
            for (Index i = 0; i < a.rows(); ++i) dot += conjugate(v(i)) * a(i, j);
            dot *= factor_;
            for (Index i = 0; i < a.rows(); ++i) a(i, j) -= v(i) * dot;
        }
    }

    static T sign(T x) { return std::isnormal(std::abs(x)) ? x / std::abs(x) : T{1}; }

    /// P is only as unitary as this is accurate, and over hundreds of sweeps its errors add up in Q.
    [[nodiscard]] long double square_norm() const {
        long double sum = 0;
        for (const T entry : v_) sum += std::norm(std::complex<long double>(entry));
        return sum;
    }

    std::span<T> v_;
    Real<T> factor_ = 0;
};

}  // namespace francis::reference
