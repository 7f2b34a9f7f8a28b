// How well eigenvectors fit their matrix.
#pragma once

#include <array>
#include <cmath>
#include <random>
#include <span>
#include <vector>

#include "base/choices.hpp"
#include "base/entries.hpp"
#include "base/powers_of_two.hpp"
#include "dense/context.hpp"
#include "dense/householder.hpp"
#include "threads/monitor.hpp"

namespace francis {

/// Kept from call to call, so that a batch allocates nothing for each matrix.
template <class T>
struct ResidualMemory {
    MatrixBuffer<T> w;
    MatrixBuffer<T> w_times_a;
    MatrixBuffer<T> products;
    std::vector<double> squares;
};

/// Measures w (a v - λ v), where w is the identity or has a few random rows. The second costs O(n²) for all
/// the vectors, and falls below a third of the true norm with a chance under 10⁻¹² for each.
template <class T>
class Residuals {
public:
    static constexpr Index sketch_rows = 48;

    /// The `rows` that cost the least, for measuring all the vectors of a matrix of order n.
    static constexpr Index cheapest_rows(Index n) { return n <= 128 ? n : sketch_rows; }

    /// w has `rows` rows, and is the identity if that is the order of a. `largest` is the largest magnitude
    /// in a.
    Residuals(Context<T>& context, MatrixView<const T> a, Real<T> largest, Side side, Index rows,
              ResidualMemory<T>& memory, const Monitor& monitor)
        : context_(context),
          n_(a.rows()),
          rows_(rows),
          side_(side),
          exponent_(scaling_exponent(largest)),
          memory_(memory) {
        memory.w.reserve(rows < n_ ? rows : 0, n_);
        memory.w_times_a.reserve(rows, n_);
        memory.products.reserve(rows, columns_of_member() * context.team.size());
        memory.squares.reserve(std::size_t(n_));
        if (rows_ < n_) draw_w();
        multiply_w_and(a, monitor);
        monitor.throw_if_stopped();
    }

    /// The residual of each vector, relative to ‖a‖_F and in units of `epsilon`.
    std::span<const double> of_each(MatrixView<const Complex<T>> vectors, std::span<const Complex<T>> values,
                                    double epsilon, const Monitor& monitor) {
        return in_bands(vectors.cols(), epsilon, monitor, [&](Range part, double* squares, int member) {
            measure(vectors.block(0, part.begin, n_, part.size()), values.data() + part.begin, squares,
                    member);
        });
    }

    /// The same for the `chosen` columns alone. Real vectors cost half as much if they stand together.
    std::span<const double> of_some(ColumnView<Complex<T>> vectors, std::span<const Complex<T>> values,
                                    std::span<const Index> chosen, double epsilon, const Monitor& monitor) {
        return in_bands(std::ssize(chosen), epsilon, monitor, [&](Range part, double* squares, int member) {
            static_assert(2 * band <= band_rows);
            const ColumnView<T> room = context_.band(member, n_, 2 * band);
            const ColumnView<Complex<T>> gathered{reinterpret_cast<Complex<T>*>(room.data), n_, part.size(),
                                                  room.stride};
            std::array<Complex<T>, band> own_values;
            for (Index j = 0; j < part.size(); ++j) {
                const Index column = chosen[std::size_t(part.begin + j)];
                std::copy_n(vectors.column(column), n_, gathered.column(j));
                own_values[std::size_t(j)] = values[std::size_t(column)];
            }
            measure(gathered.view(), own_values.data(), squares, member);
        });
    }

    // Its parts, for the residuals of a pair.

    static constexpr Index band = 48;

    /// a has been scaled by 2 to this power, and has this norm then.
    [[nodiscard]] int exponent() const { return exponent_; }
    [[nodiscard]] double norm() const { return std::sqrt(square_norm_); }

    /// w a v for a band of vectors, to be read by `entry_of`.
    [[nodiscard]] ColumnView<T> image_of(MatrixView<const Complex<T>> v, int member) const {
        const ColumnView<T> image = room_for_product(member, 0);
        multiply(image, memory_.w_times_a.shaped(rows_, n_), v, member);
        return image;
    }

    static Complex<T> entry_of(ColumnView<T> product, Index i, Index j) {
        if constexpr (is_complex<T>) {
            return product(i, j);
        } else {
            return {product(i, j), product(i, band + j)};
        }
    }

private:
    using Update = kernels::Update;

    static constexpr Index pieces = 2 / parts_of<T>;
    static constexpr Index columns_of_product = band * pieces;

    [[nodiscard]] ColumnView<T> w() const { return memory_.w.shaped(rows_, n_); }

    /// A member has room for w a v, and for w v unless w is the identity.
    [[nodiscard]] Index columns_of_member() const { return (rows_ < n_ ? 2 : 1) * columns_of_product; }

