// ?GGES and ?GGEV, and the two with a 3: the whole generalised Schur decomposition and eigenproblem.
#pragma once

#include "calls/engine_loan.hpp"
#include "calls/pencil_eig.hpp"
#include "calls/pencil_reorder.hpp"
#include "calls/qz.hpp"
#include "lapack/pencil_phases.hpp"
#include "lapack/quotient_bounds.hpp"

namespace francis::lapack {

/// As `Select`, with beta as its last argument.
template <class T>
using SelectQuotient =
    std::conditional_t<is_complex<T>, int (*)(const T*, const T*), int (*)(const T*, const T*, const T*)>;

/// Asks once for each eigenvalue. A pair is chosen if either of its members is.
template <class T>
Selection::Mask quotients_chosen_by(SelectQuotient<T> select,
                                    const std::vector<GeneralisedEigenvalue<T>>& eigenvalues) {
    Selection::Mask mask(eigenvalues.size());
    for (std::size_t k = 0; k < mask.size(); ++k) {
        const Complex<T> alpha = eigenvalues[k].alpha;
        const T beta = eigenvalues[k].beta;
        if constexpr (is_complex<T>) {
            mask[k] = select(&alpha, &beta) != 0;
        } else {
            mask[k] = select(&part_of(alpha, 0), &part_of(alpha, 1), &beta) != 0;
            if (alpha.imag() < 0) mask[k] = mask[k - 1] = mask[k] || mask[k - 1];
        }
    }
    return mask;
}

/// Returns INFO: n + 3 if a swap was refused, and n + 2 if rounding has moved an eigenvalue out of the
/// selection.
template <class T, class Int>
Index sort_generalised_form(Engine<T>& engine, const Pencil<T>& p, SelectQuotient<T> select, Int* sdim) {
    const Index n = p.a.rows;
    const PencilDecomposition<T> decomposition(engine);
    arrange(decomposition.blocks(), Selection(quotients_chosen_by<T>(select, decomposition.eigenvalues())),
            n);
    bool was_refused = false;
    engine.run(n, [&](Monitor& monitor) {
        was_refused = PencilReorderCall<T>(engine).carry_out(p, monitor).has_value();
    });
    const Selection::Mask mask = quotients_chosen_by<T>(select, decomposition.eigenvalues());
    *sdim = Int(std::count(mask.begin(), mask.end(), true));
    if (was_refused) return n + 3;
    return std::is_sorted(mask.begin(), mask.end(), std::greater<>()) ? 0 : n + 2;
}

/// JOBVSL, JOBVL or one of those for the right, with its matrix.
template <class T>
struct Vectors {
    const char* job;
    T* data;
    Index leading;

    [[nodiscard]] bool are_wanted() const { return is_letter(job, 'V'); }
    [[nodiscard]] bool have_good_letter() const { return are_wanted() || is_letter(job, 'N'); }
    [[nodiscard]] bool have_room(Index n) const { return leading >= at_least_one(are_wanted() ? n : 1); }
    [[nodiscard]] ColumnView<T> matrix(Index n) const { return square_if(are_wanted(), data, n, leading); }
};

/// ?GGES3 takes a smaller workspace than ?GGES, and that is all their difference.
enum class Variant { plain, blocked };

template <class T, class Int>
void gges(Call<Int> call, HostLag2<T, Int> lag2, Variant variant, const char* sort, SelectQuotient<T> select,
          Index n, T* a, Index lda, T* b, Index ldb, Int* sdim, QuotientArrays<T> w, Vectors<T> q,
          Vectors<T> z, T* work, Index lwork) {
    constexpr int extra = EigenvalueArrays<T>::extra_arguments;
    call.require(1, q.have_good_letter());
    call.require(2, z.have_good_letter());
    call.require(3, is_letter(sort, 'S') || is_letter(sort, 'N'));
    call.require(5, n >= 0);
    call.require(7, lda >= at_least_one(n));
    call.require(9, ldb >= at_least_one(n));
    call.require(14 + extra, q.have_room(n));
    call.require(16 + extra, z.have_room(n));
    const Index least_for_real = n == 0 ? 1 : std::max(variant == Variant::plain ? 8 * n : 0, 6 * n + 16);
    if (!call.accept_workspace(18 + extra, work, lwork, is_complex<T> ? 2 * n : least_for_real)) return;
    *sdim = 0;
    const Pencil<T> p{square(a, n, lda), square(b, n, ldb), q.matrix(n), z.matrix(n)};
    const bool succeeded = call.run(n, [&] {
        const EngineLoan<T> engine(n);
        QzCall<T>(*engine).in_columns(p);
        const Index info = is_letter(sort, 'S') ? sort_generalised_form(*engine, p, select, sdim) : 0;
        const FloatModes modes(FloatModes::standard);
        report_eigenvalues<T, Int>(p, {0, n}, w, lag2);
        return info;
    });
    if (succeeded) return;
    w.spoil({0, n});
    spoil_pencil(p, {0, n});
}

/// Here the largest |real part| + |imaginary part| in a vector is 1. A real routine keeps a conjugate pair as
/// the real and the imaginary part of its first vector.
template <class T>
void store_pencil_vectors(const Matrix<Complex<T>>& vectors,
                          const std::vector<GeneralisedEigenvalue<T>>& eigenvalues, ColumnView<T> v) {
    for (Index j = 0; j < v.cols; ++j) {
        const bool is_second = !is_complex<T> && eigenvalues[std::size_t(j)].alpha.imag() < 0;
        const Complex<T>* const vector = &vectors(0, is_second ? j - 1 : j);
        Real<T> largest = 0;
        for (Index i = 0; i < v.rows; ++i)
            largest = std::max(largest, std::abs(vector[i].real()) + std::abs(vector[i].imag()));
        for (Index i = 0; i < v.rows; ++i) {
            if constexpr (is_complex<T>) {
                v(i, j) = vector[i] / largest;
            } else {
                v(i, j) = (is_second ? vector[i].imag() : vector[i].real()) / largest;
            }
        }
    }
}

template <class T, class Int>
void ggev(Call<Int> call, Index n, T* a, Index lda, T* b, Index ldb, QuotientArrays<T> w, Vectors<T> left,
          Vectors<T> right, T* work, Index lwork) {
    constexpr int extra = EigenvalueArrays<T>::extra_arguments;
    call.require(1, left.have_good_letter());
    call.require(2, right.have_good_letter());
    call.require(3, n >= 0);
    call.require(5, lda >= at_least_one(n));
    call.require(7, ldb >= at_least_one(n));
    call.require(11 + extra, left.have_room(n));
    call.require(13 + extra, right.have_room(n));
    if (!call.accept_workspace(15 + extra, work, lwork, (is_complex<T> ? 2 : 8) * n)) return;
    const bool succeeded = call.run(n, [&] {
        const EngineLoan<T> engine(n);
        engine->want_vectors(left.are_wanted(), right.are_wanted());
        GeneralisedEigenpairs<T> pairs =
            PencilEigCall<T>(*engine).pairs(square(a, n, lda).view(), square(b, n, ldb).view());
        store_pencil_vectors<T>(pairs.left, pairs.eigenvalues, left.matrix(n));
        store_pencil_vectors<T>(pairs.right, pairs.eigenvalues, right.matrix(n));
        if (pairs.stats.balanced) bring_to_size_of_pair(pairs, square(a, n, lda), square(b, n, ldb));
        w.assign(pairs.eigenvalues);
        return 0;
    });
    if (succeeded) return;
    w.spoil({0, n});
    spoil(left.matrix(n));
    spoil(right.matrix(n));
}

}  // namespace francis::lapack
