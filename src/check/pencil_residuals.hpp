// How well eigenvectors fit their pair.
#pragma once

#include <array>

#include "base/homogeneous.hpp"
#include "check/residuals.hpp"
#include "dense/norms.hpp"

namespace francis {

/// For a and for b.
template <class T>
using PencilResidualMemory = std::array<ResidualMemory<T>, 2>;

/// As `Residuals`, for w (β a v - α b v).
template <class T>
class PencilResiduals {
public:
    using Vectors = MatrixView<const Complex<T>>;

    PencilResiduals(Context<T>& context, MatrixView<const T> a, MatrixView<const T> b, Side side, Index rows,
                    PencilResidualMemory<T>& memory, const Monitor& monitor)
        : context_(context),
          side_(side),
          a_(context, a, largest_in(a), side, rows, memory[0], monitor),
          b_(context, b, largest_in(b), side, rows, memory[1], monitor),
          results_(memory[0].squares) {}

    /// The residual of each vector, relative to β ‖a‖_F + |α| ‖b‖_F and in units of `epsilon`.
    template <class Eigenvalues>
    std::span<const double> of_each(Vectors vectors, const Eigenvalues& values, double epsilon,
                                    const Monitor& monitor) {
        const auto residual = [&](Index k, const auto& of_a, const auto& of_b, Index rows) {
            // A vector that has been lost must not pass for a good one.
            if (!(sum_of_squares(&vectors(0, k), vectors.rows()) > 0))
                return std::numeric_limits<double>::infinity();
            const auto& value = values[std::size_t(k)];
            const auto [alpha, beta] =
                in_unit_scale(side_ == Side::left ? conjugate(value.alpha) : value.alpha, value.beta,
                              a_.exponent(), b_.exponent());
            double square = 0;
            for (Index i = 0; i < rows; ++i) square += square_modulus(beta * of_a(i) - times(alpha, of_b(i)));
            return square == 0
                       ? 0
                       : std::sqrt(square) / (beta * a_.norm() + std::abs(alpha) * b_.norm()) / epsilon;
        };
        results_.assign(std::size_t(vectors.cols()), 0);
        for_images(vectors, monitor, [&](Index k, const auto&... images) {
            results_[std::size_t(k)] = residual(k, images...);
        });
        return results_;
    }

    /// uᴴa v and uᴴb v, for the matrices as they have been scaled.
    struct Forms {
        std::complex<double> of_a;
        std::complex<double> of_b;
    };

    /// For each column of `left` with that of `right`. It needs the right side, and all the rows.
    std::vector<Forms> forms(Vectors left, Vectors right, const Monitor& monitor) {
        std::vector<Forms> all(std::size_t(right.cols()));
        for_images(right, monitor, [&](Index k, const auto& of_a, const auto& of_b, Index rows) {
            all[std::size_t(k)] = weighted_sums(left, k, of_a, of_b, rows);
        });
        return all;
    }

    /// 1 / √(|uᴴa v|² + |uᴴb v|²), for the matrices as they were given.
    [[nodiscard]] double condition_number(const Forms& own) const {
        return 1 / std::hypot(scaled(std::abs(own.of_a), -a_.exponent()),
                              scaled(std::abs(own.of_b), -b_.exponent()));
    }

private:
    template <class Column>
    static Forms weighted_sums(Vectors left, Index j, const Column& of_a, const Column& of_b, Index rows) {
        Forms sums;
        for (Index i = 0; i < rows; ++i) {
            const std::complex<double> weight = conjugate(left(i, j));
            sums.of_a += times(weight, of_a(i));
            sums.of_b += times(weight, of_b(i));
        }
        return sums;
    }

    template <class Body>
    void for_images(Vectors vectors, const Monitor& monitor, const Body& body) {
        context_.team.for_parts({0, vectors.cols()}, Residuals<T>::band, [&](Range part, int member) {
            if (monitor.stop_requested()) return;
            const Vectors own = vectors.block(0, part.begin, vectors.rows(), part.size());
            const ColumnView<T> under_a = a_.image_of(own, member);
            const ColumnView<T> under_b = b_.image_of(own, member);
            for (Index j = 0; j < part.size(); ++j) {
                const auto column_of = [j](ColumnView<T> image) {
                    return [image, j](Index i) {
                        return std::complex<double>(Residuals<T>::entry_of(image, i, j));
                    };
                };
                body(part.begin + j, column_of(under_a), column_of(under_b), under_a.rows);
            }
        });
    }

    Context<T>& context_;
    Side side_;
    Residuals<T> a_;
    Residuals<T> b_;
    std::vector<double>& results_;
};

}  // namespace francis
