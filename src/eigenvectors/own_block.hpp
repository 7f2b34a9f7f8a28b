// Where the back substitution for an eigenvector begins: at the diagonal block of its own eigenvalue.
//
// Where that is complex and the form is not, x has two columns, for its real and imaginary parts.
#pragma once

#include <algorithm>
#include <array>

#include "base/powers_of_two.hpp"
#include "kernels/kernels.hpp"
#include "schur_form/pencil_blocks.hpp"

namespace francis {

template <class T>
class OwnBlock {
public:
    using R = Real<T>;

    /// `triangle` is empty for one matrix, and `largest` is then the largest magnitude in s, or 1 if there is
    /// none. A pair is near 1.
    OwnBlock(ColumnView<T> s, ColumnView<T> triangle, R largest, Range rows)
        : s_(s), t_(triangle), rows_(rows) {
        if (is_of_pair()) {
            read_eigenvalue_of_pair();
        } else {
            alpha_ = s(rows.begin, rows.begin);
            if (rows.size() == 2) alpha_.imag(upper_root() * lower_root());
            least_pivot_ = std::max(epsilon_of<T> * magnitude(alpha_), scaled(largest, lowest_exponent));
        }
    }

    [[nodiscard]] kernels::TileVector<R> vector_in(Index column) const {
        return {alpha_.real(), alpha_.imag(), beta_, least_pivot_, rows_, column, 0};
    }

    /// Writes the block's rows of x, which are zero.
    void start(ColumnView<T> x) const {
        if (rows_.size() == 1) {
            x(rows_.begin, 0) = 1;
        } else if constexpr (!is_complex<T>) {
            const auto entries = is_of_pair() ? null_vector_of_pair() : null_vector();
            for (const Index i : {0, 1}) {
                x(rows_.begin + i, 0) = entries[std::size_t(i)].real();
                x(rows_.begin + i, 1) = entries[std::size_t(i)].imag();
            }
        }
    }

private:
    using Entries = std::array<Complex<T>, 2>;

    static constexpr int lowest_exponent = -std::numeric_limits<R>::max_exponent / 2;

    [[nodiscard]] bool is_of_pair() const { return t_.rows > 0; }
    [[nodiscard]] R upper_root() const { return std::sqrt(magnitude(s_(rows_.begin, rows_.begin + 1))); }
    [[nodiscard]] R lower_root() const { return std::sqrt(magnitude(s_(rows_.begin + 1, rows_.begin))); }

    void read_eigenvalue_of_pair() {
        std::array<GeneralisedEigenvalue<T>, 2> values{};
        read_pencil_block<T>(s_.view(), t_.view(), rows_, values.data());
        const auto [alpha, beta] = values[0];
        // Both are 0 in a singular pair, and any vector will do.
        const R size = std::max({magnitude(alpha), beta, std::numeric_limits<R>::min()});
        alpha_ = alpha / size;
        beta_ = beta / size;
        least_pivot_ = std::max(epsilon_of<T> * magnitude(alpha) * beta_, scaled(R{1}, lowest_exponent));
    }

    /// The standard block [a b; c a] has the eigenvector (±√|b|, i √|c|), with the sign of b.
    [[nodiscard]] Entries null_vector() const {
        const R larger = std::max(upper_root(), lower_root());
        return {std::copysign(upper_root() / larger, std::real(s_(rows_.begin, rows_.begin + 1))),
                Complex<T>{0, lower_root() / larger}};
    }

    /// β s - α t is singular, and its longer row gives the null vector with the smaller residual.
    [[nodiscard]] Entries null_vector_of_pair() const {
        const Index i = rows_.begin;
        const auto entry = [&](Index row, Index col) { return beta_ * s_(row, col) - alpha_ * t_(row, col); };
        const auto length = [&](Index row) {
            return magnitude(entry(row, i)) + magnitude(entry(row, i + 1));
        };
        const Index row = length(i) >= length(i + 1) ? i : i + 1;
        if (length(row) == 0) return {R{1}, R{0}};
        return {-entry(row, i + 1) / length(row), entry(row, i) / length(row)};
    }

    ColumnView<T> s_;
    ColumnView<T> t_;
    Range rows_;
    Complex<T> alpha_;
    R beta_ = 1;
    /// A repeated eigenvalue makes a pivot vanish. Raising it to this is a rounding error in α.
    R least_pivot_;
};

}  // namespace francis
