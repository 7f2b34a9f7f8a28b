// ?GEHRD, ?ORGHR and ?UNGHR, and ?HSEQR: the phases of a Schur decomposition.
#pragma once

#include "drivers/compact_form.hpp"
#include "drivers/driver.hpp"
#include "lapack/call.hpp"

namespace francis::lapack {

template <class T>
void make_identity(Panel<T> a) {
    fill_entries(a.view(), T{0});
    for (Index i = 0; i < a.rows; ++i) a(i, i) = 1;
}

template <class T>
void gehrd(Call call, int n, int ilo, int ihi, T* a, int lda, T* tau, T* work, int lwork) {
    call.require(1, n >= 0);
    call.require_block(2, n, ilo, ihi);
    call.require(5, lda >= std::max(1, n));
    if (!call.accept_workspace(8, work, lwork, n) || n == 0) return;
    std::fill_n(tau, n - 1, T{0});
    const bool succeeded = call.run(outside_failure, [&] {
        reduce_to_compact_form(square(a, n, lda), {ilo - 1, ihi}, tau + (ilo - 1));
        return 0;
    });
    if (!succeeded) std::fill_n(tau, n - 1, not_a_number<T>());
}

template <class T>
void orghr(Call call, int n, int ilo, int ihi, T* a, int lda, const T* tau, T* work, int lwork) {
    call.require(1, n >= 0);
    call.require_block(2, n, ilo, ihi);
    call.require(5, lda >= std::max(1, n));
    if (!call.accept_workspace(8, work, lwork, ihi - ilo) || n == 0) return;
    const Panel<T> q = square(a, n, lda);
    const Range block{ilo - 1, ihi};
    for (Index j = 0; j < n; ++j) {
        const bool is_inside = j >= block.begin && j < block.end;
        std::fill_n(q.column(j), is_inside ? block.begin : n, T{0});
        std::fill(q.column(j) + block.end, q.column(j) + n, T{0});
        if (!is_inside) q(j, j) = 1;
    }
    const bool succeeded = call.run(outside_failure, [&] {
        expand_compact_form(q.block(block, block), tau + block.begin);
        return 0;
    });
    if (!succeeded) fill_entries(q.view(), not_a_number<T>());
}

/// LAPACK does not look below the subdiagonal, where reflectors may lie, nor at it outside the block.
template <class T>
void clear_unreferenced(Panel<T> h, Range block) {
    clear_below_subdiagonal(h);
    for (Index i = 1; i < h.rows; ++i) {
        if (i <= block.begin || i >= block.end) h(i, i - 1) = 0;
    }
}

/// Only the block is checked and scaled. Balancing can leave any number at all beside it. q may be empty.
template <class T>
void solve_inner_block(Driver<T>& driver, Panel<T> t, Range block, Panel<T> q) {
    const Index order = block.size();
    if (order == q.rows) return void(driver.in_place(Task::hessenberg_to_schur, t.view(), q.view()));
    const PanelBuffer<T> spare(order, order);
    const Panel<T> z = spare.shaped(order, order);
    make_identity(z);
    driver.in_place(Task::hessenberg_to_schur, t.block(block, block).view(), z.view());
    if (order < t.rows && order > 1) complete_similarity(t, block, z, q);
}

template <class T>
void hseqr(Call call, const char* job, const char* compz, int n, int ilo, int ihi, T* h, int ldh,
           EigenvalueArrays<T> w, T* z, int ldz, T* work, int lwork) {
    constexpr int extra = EigenvalueArrays<T>::extra_arguments;
    const bool wants_t = is_letter(job, 'S');
    const bool wants_z = is_letter(compz, 'I') || is_letter(compz, 'V');
    call.require(1, wants_t || is_letter(job, 'E'));
    call.require(2, wants_z || is_letter(compz, 'N'));
    call.require(3, n >= 0);
    call.require_block(4, n, ilo, ihi);
    call.require(7, ldh >= std::max(1, n));
    call.require(10 + extra, ldz >= std::max(1, wants_z ? n : 1));
    if (!call.accept_workspace(12 + extra, work, lwork, n) || n == 0) return;
    const Panel<T> t = square(h, n, ldh);
    const Range block{ilo - 1, ihi};
    clear_unreferenced(t, block);
    for (Index k = 0; k < n; ++k) w.set(k, t(k, k));
    const bool succeeded = call.run(ihi, [&] {
        Driver<T> driver(Options{});
        const Panel<T> q = wants_z ? square(z, n, ldz) : Panel<T>{};
        if (is_letter(compz, 'I')) make_identity(q);
        if (wants_t || wants_z) {
            solve_inner_block(driver, t, block, q);
        } else {
            driver.eigvals(t.block(block, block).view(), Task::hessenberg_to_schur);
        }
        w.assign(driver.eigenvalues(), block.begin);
        return 0;
    });
    if (!succeeded) w.spoil(block);
}

}  // namespace francis::lapack
