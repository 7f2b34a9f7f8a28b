// The calls that find eigenvectors.
#include "drivers/driver.hpp"
#include "drivers/hermitian.hpp"
#include "drivers/matrix_storage.hpp"
#include "drivers/spectrum.hpp"
#include "drivers/validate.hpp"
#include "eigenvectors/normal_form.hpp"

namespace francis {
namespace {

/// Roughly how much of `eig` is the Schur decomposition.
constexpr double schur_share = 0.85;

template <class R>
void find_condition_numbers(const Matrix<std::complex<R>>& left, const Matrix<std::complex<R>>& right,
                            std::vector<R>& numbers) {
    numbers.clear();
    for (Index j = 0; j < left.cols(); ++j) {
        std::complex<double> cosine;
        for (Index i = 0; i < left.rows(); ++i) cosine += times(conjugate(left(i, j)), right(i, j));
        numbers.push_back(R(std::max(1.0, 1 / std::abs(cosine))));
    }
}

}  // namespace

template <class T>
Eigenpairs<T> Driver<T>::hand_over_pairs() {
    Eigenpairs<T> pairs = std::exchange(pairs_, {});
    // The condition numbers need both sides, whichever are to be kept.
    if (!options_.left) pairs.left = {};
    if (!options_.right) pairs.right = {};
    pairs.stats = stats_;
    return pairs;
}

template <class T>
Eigenpairs<T> Driver<T>::eig(MatrixView<const T> a) {
    eig_kept(a);
    return hand_over_pairs();
}

template <class T>
const Eigenpairs<T>& Driver<T>::eig_kept(MatrixView<const T> a) {
    const Index n = a.rows();
    Monitor monitor(options_, stats_, n);
    const FloatModes modes(FloatModes::standard);
    require_square("a", a);
    validate(options_.select, n);
    if (options_.method == Method::paper) {
        throw InvalidInput("eigenvectors need standard 2 x 2 blocks, which the paper's method does not give");
    }
    Problem<T> problem = eigenproblem(Task::schur, a);
    problem.q = q_loan_.spare(n);
    while (!try_eig(problem, monitor)) problem.balancing = {};
    monitor.finish();
    return pairs_;
}

template <class T>
const Eigenpairs<T>* Driver<T>::finish_eig(MatrixView<const T> a, const BalancedSchur<T>& schur) {
    Monitor monitor(options_, stats_, a.rows());
    is_hermitian_ = is_hermitian(a);
    record_eigenvalues(schur.t.view());
    find_pairs(schur, monitor);
    return schur.balancing.empty() || repair_vectors(a, monitor) ? &pairs_ : nullptr;
}

/// Returns false if balancing has moved an eigenvalue so far that no vector fits it.
template <class T>
bool Driver<T>::try_eig(const Problem<T>& problem, Monitor& monitor) {
    monitor.enter(Phase::balance);
    monitor.begin_stage(0, schur_share);
    stats_.repaired_vectors = 0;
    run(problem, monitor);
    monitor.begin_stage(schur_share, 1);
    find_pairs({problem.a, problem.q, stats_.balanced ? problem.balancing : std::span<int>{}}, monitor);
    const bool fits = !stats_.balanced || repair_vectors(problem.source, monitor);
    monitor.throw_if_stopped();
    return fits;
}

template <class T>
Eigenpairs<T> Driver<T>::eigenvectors(MatrixView<const T> t, MatrixView<const T> q) {
    const Index n = t.rows();
    Monitor monitor(options_, stats_, n);
    const FloatModes modes(FloatModes::standard);
    require_decomposition(t, q);
    validate(options_.select, n);
    is_hermitian_ = false;
    record_eigenvalues(t);
    const BalancedSchur<T> schur{a_loan_.spare(n), q_loan_.spare(n), {}};
    copy(t, schur.t);
    copy(q, schur.q);
    find_pairs(schur, monitor);
    monitor.finish();
    return hand_over_pairs();
}

/// Overwrites t.
template <class T>
void Driver<T>::find_pairs(const BalancedSchur<T>& schur, Monitor& monitor) {
    const Index n = schur.t.rows;
    monitor.enter(Phase::eigenvectors);
    list_blocks<T>(schur.t.view(), eigenvalues_, blocks_);
    blocks_.resize(std::size_t(select_first(blocks_, options_.select)));
    std::vector<Eigenvalue<T>>& chosen = pairs_.eigenvalues;
    chosen.clear();
    for (const auto& [rows, first] : blocks_) {
        chosen.insert(chosen.end(), eigenvalues_.begin() + rows.begin, eigenvalues_.begin() + rows.end);
    }
    const Index count = std::ssize(chosen);
    const bool needs_right = options_.right || options_.condition;
    const bool needs_left = options_.left || options_.condition;
    scale(schur.t.view(), scaling_exponent(largest_magnitude<T>(schur.t.view())));
    if (is_hermitian_ || is_normal_but_for_rounding(schur.t, schur.q, vector_memory_.scales))
        make_normal(schur.t);
    const auto find = [&](Side side, Matrix<Complex<T>>& vectors) {
        if (vectors.rows() != n || vectors.cols() != count)
            vectors = MatrixStorage::uninitialised<Complex<T>>(n, count);
        monitor.begin_block(needs_right && needs_left ? 0.5 : 1);
        if (count == 0) return;
        on_team(n, [&](Context<T>& context) {
            const FloatModes modes(FloatModes::flush_subnormals);
            find_eigenvectors(context, schur, blocks_, side, {vectors.data(), n, count, n}, vector_memory_,
                              monitor);
        });
    };
    if (needs_right) find(Side::right, pairs_.right);
    if (needs_left) find(Side::left, pairs_.left);
    if (options_.condition) find_condition_numbers(pairs_.left, pairs_.right, pairs_.condition);
}

#define FRANCIS_INSTANTIATE(T)                                                                         \
    template Eigenpairs<T> Driver<T>::eig(MatrixView<const T>);                                        \
    template const Eigenpairs<T>& Driver<T>::eig_kept(MatrixView<const T>);                            \
    template const Eigenpairs<T>* Driver<T>::finish_eig(MatrixView<const T>, const BalancedSchur<T>&); \
    template Eigenpairs<T> Driver<T>::eigenvectors(MatrixView<const T>, MatrixView<const T>);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
