// The call that reorders a Schur decomposition.
#include "drivers/driver.hpp"
#include "drivers/scaled.hpp"
#include "drivers/spectrum.hpp"
#include "drivers/validate.hpp"
#include "reorder/reordering.hpp"

namespace francis {
namespace {

/// Puts the blocks in the order asked for, and returns how many eigenvalues are selected.
Index arrange(std::vector<SpectralBlock>& blocks, const std::variant<Selection, Sort>& order, Index n) {
    if (const auto* sort = std::get_if<Sort>(&order)) {
        sort_blocks(blocks, *sort);
        return n;
    }
    const auto& selection = std::get<Selection>(order);
    validate(selection, n);
    Index selected = 0;
    for (Index k = select_first(blocks, selection); k > 0; --k)
        selected += blocks[std::size_t(k - 1)].rows.size();
    return selected;
}

}  // namespace

template <class T>
Index Driver<T>::reorder(MatrixView<T> t, MatrixView<T> q, const std::variant<Selection, Sort>& order) {
    using Contents = typename ColumnMajorLoan<T>::Contents;
    const Index n = t.rows();
    Monitor monitor(options_, stats_, n);
    const FloatModes modes(FloatModes::standard);
    const Real<T> largest = require_decomposition<T>(t, q);
    require_separate_storage(t, q);
    record_eigenvalues(t);
    list_blocks<T>(t, eigenvalues_, blocks_);
    const Index selected = arrange(blocks_, order, n);

    std::optional<Index> refused;
    monitor.begin_block(1);
    monitor.throw_if_stopped();
    if (n > 0) {
        on_team(n, [&](Context<T>& context) {
            Reordering<T> reordering(context, n, blocks_);
            const Panel<T> t_panel = a_loan_.borrow(t, Contents::needed);
            const Panel<T> q_panel = q_loan_.borrow(q, Contents::needed);
            const bool underflow = with_scaling(t_panel, largest, FloatModes::flush_subnormals, monitor, [&] {
                monitor.enter(Phase::reorder);
                refused = reordering.run(t_panel, q_panel, monitor);
            });
            if (underflow) restore_standard_blocks(t_panel, q_panel);
            a_loan_.give_back();
            q_loan_.give_back();
        });
    }
    require_no_overflow<T>(t, largest);
    record_eigenvalues(t);
    monitor.finish();
    if (!refused) return selected;
    throw ReorderFailed(
        "the eigenvalues at " + entry_name("t", *refused - 1, *refused - 1) + " and " +
        entry_name("t", *refused, *refused) +
        " are too close to exchange stably; the decomposition is valid, but only partly reordered");
}

#define FRANCIS_INSTANTIATE(T) \
    template Index Driver<T>::reorder(MatrixView<T>, MatrixView<T>, const std::variant<Selection, Sort>&);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
