// A few eigenvectors, gathered in a thread's band so that they share their products and solves.
#pragma once

#include "base/entries.hpp"
#include "dense/context.hpp"
#include "dense/householder.hpp"
#include "eigenvectors/normalise.hpp"

namespace francis {

/// A real T has each vector as two columns, unless all are real.
template <class T>
class VectorGroup {
public:
    static constexpr Index capacity = band_rows / 4;

    VectorGroup(const Context<T>& context, int member, Index n, Index count, bool are_real)
        : context_(context),
          member_(member),
          pieces_(are_real ? 1 : 2 / parts_of<T>),
          entries_(context.band(member, n, pieces_ * count)),
          spare_(context.band(member, n, 2 * entries_.cols).columns({entries_.cols, 2 * entries_.cols})) {}

    [[nodiscard]] ColumnView<T> entries() const { return entries_; }
    [[nodiscard]] double square_norm_of(Index k) const { return square_norm(own(k)); }

    /// An empty m is the identity.
    void multiply_by(Factor<T> m) {
        if (m.entries.rows() == 0) return;
        context_.multiply(spare_, kernels::Update::assign, m, entries_.view(), member_);
        std::swap(entries_, spare_);
    }

    void rescale(int exponent) const { scale(entries_.view(), exponent); }

    void bring_each_to_unit_size() const {
        for (Index k = 0; k < entries_.cols / pieces_; ++k) bring_to_unit_size(own(k).view());
    }

    /// Writes entry i of vector k.
    void put(Index k, Index i, Complex<T> entry) const {
        if constexpr (is_complex<T>) {
            entries_(i, k) = entry;
        } else {
            entries_(i, pieces_ * k) = entry.real();
            if (pieces_ == 2) entries_(i, 2 * k + 1) = entry.imag();
        }
    }

    /// Replaces each entry of vector k by `body(i, entry)`.
    template <class Body>
    void transform(Index k, const Body& body) const {
        for (Index i = 0; i < entries_.rows; ++i) put(k, i, body(i, at(k, i)));
    }

    void set(Index k, std::span<Complex<T>> v) const {
        for (Index i = 0; i < entries_.rows; ++i) put(k, i, v[std::size_t(i)]);
    }

    void get(Index k, std::span<Complex<T>> v) const {
        for (Index i = 0; i < entries_.rows; ++i) v[std::size_t(i)] = at(k, i);
    }

    /// A real vector is normalised before it is widened.
    void get_normalised(Index k, std::span<Complex<T>> v) const {
        if (pieces_ == 1) normalise(std::span(entries_.column(k), v.size()));
        get(k, v);
        if (pieces_ == 2) normalise(v);
    }

private:
    [[nodiscard]] ColumnView<T> own(Index k) const {
        return entries_.columns({pieces_ * k, pieces_ * (k + 1)});
    }

    [[nodiscard]] Complex<T> at(Index k, Index i) const {
        if constexpr (is_complex<T>) {
            return entries_(i, k);
        } else {
            return {entries_(i, pieces_ * k), pieces_ == 2 ? entries_(i, 2 * k + 1) : 0};
        }
    }

    const Context<T>& context_;
    int member_;
    Index pieces_;
    ColumnView<T> entries_;
    ColumnView<T> spare_;
};

}  // namespace francis
