#include "equations/tile_solver.hpp"

#include "base/powers_of_two.hpp"
#include "equations/tuning.hpp"
#include "schur_form/diagonal_blocks.hpp"
#include "schur_form/small_system.hpp"

namespace francis {
namespace {

template <class T>
class TileSolver {
public:
    TileSolver(const kernels::Table<T>& kernels, const TriangularEquation<T>& equation, ColumnView<T> c,
               Real<T> ceiling)
        : kernels_(kernels),
          t_(equation.t),
          s_(equation.s),
          y_(c),
          least_pivot_(equation.least_pivot),
          ceiling_(ceiling),
          is_discrete_(equation.time == TimeDomain::discrete) {}

    int run() {
        for (Index end = y_.cols; end > 0;) {
            const Range columns = block_ending_at(s_, end);
            for (Index j = columns.begin; j < end; ++j) remove_known_columns(j, end);
            if (columns.size() == 1) solve_columns<1>(columns.begin);
            if constexpr (!is_complex<T>) {
                if (columns.size() == 2) solve_columns<2>(columns.begin);
            }
            end = columns.begin;
        }
        return exponent_;
    }

private:
    void remove_known_columns(Index j, Index first_known) {
        const ColumnView<T> known = y_.columns({first_known, y_.cols});
        if (known.cols == 0) return;
        for (Index k = 0; k < known.cols; ++k)
            weights_[std::size_t(k)] = conjugate(s_(j, first_known + k)) * Real<T>(is_discrete_ ? 1 : -1);
        if (!is_discrete_) return kernels_.add_product(known, weights_.data(), y_.column(j));
        std::fill_n(combination_.begin(), y_.rows, T{0});
        kernels_.add_product(known, weights_.data(), combination_.data());
        kernels_.add_product(t_, combination_.data(), y_.column(j));
    }

    template <std::size_t Q>
    void solve_columns(Index j) {
        for (Index end = y_.rows; end > 0;) {
            const Range rows = block_ending_at(t_, end);
            if (rows.size() == 1) solve_block<1, Q>(rows.begin, j);
            if constexpr (!is_complex<T>) {
                if (rows.size() == 2) solve_block<2, Q>(rows.begin, j);
            }
            end = rows.begin;
        }
    }

    /// The P × Q block at (i, j), by columns.
    template <std::size_t P, std::size_t Q>
    [[nodiscard]] std::array<T, P * Q> block_solution(Index i, Index j) const {
        Small<T, P * Q, P * Q + 1> system;
        for (std::size_t row = 0; row < P * Q; ++row) {
            for (std::size_t col = 0; col < P * Q; ++col) {
                const T of_t = t_(i + Index(row % P), i + Index(col % P));
                const T of_s = conjugate(s_(j + Index(row / P), j + Index(col / P)));
                const T of_identity = row == col ? 1 : 0;
                const T sum = (row / P == col / P ? of_t : T{0}) + (row % P == col % P ? of_s : T{0});
                system[row][col] = is_discrete_ ? of_identity - times(of_t, of_s) : sum;
            }
            system[row][P * Q] = y_(i + Index(row % P), j + Index(row / P));
        }
        return solve_small(system, least_pivot_);
    }

    /// Shrinks the whole tile until the block's solution is under the ceiling. At worst its right side ends
    /// as zero, and so does it.
    template <std::size_t P, std::size_t Q>
    std::array<T, P * Q> bounded_solution(Index i, Index j) {
        constexpr int step = std::numeric_limits<Real<T>>::max_exponent / 8;
        constexpr int most_steps = 24;
        for (int steps = 0;; ++steps) {
            const std::array<T, P* Q> x = block_solution<P, Q>(i, j);
            const bool fits = std::ranges::all_of(x, [&](T entry) { return magnitude(entry) <= ceiling_; });
            if (fits || steps == most_steps) return x;
            scale(y_.view(), -step);
            exponent_ += step;
        }
    }

    template <std::size_t P, std::size_t Q>
    void solve_block(Index i, Index j) {
        const std::array<T, P* Q> x = bounded_solution<P, Q>(i, j);
        for (std::size_t q = 0; q < Q; ++q) {
            // What column q of t y gains is to be taken from the rows above.
            std::array<T, P> gain{};
            for (std::size_t p = 0; p < P; ++p) {
                y_(i + Index(p), j + Index(q)) = x[q * P + p];
                if (!is_discrete_) gain[p] = -x[q * P + p];
                for (std::size_t k = 0; k < Q && is_discrete_; ++k)
                    gain[p] += times(x[k * P + p], conjugate(s_(j + Index(q), j + Index(k))));
            }
            T* above = y_.column(j + Index(q));
            for (Index k = 0; k < i; ++k) {
                T sum = times(t_(k, i), gain[0]);
                if constexpr (P == 2) sum += times(t_(k, i + 1), gain[1]);
                above[k] += sum;
            }
        }
    }

    const kernels::Table<T>& kernels_;
    ColumnView<T> t_;
    ColumnView<T> s_;
    ColumnView<T> y_;
    Real<T> least_pivot_;
    Real<T> ceiling_;
    bool is_discrete_;
    int exponent_ = 0;
    std::array<T, largest_tile> weights_;
    std::array<T, largest_tile> combination_;
};

}  // namespace

template <class T>
int solve_tile(const kernels::Table<T>& kernels, const TriangularEquation<T>& equation, ColumnView<T> c,
               Real<T> ceiling) {
    return TileSolver<T>(kernels, equation, c, ceiling).run();
}

#define FRANCIS_INSTANTIATE(T) \
    template int solve_tile(const kernels::Table<T>&, const TriangularEquation<T>&, ColumnView<T>, Real<T>);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
