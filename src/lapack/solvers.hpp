// ?GEES and ?GEEV: the whole Schur decomposition, and the whole eigenproblem.
#pragma once

#include "drivers/driver.hpp"
#include "lapack/call.hpp"

namespace francis::lapack {

/// A Fortran LOGICAL function of an eigenvalue, or of its two parts.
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
template <class T>
int sort_schur_form(Driver<T>& driver, Panel<T> t, Panel<T> q, Select<T> select, int* sdim) {
    int info = 0;
    Selection::Mask mask = chosen_by<T>(select, driver.eigenvalues());
    try {
        driver.reorder(t.view(), q.view(), Selection(mask));
    } catch (const ReorderFailed&) {
        info = int(t.rows) + 1;
    }
    // Swaps leave the eigenvalues of a complex form as they are.
    if (!is_complex<T> && info == 0) {
        mask = chosen_by<T>(select, driver.eigenvalues());
        if (!std::is_sorted(mask.begin(), mask.end(), std::greater<>())) info = int(t.rows) + 2;
    }
    *sdim = int(std::count(mask.begin(), mask.end(), true));
    return info;
}

template <class T>
void gees(Call call, const char* jobvs, const char* sort, Select<T> select, int n, T* a, int lda, int* sdim,
          EigenvalueArrays<T> w, T* vs, int ldvs, T* work, int lwork) {
    constexpr int extra = EigenvalueArrays<T>::extra_arguments;
    const bool wants_q = is_letter(jobvs, 'V');
    call.require(1, wants_q || is_letter(jobvs, 'N'));
    call.require(2, is_letter(sort, 'S') || is_letter(sort, 'N'));
    call.require(4, n >= 0);
    call.require(6, lda >= std::max(1, n));
    call.require(10 + extra, ldvs >= std::max(1, wants_q ? n : 1));
    if (!call.accept_workspace(12 + extra, work, lwork, (2 + extra) * n)) return;
    *sdim = 0;
    const bool succeeded = call.run(n, [&] {
        Driver<T> driver(Options{});
        const PanelBuffer<T> spare(wants_q ? 0 : n, wants_q ? 0 : n);
        const Panel<T> t = square(a, n, lda);
        const Panel<T> q = wants_q ? square(vs, n, ldvs) : spare.shaped(n, n);
        driver.in_place(Task::schur, t.view(), q.view());
        const int info = is_letter(sort, 'S') ? sort_schur_form(driver, t, q, select, sdim) : 0;
        w.assign(driver.eigenvalues());
        return info;
    });
    if (!succeeded) w.spoil({0, n});
}

/// A real routine keeps a conjugate pair as the real and the imaginary part of its first vector.
template <class T>
void store_vectors(const Matrix<Complex<T>>& vectors, std::span<const Complex<T>> eigenvalues, Panel<T> v) {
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

template <class T>
void geev(Call call, const char* jobvl, const char* jobvr, int n, T* a, int lda, EigenvalueArrays<T> w, T* vl,
          int ldvl, T* vr, int ldvr, T* work, int lwork) {
    constexpr int extra = EigenvalueArrays<T>::extra_arguments;
    const bool left = is_letter(jobvl, 'V');
    const bool right = is_letter(jobvr, 'V');
    call.require(1, left || is_letter(jobvl, 'N'));
    call.require(2, right || is_letter(jobvr, 'N'));
    call.require(3, n >= 0);
    call.require(5, lda >= std::max(1, n));
    call.require(8 + extra, ldvl >= std::max(1, left ? n : 1));
    call.require(10 + extra, ldvr >= std::max(1, right ? n : 1));
    const int least_for_real = left || right ? 4 * n : 3 * n;
    if (!call.accept_workspace(12 + extra, work, lwork, is_complex<T> ? 2 * n : least_for_real)) return;
    const bool succeeded = call.run(n, [&] {
        Driver<T> driver({.left = left, .right = right});
        if (left || right) {
            const Eigenpairs<T>& pairs = driver.eig_kept(square(a, n, lda).view());
            store_vectors<T>(pairs.left, pairs.eigenvalues, square(vl, n, ldvl));
            store_vectors<T>(pairs.right, pairs.eigenvalues, square(vr, n, ldvr));
        } else {
            driver.eigvals(square(a, n, lda).view());
        }
        w.assign(driver.eigenvalues());
        return 0;
    });
    if (!succeeded) w.spoil({0, n});
}

}  // namespace francis::lapack
