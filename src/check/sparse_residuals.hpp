// How well eigenvectors fit a matrix that has few entries, as most have whose vectors balancing spoils.
#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <vector>

#include "base/choices.hpp"
#include "base/powers_of_two.hpp"
#include "dense/context.hpp"
#include "threads/monitor.hpp"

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

    /// Calls `take(k, i, r)` with each entry of a v - λ v, for a and λ as they have been scaled, and the
    /// column `chosen[k]`. A real eigenvalue of a real matrix must have a real vector, and then r is real.
    template <class Take>
    void for_each_entry(ColumnView<Complex<T>> vectors, std::span<const Complex<T>> values,
                        std::span<const Index> chosen, const Take& take) const {
        const auto is_real = [&](Index k) { return !is_complex<T> && values[std::size_t(k)].imag() == 0; };
        for (std::size_t first = 0; first < chosen.size(); first += together) {
            const std::span few = chosen.subspan(first, std::min(together, chosen.size() - first));
            const auto take_own = [&](std::size_t k, Index i, auto r) { take(Index(first + k), i, r); };
            if (std::ranges::all_of(few, is_real)) {
                walk_rows<T>(vectors, values, few, take_own);
            } else {
                walk_rows<Complex<T>>(vectors, values, few, take_own);
            }
        }
    }

    /// As `Residuals::of_some`, with every row.
    std::span<const double> of_some(Team& team, ColumnView<Complex<T>> vectors,
                                    std::span<const Complex<T>> values, std::span<const Index> chosen,
                                    double epsilon, const Monitor& monitor) {
        constexpr Index band = 48;
        squares_.assign(chosen.size(), 0);
        team.for_parts({0, std::ssize(chosen)}, band, [&](Range part, int /*member*/) {
            if (monitor.stop_requested()) return;
            double* const squares = squares_.data() + part.begin;
            const std::span own = chosen.subspan(std::size_t(part.begin), std::size_t(part.size()));
            for_each_entry(vectors, values, own,
                           [&](Index k, Index /*i*/, auto r) { squares[k] += square_modulus(r); });
            // A vector that has been lost must not pass for a good one.
            for (std::size_t k = 0; k < own.size(); ++k) {
                if (is_lost(vectors.column(own[k]))) squares[k] = std::numeric_limits<double>::infinity();
            }
        });
        for (double& entry : squares_) entry = std::sqrt(entry / square_norm_) / epsilon;
        return squares_;
    }

private:
    /// The vectors that share a walk through the list.
    static constexpr std::size_t together = 4;

    struct Entry {
        T value;
        Index column;
    };

    template <class S>
    [[nodiscard]] S for_side(S x) const {
        return scaled(side_ == Side::left ? conjugate(x) : x, exponent_);
    }

    template <class S>
    static S narrowed(Complex<T> x) {
        if constexpr (is_complex<S>) {
            return x;
        } else {
            return x.real();
        }
    }

    template <class S>
    static S product(T entry, S x) {
        if constexpr (is_complex<T>) {
            return times(entry, x);
        } else {
            return entry * x;
        }
    }

    /// In the arithmetic of S. Where the vectors are too few, the last is repeated.
    template <class S, class Take>
    void walk_rows(ColumnView<Complex<T>> vectors, std::span<const Complex<T>> values,
                   std::span<const Index> few, const Take& take) const {
        std::array<const Complex<T>*, together> v{};
        std::array<S, together> factors{};
        for (std::size_t k = 0; k < together; ++k) {
            const Index column = few[std::min(k, few.size() - 1)];
            v[k] = vectors.column(column);
            factors[k] = narrowed<S>(for_side(values[std::size_t(column)]));
        }
        const Entry* entry = entries_.data();
        for (Index i = 0; i < std::ssize(row_ends_); ++i) {
            std::array<S, together> sums{};
            for (; entry < entries_.data() + row_ends_[std::size_t(i)]; ++entry) {
                FRANCIS_UNROLL
                for (std::size_t k = 0; k < together; ++k)
                    sums[k] += product(entry->value, narrowed<S>(v[k][entry->column]));
            }
            FRANCIS_UNROLL
            for (std::size_t k = 0; k < together; ++k) {
                if (k < few.size()) take(k, i, sums[k] - times(factors[k], narrowed<S>(v[k][i])));
            }
        }
    }

    [[nodiscard]] bool is_lost(const Complex<T>* v) const {
        return std::all_of(v, v + row_ends_.size(),
                           [](Complex<T> entry) { return square_modulus(entry) == 0; });
    }

    std::vector<Entry> entries_;
    std::vector<std::size_t> row_ends_;
    std::vector<double> squares_;
    Side side_ = Side::right;
    int exponent_ = 0;
    double square_norm_ = 0;
};

}  // namespace francis
