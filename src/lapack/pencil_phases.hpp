// ?GGHRD and ?HGEQZ: the phases of a generalised Schur decomposition.
#pragma once

#include "calls/pencil_decomposition.hpp"
#include "lapack/pencil_eigenvalues.hpp"
#include "lapack/phases.hpp"
#include "lapack/set_aside.hpp"
#include "paths/pencil_block.hpp"

namespace francis::lapack {

/// COMPQ or COMPZ, with its matrix.
template <class T>
struct Accumulator {
    const char* how;
    T* data;
    Index leading;

    [[nodiscard]] bool is_wanted() const { return is_letter(how, 'I') || is_letter(how, 'V'); }
    [[nodiscard]] bool has_good_letter() const { return is_wanted() || is_letter(how, 'N'); }
    [[nodiscard]] bool has_room(Index n) const { return leading >= at_least_one(is_wanted() ? n : 1); }

    [[nodiscard]] ColumnView<T> start(Index n) const {
        if (is_letter(how, 'I')) make_identity(square(data, n, leading));
        return square_if(is_wanted(), data, n, leading);
    }
};

/// Returns false, with nothing written, if there is no memory for it.
template <class T>
bool try_tuned_phase(PencilTask task, const Pencil<T>& p, Range block, Extent extent) {
    std::optional<EngineLoan<T>> loan;
    PencilPath<T>* path = nullptr;
    try {
        path = &PencilDecomposition<T>(*loan.emplace(p.a.rows)).prepare(p.a.rows);
    } catch (const OutOfMemory&) {
        return false;
    } catch (const std::bad_alloc&) {
        return false;
    }
    Engine<T>& engine = **loan;
    engine.run(block.size(), [&](Monitor& monitor) {
        engine.on_team(block.size(),
                       [&](Context<T>& /*context*/) { path->run_phase(task, p, block, extent, monitor); });
    });
    return true;
}

/// The scalar reference needs no memory, so it is the last resort.
template <class T>
void run_pencil_phase(PencilTask task, const Pencil<T>& p, Range block, Extent extent) {
    const PencilSizes<T> largest =
        require_pencil<T>(p.a.block(block, block).view(), p.b.block(block, block).view());
    if (block.size() <= (task == PencilTask::reduce ? 2 : 1)) return;
    if (!try_tuned_phase(task, p, block, extent)) {
        const Options options;
        Statistics unused;
        Monitor monitor(options, unused, block.size());
        with_unit_block(p, block, nullptr, [&] { run_reference_on_block(task, p, block, monitor); });
    }
    if (extent == Extent::whole) require_no_overflow(Pencil<T>{p.a, p.b}.block(block), largest);
}

template <class T>
void clear_below_diagonal(ColumnView<T> b) {
    for (Index j = 0; j < b.cols; ++j) std::fill(b.column(j) + j + 1, b.column(j) + b.rows, T{0});
}

template <class T>
void spoil_pencil(const Pencil<T>& p, Range block) {
    for (const ColumnView<T> m : {p.a, p.b}) spoil_schur_form(m, block);
    for (const ColumnView<T> m : {p.q, p.z}) spoil(m.columns(m.rows > 0 ? block : Range{}));
}

template <class T, class Int>
void gghrd(Call<Int> call, Index n, Index ilo, Index ihi, T* a, Index lda, T* b, Index ldb, Accumulator<T> q,
           Accumulator<T> z) {
    call.require(1, q.has_good_letter());
    call.require(2, z.has_good_letter());
    call.require(3, n >= 0);
    call.require(4, ilo >= 1);
    call.require(5, ihi <= n && ihi >= ilo - 1);
    call.require(7, lda >= at_least_one(n));
    call.require(9, ldb >= at_least_one(n));
    call.require(11, q.has_room(n));
    call.require(13, z.has_room(n));
    if (!call.accept()) return;
    const Pencil<T> p{square(a, n, lda), square(b, n, ldb), q.start(n), z.start(n)};
    const Range block{ilo - 1, ihi};
    clear_below_diagonal(p.b);
    // LAPACK has no INFO for a failure here, so the NaNs must carry it on to ?HGEQZ.
    const bool succeeded = call.run(0, [&] {
        run_pencil_phase(PencilTask::reduce, p, block, Extent::whole);
        return 0;
    });
    if (!succeeded) spoil_pencil(p, block);
}

/// Outside the block LAPACK takes each diagonal entry for an eigenvalue, whatever lies below it, and turns
/// its column to make beta positive. Unless the Schur form is wanted, it turns that entry alone.
template <class T>
void report_isolated(const Pencil<T>& p, Range block, bool wants_form, QuotientArrays<T> w) {
    for (const Range outside : {Range{0, block.begin}, Range{block.end, p.a.rows}}) {
        for (Index j = outside.begin; j < outside.end; ++j) {
            const Range reach{wants_form ? 0 : j, j + 1};
            Pencil<T> turned = p.block(reach);
            turned.z = p.z.rows > 0 ? p.z.columns(reach) : p.z;
            make_betas_positive(turned, {reach.size() - 1, reach.size()});
            w.alpha.set(j, p.a(j, j));
            w.beta[j] = std::real(p.b(j, j));
        }
    }
}

/// Takes a diagonal block to Schur form. Only if that is wanted do the entries beside the block follow.
template <class T, class Int>
void iterate_on_block(Call<Int>& call, Index failure, const Pencil<T>& p, Range block, bool wants_form,
                      QuotientArrays<T> w, HostLag2<T, Int> lag2) {
    SetAside<T> callers_own;
    const bool succeeded = call.run(failure, [&] {
        callers_own.take_below(p.a.block(block, block), 1);
        callers_own.take_below(p.b.block(block, block), 0);
        if (!wants_form && block.size() < p.a.rows) {
            for (const ColumnView<T> m : {p.a, p.b}) callers_own.take_beside(m, block);
        }
        const bool is_whole = wants_form || p.q.rows > 0 || p.z.rows > 0;
        run_pencil_phase(PencilTask::iterate, p, block, is_whole ? Extent::whole : Extent::diagonal_blocks);
        standardise_pencil(p, block);
        make_betas_positive(p, block);
        report_eigenvalues<T, Int>(p, block, w, lag2);
        return 0;
    });
    if (succeeded) return;
    spoil_pencil(p, block);
    w.spoil(block);
}

template <class T, class Int>
void hgeqz(Call<Int> call, HostLag2<T, Int> lag2, const char* job, Index n, Index ilo, Index ihi, T* h,
           Index ldh, T* t, Index ldt, QuotientArrays<T> w, Accumulator<T> q, Accumulator<T> z, T* work,
           Index lwork) {
    constexpr int extra = EigenvalueArrays<T>::extra_arguments;
    call.require(1, is_letter(job, 'S') || is_letter(job, 'E'));
    call.require(2, q.has_good_letter());
    call.require(3, z.has_good_letter());
    call.require(4, n >= 0);
    call.require(5, ilo >= 1);
    call.require(6, ihi <= n && ihi >= ilo - 1);
    call.require(8, ldh >= n);
    call.require(10, ldt >= n);
    call.require(14 + extra, q.has_room(n));
    call.require(16 + extra, z.has_room(n));
    if (!call.accept_workspace(18 + extra, work, lwork, n) || n == 0) return;
    const Pencil<T> p{square(h, n, ldh), square(t, n, ldt), q.start(n), z.start(n)};
    const Range block{ilo - 1, ihi};
    const bool wants_form = is_letter(job, 'S');
    const FloatModes modes(FloatModes::standard);
    if (wants_form || q.is_wanted() || z.is_wanted()) {
        iterate_on_block(call, ihi, p, block, wants_form, w, lag2);
    } else {
        iterate_on_block(call, ihi, p.block(block), {0, block.size()}, false, w.from(block.begin), lag2);
    }
    report_isolated(p, block, wants_form, w);
}

}  // namespace francis::lapack
