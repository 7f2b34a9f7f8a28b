// The eigenvalues of a generalised Schur form, as the rest of LAPACK will see them.
//
// ?TGEVC works out each conjugate pair again, by ?LAG2. Where the pair is nearly real that loses digits which
// we keep, so its vectors would not fit our eigenvalues, and it may even refuse the block as real. So the
// program's own ?LAG2 has the last word, if it has one.
#pragma once

#include "lapack/call.hpp"
#include "schur_form/diagonal_blocks.hpp"
#include "schur_form/pencil_blocks.hpp"
#include "schur_form/pencil_corner.hpp"

namespace francis::lapack {

template <class T, class Int>
using Lag2 = void(const T* a, const Int* lda, const T* b, const Int* ldb, const T* safe_minimum,
                  T* first_scale, T* second_scale, T* first_real, T* second_real, T* imaginary);

/// Null for the complex types, which have no 2×2 blocks.
template <class T, class Int>
using HostLag2 = HostFunction<Lag2<T, Int>>*;

/// The alpha that goes with this `beta`, for the block at (i, i). It is real if ?LAG2 finds no pair.
template <class T, class Int>
Complex<T> alpha_by_host(Lag2<T, Int>* lag2, const Pencil<T>& p, Index i, T beta) {
    const PencilCorner<T, 2> corner(p.a.view(), p.b.view(), i);
    const auto by_columns = [](const Small<double, 2>& m) {
        return std::array{T(m[0][0]), T(m[1][0]), T(m[0][1]), T(m[1][1])};
    };
    const Int two = 2;
    const T safe_minimum = 100 * std::numeric_limits<T>::min();
    std::array<T, 2> scales{};
    std::array<T, 2> real{};
    T imaginary = 0;
    lag2(by_columns(corner.a).data(), &two, by_columns(corner.b).data(), &two, &safe_minimum, scales.data(),
         &scales[1], real.data(), &real[1], &imaginary);
    const double factor = scaled(double{beta}, corner.b_exponent) / scales[0];
    const Complex<T> alpha(scaled(factor * std::complex<double>(real[0], imaginary), -corner.a_exponent));
    return {alpha.real(), imaginary == 0 ? 0 : std::max(alpha.imag(), std::numeric_limits<T>::denorm_min())};
}

/// The alpha to report for the block at (i, i), whose first eigenvalue we find to be `own`.
template <class T, class Int>
Complex<T> agreed_alpha(Lag2<T, Int>* lag2, const Pencil<T>& p, Index i, GeneralisedEigenvalue<T> own) {
    if (lag2 == nullptr) return own.alpha;
    const PencilCorner<T, 2> corner(p.a.view(), p.b.view(), i);
    const double least = epsilon_of<T> * epsilon_of<T>;
    // ?LAG2 guards against underflow by changing such entries of b, and its result is then of no use.
    if (std::min(corner.b[0][0], corner.b[1][1]) < least) return own.alpha;
    const Complex<T> alpha = alpha_by_host<T, Int>(lag2, p, i, own.beta);
    // Underflow can cost it the digits of a block that is triangular but for rounding. If it finds that block
    // real, though, ?TGEVC will too, and to split it changes no more than a rounding error does.
    const bool is_nearly_triangular = std::abs(corner.a[0][1] * corner.a[1][0]) < least;
    return is_nearly_triangular && alpha.imag() != 0 ? own.alpha : alpha;
}

/// For a diagonal block in standard form.
template <class T, class Int>
void report_eigenvalues(const Pencil<T>& p, Range block, QuotientArrays<T> w, HostLag2<T, Int> host) {
    for (Index i = block.begin; i < block.end;) {
        const Range rows = block_starting_at(p.a, block.end, i);
        std::array<GeneralisedEigenvalue<T>, 2> values{};
        read_pencil_block<T>(p.a.view(), p.b.view(), rows, values.data());
        if constexpr (!is_complex<T>) {
            if (rows.size() == 2 && values[0].alpha.imag() != 0) {
                values[0].alpha = agreed_alpha<T, Int>(host->find(), p, i, values[0]);
                values[1].alpha = std::conj(values[0].alpha);
            }
            if (rows.size() == 2 && values[0].alpha.imag() == 0) {
                split_close_pair(view_of(p), i);
                make_betas_positive(p, rows);
                continue;
            }
        }
        w.assign(std::span(values).first(std::size_t(rows.size())), i);
        i = rows.end;
    }
}

}  // namespace francis::lapack
