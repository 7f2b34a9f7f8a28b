// ?GEHRD, ?ORGHR and ?UNGHR, and ?HSEQR: the phases of a Schur decomposition.
#pragma once

#include "calls/engine_loan.hpp"
#include "compact_form/compact_form.hpp"
#include "lapack/call.hpp"
#include "lapack/partial_schur.hpp"
#include "lapack/set_aside.hpp"
#include "paths/order_two.hpp"
#include "paths/scaled.hpp"
#include "reference/reference.hpp"
#include "schur_form/hermitian.hpp"
#include "schur_form/spectrum.hpp"
#include "validation/arguments.hpp"
#include "validation/overflow.hpp"

namespace francis::lapack {

template <class T, class Int>
void gehrd(Call<Int> call, Index n, Index ilo, Index ihi, T* a, Index lda, T* tau, T* work, Index lwork) {
    call.require(1, n >= 0);
    call.require_block(2, n, ilo, ihi);
    call.require(5, lda >= at_least_one(n));
    if (!call.accept_workspace(8, work, lwork, n) || n == 0) return;
    std::fill_n(tau, n - 1, T{0});
    reduce_to_compact_form(square(a, n, lda), {ilo - 1, ihi}, tau + (ilo - 1), work);
    work[0] = Real<T>(n);
}

template <class T, class Int>
void orghr(Call<Int> call, Index n, Index ilo, Index ihi, T* a, Index lda, const T* tau, T* work,
           Index lwork) {
    call.require(1, n >= 0);
    call.require_block(2, n, ilo, ihi);
    call.require(5, lda >= at_least_one(n));
    if (!call.accept_workspace(8, work, lwork, ihi - ilo) || n == 0) return;
    const ColumnView<T> q = square(a, n, lda);
    const Range block{ilo - 1, ihi};
    for (Index j = 0; j < n; ++j) {
        const bool is_inside = j >= block.begin && j < block.end;
        std::fill_n(q.column(j), is_inside ? block.begin : n, T{0});
        std::fill(q.column(j) + block.end, q.column(j) + n, T{0});
        if (!is_inside) q(j, j) = 1;
    }
    expand_compact_form(q.block(block, block), tau + block.begin, work);
    work[0] = Real<T>(at_least_one(ihi - ilo));
}

/// What ?HSEQR works on. Callers keep data of their own in all that it leaves out, as SLEPc keeps 2×2 blocks
/// that have converged on the subdiagonal outside the block.
template <class T>
struct HessenbergBlock {
    /// The whole matrix if its Schur form is wanted, and otherwise the block alone.
    ColumnView<T> t;
    Range block;
    /// The block's rows of Z, with the same columns as t. It may be empty.
    ColumnView<T> q;
    /// It has an entry for each column of t.
    EigenvalueArrays<T> w;
    bool wants_t;

