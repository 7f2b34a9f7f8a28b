// ?GEES and ?GEEV: the whole Schur decomposition, and the whole eigenproblem.
#pragma once

#include "calls/eig.hpp"
#include "calls/eigvals.hpp"
#include "calls/engine_loan.hpp"
#include "calls/reorder.hpp"
#include "dense/norms.hpp"
#include "lapack/call.hpp"
#include "lapack/partial_schur.hpp"

namespace francis::lapack {

/// A Fortran LOGICAL function of an eigenvalue, or of its two parts. A 64-bit LOGICAL comes back in the same
/// register, and its lower half tells true from false.
template <class T>
using Select = std::conditional_t<is_complex<T>, int (*)(const T*), int (*)(const T*, const T*)>;

/// Asks once for each eigenvalue. A pair is chosen if either of its members is.
template <class T>
Selection::Mask chosen_by(Select<T> select, std::span<const Complex<T>> eigenvalues) {
    Selection::Mask mask(eigenvalues.size());
    for (std::size_t k = 0; k < mask.size(); ++k) {
        if constexpr (is_complex<T>) {
            mask[k] = select(&eigenvalues[k]) != 0;
        } else {
            mask[k] = select(&part_of(eigenvalues[k], 0), &part_of(eigenvalues[k], 1)) != 0;
            if (eigenvalues[k].imag() < 0) mask[k] = mask[k - 1] = mask[k] || mask[k - 1];
        }
    }
    return mask;
}

/// Returns INFO: n + 1 if a swap was refused, and n + 2 if rounding has moved an eigenvalue out of the
/// selection.
template <class T, class Int>
Index sort_schur_form(Engine<T>& engine, ColumnView<T> t, ColumnView<T> q, Select<T> select, Int* sdim) {
    Index info = 0;
    Selection::Mask mask = chosen_by<T>(select, engine.eigenvalues());
    try {
        engine.run(t.rows, [&](Monitor& monitor) {
            ReorderCall<T> reorder(engine);
            reorder.plan(t.view(), Selection(mask));
            require_reordered(reorder.carry_out(t, q, largest_in(t), monitor));
        });
    } catch (const ReorderFailed&) {
        info = t.rows + 1;
    }
    // Swaps leave the eigenvalues of a complex form as they are.
    if (!is_complex<T> && info == 0) {
        mask = chosen_by<T>(select, engine.eigenvalues());
        if (!std::is_sorted(mask.begin(), mask.end(), std::greater<>())) info = t.rows + 2;
    }
    *sdim = Int(std::count(mask.begin(), mask.end(), true));
    return info;
}

template <class T, class Int>
void gees(Call<Int> call, const char* jobvs, const char* sort, Select<T> select, Index n, T* a, Index lda,
          Int* sdim, EigenvalueArrays<T> w, T* vs, Index ldvs, T* work, Index lwork) {
    constexpr int extra = EigenvalueArrays<T>::extra_arguments;
    const bool wants_q = is_letter(jobvs, 'V');
    call.require(1, wants_q || is_letter(jobvs, 'N'));
    call.require(2, is_letter(sort, 'S') || is_letter(sort, 'N'));
    call.require(4, n >= 0);
    call.require(6, lda >= at_least_one(n));
    call.require(10 + extra, ldvs >= at_least_one(wants_q ? n : 1));
    if (!call.accept_workspace(12 + extra, work, lwork, (2 + extra) * n)) return;
    *sdim = 0;
    const ColumnView<T> t = square(a, n, lda);
    const ColumnView<T> q = wants_q ? square(vs, n, ldvs) : ColumnView<T>{};
    const bool succeeded = call.run(n, [&] {
        const EngineLoan<T> engine(n);
        if (wants_q) {
            SchurCall<T>(*engine).in_place(Task::schur, t.view(), q.view());
        } else {
            PartialSchur<T>(*engine).without_q(Task::schur, t, Extent::whole);
        }
        const Index info = is_letter(sort, 'S') ? sort_schur_form(*engine, t, q, select, sdim) : 0;
        w.assign(engine->eigenvalues());
        return info;
    });
    if (succeeded) return;
    w.spoil({0, n});
    spoil_schur_form(t, {0, n});
    spoil(q);
}

/// A real routine keeps a conjugate pair as the real and the imaginary part of its first vector.
template <class T>
void store_vectors(const Matrix<Complex<T>>& vectors, std::span<const Complex<T>> eigenvalues,
                   ColumnView<T> v) {
    for (Index j = 0; j < vectors.cols(); ++j) {
        const bool is_second = eigenvalues[std::size_t(j)].imag() < 0;
        for (Index i = 0; i < vectors.rows(); ++i) {
            if constexpr (is_complex<T>) {
                v(i, j) = vectors(i, j);
            } else {
                v(i, j) = is_second ? vectors(i, j - 1).imag() : vectors(i, j).real();
            }
        }
    }
}

template <class T, class Int>
void geev(Call<Int> call, const char* jobvl, const char* jobvr, Index n, T* a, Index lda,
          EigenvalueArrays<T> w, T* vl, Index ldvl, T* vr, Index ldvr, T* work, Index lwork) {
    constexpr int extra = EigenvalueArrays<T>::extra_arguments;
    const bool left = is_letter(jobvl, 'V');
    const bool right = is_letter(jobvr, 'V');
    call.require(1, left || is_letter(jobvl, 'N'));
    call.require(2, right || is_letter(jobvr, 'N'));
    call.require(3, n >= 0);
    call.require(5, lda >= at_least_one(n));
    call.require(8 + extra, ldvl >= at_least_one(left ? n : 1));
    call.require(10 + extra, ldvr >= at_least_one(right ? n : 1));
    const Index least_for_real = left || right ? 4 * n : 3 * n;
    if (!call.accept_workspace(12 + extra, work, lwork, is_complex<T> ? 2 * n : least_for_real)) return;
    const bool succeeded = call.run(n, [&] {
        const EngineLoan<T> engine(n);
        if (left || right) {
            engine->want_vectors(left, right);
            const Eigenpairs<T>& pairs = EigCall<T>(*engine).run_in_engine(square(a, n, lda).view());
            if (left) store_vectors<T>(pairs.left, pairs.eigenvalues, square(vl, n, ldvl));
            if (right) store_vectors<T>(pairs.right, pairs.eigenvalues, square(vr, n, ldvr));
        } else {
            EigvalsCall<T>(*engine).run(square(a, n, lda).view());
        }
        w.assign(engine->eigenvalues());
        return 0;
    });
    if (succeeded) return;
    w.spoil({0, n});
    if (left) spoil(square(vl, n, ldvl));
    if (right) spoil(square(vr, n, ldvr));
}

}  // namespace francis::lapack
