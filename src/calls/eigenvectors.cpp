#include "calls/eigenvectors.hpp"

#include "dense/norms.hpp"
#include "dense/stoppable_passes.hpp"
#include "eigenvectors/condition.hpp"
#include "eigenvectors/normal_form.hpp"
#include "schur_form/spectrum.hpp"
#include "storage/matrix_storage.hpp"
#include "validation/arguments.hpp"

namespace francis {

template <class T>
Eigenpairs<T> EigenvectorsCall<T>::run(MatrixView<const T> t, MatrixView<const T> q) {
    const Index n = t.rows();
    engine_.run(n, [&](Monitor& monitor) {
        require_decomposition(t, q);
        validate(engine_.options().select, n);
        engine_.record_eigenvalues(t);
        const BalancedSchur<T> schur{engine_.a_loan().spare(n), engine_.q_loan().spare(n), {}};
        engine_.on_team(std::max(n, Index{1}), [&](Context<T>& context) {
            copy(context, t, schur.t, monitor);
            copy(context, q, schur.q, monitor);
        });
        find(schur, false, monitor);
    });
    return hand_over();
}

template <class T>
Eigenpairs<T>& EigenvectorsCall<T>::find(const BalancedSchur<T>& schur, bool is_of_hermitian,
                                         Monitor& monitor) {
    const Options& options = engine_.options();
    Eigenpairs<T>& pairs = memory_.pairs;
    monitor.enter(Phase::eigenvectors);
    list_selected<T>(schur.t.view(), engine_.eigenvalues(), options.select, memory_.blocks,
                     pairs.eigenvalues);
    if (has_selection(options)) engine_.stats().selected = std::ssize(pairs.eigenvalues);
    scale(schur.t.view(), scaling_exponent(largest_in(schur.t)));
    if (is_of_hermitian || is_normal_but_for_rounding(schur.t, schur.q, memory_.substitution.scales))
        make_normal(schur.t);
    if (options.right || options.condition) find_side(schur, Side::right, monitor);
    if (options.left || options.condition) find_side(schur, Side::left, monitor);
    if (options.condition) {
        pairs.condition.resize(pairs.eigenvalues.size());
        find_condition_numbers<Real<T>>(places().left.view(), places().right.view(), pairs.condition.data());
    }
    return pairs;
}

template <class T>
ColumnView<Complex<T>> EigenvectorsCall<T>::place_of(Side side) const {
    if (lent_.of(side).rows > 0) return lent_.of(side);
    Matrix<Complex<T>>& own = own_vectors(side);
    return {own.data(), own.rows(), own.cols(), own.rows()};
}

template <class T>
void EigenvectorsCall<T>::find_side(const BalancedSchur<T>& schur, Side side, Monitor& monitor) {
    const Options& options = engine_.options();
    const Index n = schur.t.rows;
    const Index count = std::ssize(memory_.pairs.eigenvalues);
    assert(lent_.of(side).rows == 0 || (lent_.of(side).rows == n && lent_.of(side).cols == count));
    if (place_of(side).rows != n || place_of(side).cols != count)
        own_vectors(side) = MatrixStorage::uninitialised<Complex<T>>(n, count);
    const bool finds_both = options.condition || (options.left && options.right);
    monitor.begin_block(finds_both ? 0.5 : 1);
    if (count == 0) return;
    engine_.on_team(n, [&](Context<T>& context) {
        const FloatModes modes(FloatModes::flush_subnormals);
        find_eigenvectors(context, engine_.tuning().eigenvectors, schur, memory_.blocks, side, place_of(side),
                          memory_.substitution, monitor);
    });
}

template <class T>
Eigenpairs<T> EigenvectorsCall<T>::hand_over() {
    Eigenpairs<T> pairs = std::exchange(memory_.pairs, {});
    if (!engine_.options().left) pairs.left = {};
    if (!engine_.options().right) pairs.right = {};
    pairs.stats = engine_.stats();
    return pairs;
}

template <class T>
Eigenpairs<T> Solver<T>::eigenvectors(MatrixView<const T> t, MatrixView<const T> q) {
    return reporting_memory([&] { return EigenvectorsCall<T>(*implementation_).run(t, q); });
}

#define FRANCIS_INSTANTIATE(T)          \
    template class EigenvectorsCall<T>; \
    template FRANCIS_API Eigenpairs<T> Solver<T>::eigenvectors(MatrixView<const T>, MatrixView<const T>);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
