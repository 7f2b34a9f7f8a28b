// How well eigenvectors fit a matrix that has few entries, as most have whose vectors balancing spoils.
#pragma once

#include <algorithm>
#include <span>
#include <stop_token>
#include <vector>

#include "base/choices.hpp"
#include "base/powers_of_two.hpp"
#include "dense/context.hpp"

namespace francis {

/// It keeps its memory from one matrix to the next.
template <class T>
class SparseResiduals {
public:
    /// With more in an average row, the products of `Residuals` are as fast.
    static constexpr Index most_entries_in_row = 6;

    /// Lists the entries of a, or of aᴴ for the left side, times 2 to the power `exponent`. That must bring
    /// the largest near 1. Returns false if they are too many.
    bool try_to_list(MatrixView<const T> a, int exponent, Side side) {
        const auto most_entries = std::size_t(most_entries_in_row * a.rows());
        entries_.clear();
        entries_.reserve(most_entries);
        row_ends_.resize(std::size_t(a.rows()));
        squares_.reserve(std::size_t(a.rows()));
        side_ = side;
        exponent_ = exponent;
        square_norm_ = 0;
        if (side == Side::left) a = a.transposed();
        for (Index i = 0; i < a.rows(); ++i) {
            for (Index j = 0; j < a.cols(); ++j) {
                if (a(i, j) == T{}) continue;
                if (entries_.size() == most_entries) return false;
                entries_.push_back({for_side(a(i, j)), j});
                square_norm_ += square_modulus(entries_.back().value);
            }
            row_ends_[std::size_t(i)] = entries_.size();
        }
        return true;
    }

    /// Calls `take(i, r)` with each entry of a v - λ v, for a and λ as they have been scaled.
    template <class Take>
    void for_each_entry(Complex<T> value, const Complex<T>* v, const Take& take) const {
        const Complex<T> factor = for_side(value);
        std::size_t k = 0;
        for (std::size_t i = 0; i < row_ends_.size(); ++i) {
            Complex<T> sum;
            for (; k < row_ends_[i]; ++k) sum += product(entries_[k].value, v[entries_[k].column]);
            take(i, sum - times(factor, v[i]));
        }
    }

    /// As `Residuals::of_some`, with every row.
    std::span<const double> of_some(Team& team, ColumnView<Complex<T>> vectors,
                                    std::span<const Complex<T>> values, std::span<const Index> chosen,
                                    double epsilon, const std::stop_token& stop) {
        constexpr Index band = 48;
        squares_.assign(chosen.size(), 0);
        team.for_parts({0, std::ssize(chosen)}, band, [&](Range part, int /*member*/) {
            for (auto k = std::size_t(part.begin); Index(k) < part.end && !stop.stop_requested(); ++k)
                squares_[k] = square_of_residual(values[std::size_t(chosen[k])], vectors.column(chosen[k]));
        });
        for (double& entry : squares_) entry = std::sqrt(entry / square_norm_) / epsilon;
        return squares_;
    }

private:
    struct Entry {
        T value;
        Index column;
    };

    template <class S>
    [[nodiscard]] S for_side(S x) const {
        return scaled(side_ == Side::left ? conjugate(x) : x, exponent_);
    }

    static Complex<T> product(T entry, Complex<T> x) {
        if constexpr (is_complex<T>) {
            return times(entry, x);
        } else {
            return entry * x;
        }
    }

    /// A vector that has been lost must not pass for a good one.
    [[nodiscard]] double square_of_residual(Complex<T> value, const Complex<T>* v) const {
        if (std::all_of(v, v + row_ends_.size(), [](Complex<T> entry) { return square_modulus(entry) == 0; }))
            return std::numeric_limits<double>::infinity();
        double square = 0;
        for_each_entry(value, v, [&](std::size_t /*i*/, Complex<T> r) { square += square_modulus(r); });
        return square;
    }

    std::vector<Entry> entries_;
    std::vector<std::size_t> row_ends_;
    std::vector<double> squares_;
    Side side_ = Side::right;
    int exponent_ = 0;
    double square_norm_ = 0;
};

}  // namespace francis
