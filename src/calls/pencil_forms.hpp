// The forms uᴴa v and uᴴb v between all the left and the right eigenvectors of a small pair.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "base/entries.hpp"
#include "base/powers_of_two.hpp"
#include "dense/context.hpp"
#include "dense/norms.hpp"
#include "schur_form/ordering.hpp"

namespace francis {

/// Kept from call to call.
template <class T>
struct PencilFormsMemory {
    MatrixBuffer<T> squares;
};

/// In a real pair the two columns of a block hold the real and the imaginary part of its first vector. So the
/// products are real, and a conjugate costs nothing.
template <class T>
class PencilForms {
public:
    using Vectors = MatrixView<const Complex<T>>;
    /// For a and for b, as they have been scaled.
    template <class Number>
    struct Both {
        Number of_a{};
        Number of_b{};
    };
    using Forms = Both<std::complex<double>>;

    /// `blocks` covers every column. A real pair has a real vector for a block of one, and two conjugate
    /// vectors for a block of two.
    PencilForms(const Context<T>& context, MatrixView<const T> a, MatrixView<const T> b,
                std::span<const SpectralBlock> blocks, Vectors left, Vectors right,
                PencilFormsMemory<T>& memory)
        : context_(context), n_(a.rows()), memory_(memory), vectors_(std::size_t(n_)) {
        memory.squares.reserve(n_, square_count * n_);
        for (const SpectralBlock& block : blocks) {
            const Index first = block.rows.begin;
            vector(first) = {.column = first, .sign = block.rows.size() == 2 ? 1.0 : 0.0};
            if (block.rows.size() == 2) vector(first + 1) = {.column = first, .sign = -1};
        }
        load(left, square(lefts), square(left_sizes));
        load(right, square(rights), square(right_sizes));
        exponents_ = {multiply(a, square(a_rights), &Both<double>::of_a),
                      multiply(b, square(b_rights), &Both<double>::of_b)};
        for (Index k = 0; k < n_; ++k) vector(k).own = sum_own_forms(k);
    }

    /// a and b have been scaled by 2 to these powers.
    [[nodiscard]] Both<int> exponents() const { return exponents_; }

    /// For the two vectors of eigenvalue k. They are summed in double precision.
    [[nodiscard]] Forms own(Index k) const { return vector(k).own; }

    /// The same forms of the sizes of the entries, each of which is its larger part.
    [[nodiscard]] Both<double> bounds(Index k) const { return vector(k).bounds; }

    /// For `between`.
    void find_cross_forms() const {
        context_.multiply(square(a_cross), assign, square(lefts).adjoint(), square(a_rights).view());
        context_.multiply(square(b_cross), assign, square(lefts).adjoint(), square(b_rights).view());
    }

    /// For left vector j and right vector k. They are summed in the precision of T.
    [[nodiscard]] Forms between(Index j, Index k) const {
        return {cross_form(square(a_cross), vector(j), vector(k)),
                cross_form(square(b_cross), vector(j), vector(k))};
    }

private:
    static constexpr kernels::Update assign = kernels::Update::assign;

    enum Square {
        lefts,
        rights,
        a_rights,
        b_rights,
        left_sizes,
        right_sizes,
        scaled_copy,
        product,
        square_count
    };
    /// The cross forms take the place of what the bounds needed.
    static constexpr Square a_cross = scaled_copy;
    static constexpr Square b_cross = product;

    /// It is `column`, plus i `sign` times the next one.
    struct Vector {
        Index column = 0;
        double sign = 0;
        Forms own{};
        Both<double> bounds{};
    };

    Vector& vector(Index k) { return vectors_[std::size_t(k)]; }
    [[nodiscard]] const Vector& vector(Index k) const { return vectors_[std::size_t(k)]; }

    [[nodiscard]] ColumnView<T> square(Index which) const {
        return memory_.squares.shaped(n_, square_count * n_).columns({which * n_, (which + 1) * n_});
    }

    template <class S>
    static T size_of(S entry) {
        return std::max(std::abs(std::real(entry)), std::abs(std::imag(entry)));
    }

    void load(Vectors given, ColumnView<T> columns, ColumnView<T> sizes) const {
        for (Index k = 0; k < n_; ++k) {
            const Index first = vector(k).column;
            for (Index i = 0; i < n_; ++i) {
                if constexpr (is_complex<T>) {
                    columns(i, k) = given(i, k);
                } else {
                    columns(i, k) = part_of(given(i, first), k - first);
                }
                sizes(i, k) = size_of(given(i, first));
            }
        }
    }

    /// Finds the `images` of the right vectors under a scaled m, and its bounds. Returns the exponent.
    int multiply(MatrixView<const T> m, ColumnView<T> images, double Both<double>::*bound) {
        const int exponent = scaling_exponent(largest_in(m));
        const ColumnView<T> own = square(scaled_copy);
        copy(m, own);
        scale(own.view(), exponent);
        context_.multiply(images, assign, own.view(), square(rights).view());
        for (Index j = 0; j < n_; ++j)
            std::transform(own.column(j), own.column(j) + n_, own.column(j), size_of<T>);
        const ColumnView<T> weights = square(left_sizes);
        const ColumnView<T> terms = square(product);
        context_.multiply(terms, assign, own.view(), square(right_sizes).view());
        for (Index k = 0; k < n_; ++k) {
            double sum = 0;
            for (Index i = 0; i < n_; ++i) sum += double(std::real(weights(i, k))) * std::real(terms(i, k));
            vector(k).bounds.*bound = sum;
        }
        return exponent;
    }

    [[nodiscard]] Forms sum_own_forms(Index k) const {
        const Vector& v = vector(k);
        if (v.sign < 0) return {conjugate(own(k - 1).of_a), conjugate(own(k - 1).of_b)};
        if constexpr (!is_complex<T>) {
            if (v.sign > 0)
                return sum_forms(
                    [k](ColumnView<T> m, Index i) { return std::complex<double>(m(i, k), m(i, k + 1)); });
        }
        return sum_forms([k](ColumnView<T> m, Index i) { return Widened<T>(m(i, k)); });
    }

    /// `entry(m, i)` reads one vector from the columns of m.
    template <class Entry>
    [[nodiscard]] Forms sum_forms(const Entry& entry) const {
        const std::array columns{square(lefts), square(a_rights), square(b_rights)};
        Both<decltype(entry(columns[0], 0))> sums;
        for (Index i = 0; i < n_; ++i) {
            const auto weight = conjugate(entry(columns[0], i));
            sums.of_a += times(weight, entry(columns[1], i));
            sums.of_b += times(weight, entry(columns[2], i));
        }
        return {sums.of_a, sums.of_b};
    }

    /// `of_columns` has the form of each column of the left vectors with each of the right.
    static std::complex<double> cross_form(ColumnView<T> of_columns, const Vector& u, const Vector& v) {
        if constexpr (is_complex<T>) {
            return of_columns(u.column, v.column);
        } else {
            const auto of_parts = [&](Index i, Index j, double sign) {
                return sign == 0 ? 0 : sign * of_columns(u.column + i, v.column + j);
            };
            return {of_parts(0, 0, 1) + of_parts(1, 1, u.sign * v.sign),
                    of_parts(0, 1, v.sign) - of_parts(1, 0, u.sign)};
        }
    }

    const Context<T>& context_;
    Index n_;
    PencilFormsMemory<T>& memory_;
    std::vector<Vector> vectors_;
    Both<int> exponents_;
};

}  // namespace francis