    [[nodiscard]] ColumnView<T> inner_t() const { return t.block(block, block); }
    [[nodiscard]] ColumnView<T> inner_q() const { return q.rows > 0 ? q.columns(block) : q; }
};

template <class T>
void read_block(ColumnView<T> t, Range block, EigenvalueArrays<T> w) {
    for (Index i = block.begin; i < block.end;) {
        const Range rows = block_starting_at(t, block.end, i);
        std::array<Complex<T>, 2> values{};
        read_eigenvalues<T>(t.block(rows, rows).view(), values.data());
        w.assign(std::span(values).first(std::size_t(rows.size())), i);
        i = rows.end;
    }
}

/// An ordinary block of order two needs one rotation, and no solver. Returns whether it was one.
template <class T>
bool try_one_rotation(const HessenbergBlock<T>& h) {
    const FloatModes modes(FloatModes::standard);
    if (h.block.size() != 2 || !is_ordinary(block_at(h.t, h.block.begin))) return false;
    const bool has_real_spectrum = is_hermitian<T>(h.inner_t().view());
    conjugate_entries(h.inner_q());
    standardise_at(h.t, h.t.rows, h.block.begin, h.q.view());
    conjugate_entries(h.inner_q());
    if (has_real_spectrum) make_spectrum_real(h.inner_t().view());
    read_block(h.t, h.block, h.w);
    return true;
}

/// Returns false, with nothing written, if there is no memory for it.
template <class T>
bool try_to_solve_block(const HessenbergBlock<T>& h) {
    const bool is_inner = h.block.size() < h.t.rows;
    std::optional<EngineLoan<T>> loan;
    try {
        PartialSchur<T>(*loan.emplace(h.t.rows))
            .reserve(h.t.rows, h.wants_t ? 0 : h.block.size(), is_inner ? h.block.size() : 0);
    } catch (const OutOfMemory&) {
        return false;
    } catch (const std::bad_alloc&) {
        return false;
    }
    PartialSchur<T> solver(**loan);
    if (is_inner) {
        solver.of_inner_block(h.t, h.block, h.inner_q());
    } else if (h.q.rows > 0) {
        const ColumnView<T> t = h.wants_t ? h.t : solver.copy_of_hessenberg(h.t);
        SchurCall<T>(**loan).in_place(Task::hessenberg_to_schur, t.view(), h.q.view());
    } else if (h.wants_t) {
        solver.without_q(Task::hessenberg_to_schur, h.t, Extent::whole);
    } else {
        solver.without_q(Task::hessenberg_to_schur, solver.copy_of_hessenberg(h.t), Extent::diagonal_blocks);
    }
    h.w.assign((*loan)->eigenvalues(), h.block.begin);
    return true;
}

/// The same by the scalar reference, which needs no memory. `work` may be one entry short of a column.
template <class T>
void solve_block_in_place(const HessenbergBlock<T>& h, T* work) {
    const FloatModes modes(FloatModes::standard);
    const OuterSubdiagonalAside<T> callers_own(h.t, h.block, work);
    clear_below_subdiagonal(h.t);
    const MatrixView<T> inner = h.inner_t().view();
    const Real<T> largest = require_finite<T>("h", inner);
    const int exponent = iteration_exponent(largest);
    const Options options;
    Statistics unused;
    Monitor monitor(options, unused, h.block.size());
    scale(inner, exponent);
    reference::francis_qr(h.t.view(), h.q.view(), reference::Safeguards::on, monitor);
    scale(inner, -exponent);
    if (exponent > 0) restore_standard_blocks(h.t, h.q);
    require_no_overflow<T>(inner, largest);
    read_block(h.t, h.block, h.w);
}

template <class T, class Int>
void hseqr(Call<Int> call, const char* job, const char* compz, Index n, Index ilo, Index ihi, T* h, Index ldh,
           EigenvalueArrays<T> w, T* z, Index ldz, T* work, Index lwork) {
    constexpr int extra = EigenvalueArrays<T>::extra_arguments;
    const bool wants_t = is_letter(job, 'S');
    const bool wants_z = is_letter(compz, 'I') || is_letter(compz, 'V');
    call.require(1, wants_t || is_letter(job, 'E'));
    call.require(2, wants_z || is_letter(compz, 'N'));
    call.require(3, n >= 0);
    call.require_block(4, n, ilo, ihi);
    call.require(7, ldh >= at_least_one(n));
    call.require(10 + extra, ldz >= at_least_one(wants_z ? n : 1));
    if (!call.accept_workspace(12 + extra, work, lwork, n) || n == 0) return;
    const ColumnView<T> t = square(h, n, ldh);
    const Range block{ilo - 1, ihi};
    for (Index k = 0; k < n; ++k) w.set(k, t(k, k));
    if (is_letter(compz, 'I')) make_identity(square(z, n, ldz));
    if (block.size() == 1) return;
    // Here LAPACK clears the reflectors that ?GEHRD may have left, outside the block too.
    if (wants_t) clear_below_subdiagonal(t);
    const Range reach = wants_t ? Range{0, n} : block;
    const HessenbergBlock<T> problem{.t = t.block(reach, reach),
                                     .block = {block.begin - reach.begin, block.end - reach.begin},
                                     .q = wants_z ? square(z, n, ldz).block(block, reach) : ColumnView<T>{},
                                     .w = w.from(reach.begin),
                                     .wants_t = wants_t};
    if (try_one_rotation(problem)) return;
    const bool succeeded = call.run(ihi, [&] {
        if (!try_to_solve_block(problem)) solve_block_in_place(problem, work + 1);
        return 0;
    });
    if (succeeded) return;
    w.spoil(block);
    if (wants_t) spoil_schur_form(t, block);
    spoil(problem.inner_q());
}

}  // namespace francis::lapack
