// The units of a pair: what balancing would divide its rows and its columns by.
//
// A Schur form cannot be balanced, since q and z would not be unitary. But whether b or the pair is singular
// does not depend on the units, and neither must the tests for that.
#pragma once

#include <vector>

#include "base/column_view.hpp"
#include "base/powers_of_two.hpp"
#include "dense/units.hpp"

namespace francis {

class PencilUnits {
public:
    /// The spans have the exponents that balance the pair, and are empty if it needs none.
    template <class T>
    void adopt(ColumnView<T> a, ColumnView<T> b, std::span<const int> row_exponents,
               std::span<const int> column_exponents) {
        rows_.clear();
        columns_.clear();
        for (const int exponent : row_exponents) rows_.push_back(scaled(1.0, -exponent));
        for (const int exponent : column_exponents) columns_.push_back(scaled(1.0, -exponent));
        a_size_ = balanced_norm(a);
        b_size_ = balanced_norm(b);
    }

    /// The two share their lists, so a transformation of either updates both.
    [[nodiscard]] Units of_a() { return {rows_, columns_, a_size_}; }
    [[nodiscard]] Units of_b() { return {rows_, columns_, b_size_}; }

private:
    template <class T>
    [[nodiscard]] double balanced_norm(ColumnView<T> m) const {
        double sum = 0;
        for (std::size_t j = 0; j < columns_.size(); ++j) {
            for (std::size_t i = 0; i < rows_.size(); ++i)
                sum += square_modulus(Widened<T>(m(Index(i), Index(j))) / (rows_[i] * columns_[j]));
        }
        return std::sqrt(sum);
    }

    std::vector<double> rows_;
    std::vector<double> columns_;
    double a_size_ = 0;
    double b_size_ = 0;
};

}  // namespace francis
