#include "calls/pencil_reorder.hpp"

#include "dense/norms.hpp"
#include "paths/pencil_block.hpp"
#include "reorder/reordering.hpp"

namespace francis {

template <class T>
Index PencilReorderCall<T>::run(const typename PencilDecomposition<T>::Factors& factors, const Order& order) {
    const Index n = factors[0].rows();
    Index selected = 0;
    std::optional<Index> refused;
    engine_.run(n, [&](Monitor& monitor) {
        require_pencil<T>(factors[0], factors[1], "s", "t");
        require_separate_factors(factors);
        require_finite<T>("q", factors[2]);
        require_finite<T>("z", factors[3]);
        require_generalised_schur_form<T>(factors[0], factors[1]);
        if (const auto* selection = std::get_if<Selection>(&order)) validate(*selection, n);
        monitor.throw_if_stopped();
        const Pencil<T> form = decomposition_.borrow(factors, true);
        try {
            // A form from elsewhere need not be standard.
            standardise_pencil(form, {0, n});
            make_betas_positive(form, {0, n});
            decomposition_.record(form);
            selected = arrange(decomposition_.blocks(), order, n);
        } catch (...) {
            // The caller's predicate may throw, and the form is still valid then.
            decomposition_.give_back();
            throw;
        }
        refused = carry_out(form, monitor);
        decomposition_.give_back();
    });
    require_reordered(refused, "s");
    return selected;
}

/// A swap scales its own blocks, and rotates the rest, so the form needs no scaling.
template <class T>
std::optional<Index> PencilReorderCall<T>::carry_out(const Pencil<T>& form, Monitor& monitor) {
    std::optional<Index> refused;
    const Index n = form.a.rows;
    if (n == 0) return refused;
    const PencilSizes<T> largest{largest_in(form.a), largest_in(form.b)};
    monitor.begin_block(1);
    monitor.enter(Phase::reorder);
    engine_.on_team(n, [&](Context<T>& context) {
        refused = Reordering<T, PencilForm<T>>(context, engine_.tuning().reorder, n, decomposition_.blocks())
                      .run(form, monitor);
    });
    make_betas_positive(form, {0, n});
    require_no_overflow(form, largest);
    decomposition_.record(form);
    return refused;
}

template <class T>
Index PencilSolver<T>::reorder(Output s, Output t, Output q, Output z, const Selection& selection) {
    return reporting_memory([&] {
        return PencilReorderCall<T>(*implementation_).run({s, t, q, z}, selection);
    });
}

template <class T>
void PencilSolver<T>::reorder(Output s, Output t, Output q, Output z, Sort sort) {
    reporting_memory([&] { return PencilReorderCall<T>(*implementation_).run({s, t, q, z}, sort); });
}

#define FRANCIS_INSTANTIATE(T)                                                                             \
    template class PencilReorderCall<T>;                                                                   \
    template FRANCIS_API Index PencilSolver<T>::reorder(Output, Output, Output, Output, const Selection&); \
    template FRANCIS_API void PencilSolver<T>::reorder(Output, Output, Output, Output, Sort);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