    [[nodiscard]] ColumnView<T> room_for_product(int member, Index which) const {
        const Index first = columns_of_member() * member + columns_of_product * which;
        return memory_.products.shaped(rows_, 0).columns({first, first + columns_of_product});
    }

    /// `body(part, squares, member)` adds up the squares of a band of the `count` residuals.
    template <class Body>
    std::span<const double> in_bands(Index count, double epsilon, const Monitor& monitor, const Body& body) {
        std::vector<double>& squares = memory_.squares;
        squares.assign(std::size_t(count), 0);
        context_.team.for_parts({0, count}, band, [&](Range part, int member) {
            if (!monitor.stop_requested()) body(part, squares.data() + part.begin, member);
        });
        for (double& entry : squares) entry = entry == 0 ? 0 : std::sqrt(entry / square_norm_) / epsilon;
        return squares;
    }

    /// Entries of variance 1 / rows, so that w keeps a norm on average.
    void draw_w() {
        std::minstd_rand generator;
        const double spread = std::sqrt(12.0 / double(rows_));
        for (Index j = 0; j < n_; ++j) {
            for (Index i = 0; i < rows_; ++i)
                w()(i, j) = Real<T>(spread * (double(generator()) * 0x1p-31 - 0.5));
        }
    }

    /// Takes a, or aᴴ for the left side, a scaled band at a time.
    void multiply_w_and(MatrixView<const T> a, const Monitor& monitor) {
        std::vector<double>& squares = memory_.squares;
        squares.assign(std::size_t(ceil_div(n_, band)), 0);
        context_.team.for_parts({0, n_}, band, [&](Range part, int member) {
            if (monitor.stop_requested()) return;
            const ColumnView<T> result = memory_.w_times_a.shaped(rows_, n_).columns(part);
            const ColumnView<T> columns = rows_ < n_ ? context_.band(member, n_, part.size()) : result;
            copy((side_ == Side::left ? a.transposed() : a).block(0, part.begin, n_, part.size()), columns);
            if (side_ == Side::left) conjugate_entries(columns);
            scale(columns.view(), exponent_);
            squares[std::size_t(part.begin / band)] = square_norm(columns);
            if (rows_ < n_) context_.multiply(result, Update::assign, w().view(), columns.view(), member);
        });
        for (const double square : squares) square_norm_ += square;
    }

    /// v itself for a complex T. Otherwise its real parts for 0, and its imaginary parts for 1.
    static MatrixView<const T> piece_of(MatrixView<const Complex<T>> v, Index k) {
        return {reinterpret_cast<const T*>(v.data()) + k, v.rows(), v.cols(), pieces * v.row_stride(),
                pieces * v.col_stride()};
    }

    static bool are_real(MatrixView<const Complex<T>> v) {
        for (Index j = 0; j < v.cols(); ++j) {
            for (Index i = 0; i < v.rows(); ++i) {
                if (v(i, j).imag() != 0) return false;
            }
        }
        return true;
    }

    /// A real matrix multiplies the real parts, and then, into the second half of `product`, any imaginary
    /// ones.
    void multiply(ColumnView<T> product, ColumnView<T> m, MatrixView<const Complex<T>> v, int member) const {
        for (Index k = 0; k < pieces; ++k) {
            const ColumnView<T> own = product.columns({k * band, k * band + v.cols()});
            if (k > 0 && are_real(v)) {
                fill_entries(own.view(), T{});
            } else {
                context_.multiply(own, Update::assign, m.view(), piece_of(v, k), member);
            }
        }
    }

    void measure(MatrixView<const Complex<T>> v, const Complex<T>* values, double* squares,
                 int member) const {
        const ColumnView<T> w_a_v = image_of(v, member);
        const ColumnView<T> w_v = rows_ < n_ ? room_for_product(member, 1) : ColumnView<T>{};
        if (rows_ < n_) multiply(w_v, w(), v, member);
        for (Index j = 0; j < v.cols(); ++j) {
            const Complex<T> value =
                scaled(side_ == Side::left ? conjugate(values[j]) : values[j], exponent_);
            // A vector that has been lost must not pass for a good one.
            if (!(sum_of_squares(&v(0, j), n_) > 0)) squares[j] = std::numeric_limits<double>::infinity();
            for (Index i = 0; i < rows_; ++i) {
                squares[j] += square_modulus(entry_of(w_a_v, i, j) -
                                             times(value, rows_ < n_ ? entry_of(w_v, i, j) : v(i, j)));
            }
        }
    }

    Context<T>& context_;
    Index n_;
    Index rows_;
    Side side_;
    int exponent_;
    double square_norm_ = 0;
    ResidualMemory<T>& memory_;
};

}  // namespace francis
