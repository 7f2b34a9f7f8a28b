// How well q t zᴴ gives a back, and how unitary q or z is, a band of columns at a time.
#pragma once

#include <numeric>
#include <vector>

#include "base/entries.hpp"
#include "base/powers_of_two.hpp"
#include "dense/context.hpp"
#include "dense/householder.hpp"
#include "threads/monitor.hpp"

namespace francis {

/// Of a, of a − q t zᴴ, and of the difference between I and qᴴq or zᴴz. The first two share a scale.
struct SquareNorms {
    double a = 0;
    double residual = 0;
    double orthogonality = 0;

    SquareNorms operator+(const SquareNorms& other) const {
        return {a + other.a, residual + other.residual, orthogonality + other.orthogonality};
    }
};

template <class T>
class SimilarityErrors {
public:
    using Update = kernels::Update;
    using View = MatrixView<const T>;

    /// `largest` is the largest magnitude in a. `unitary` is q or z.
    SimilarityErrors(Context<T>& context, View a, Real<T> largest, View t, View q, View z, View unitary)
        : context_(context),
          a_(a),
          t_(t),
          q_(q),
          z_(z),
          unitary_(unitary),
          n_(a.rows()),
          // The scale goes on z, whose entries are at most 1, so it stops short of the ends of the range.
          exponent_(std::clamp(scaling_exponent(largest), -900, 900)),
          products_(n_, band * context_.team.size()) {}

    SquareNorms run(const Monitor& monitor) {
        std::vector<SquareNorms> parts(std::size_t(ceil_div(n_, band)));
        context_.team.for_parts({0, n_}, band, [&](Range columns, int member) {
            if (!monitor.stop_requested())
                parts[std::size_t(columns.begin / band)] = measure_columns(columns, member);
        });
        return std::accumulate(parts.begin(), parts.end(), SquareNorms{});
    }

private:
    static constexpr Index band = band_rows;

    [[nodiscard]] SquareNorms measure_columns(Range columns, int member) const {
        const Index count = columns.size();
        const ColumnView<T> work = context_.band(member, n_, count);
        const ColumnView<T> t_qh = products_.shaped(n_, 0).columns({member * band, member * band + count});
        SquareNorms norms;

        copy(z_.transposed().block(0, columns.begin, n_, count), work);
        scale(work.view(), exponent_);
        context_.multiply(t_qh, Update::assign, t_, {work.view(), true}, member);
        copy(a_.block(0, columns.begin, n_, count), work);
        scale(work.view(), exponent_);
        norms.a = square_norm(work);
        context_.multiply(work, Update::subtract, q_, t_qh.view(), member);
        norms.residual = square_norm(work);

        // qᴴq is Hermitian, so the rows above the diagonal block count twice and those below not at all.
        context_.multiply(work.row_band({0, columns.end}), Update::assign,
                          adjoint(unitary_).block(0, 0, columns.end, n_),
                          unitary_.block(0, columns.begin, n_, count), member);
        for (Index j = 0; j < count; ++j) work(columns.begin + j, j) -= 1;
        norms.orthogonality =
            2 * square_norm(work.row_band({0, columns.begin})) + square_norm(work.row_band(columns));
        return norms;
    }

    Context<T>& context_;
    View a_, t_, q_, z_, unitary_;
    Index n_;
    int exponent_;
    MatrixBuffer<T> products_;
};

}  // namespace francis
