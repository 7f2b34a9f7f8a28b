// The calls that find eigenvectors.
#include "drivers/driver.hpp"
#include "drivers/matrix_storage.hpp"
#include "drivers/spectrum.hpp"
#include "drivers/validate.hpp"
#include "eigenvectors/residuals.hpp"

namespace francis {
namespace {

/// Roughly how much of `eig` is the Schur decomposition.
constexpr double schur_share = 0.85;

template <class R>
std::vector<R> condition_numbers(const Matrix<std::complex<R>>& left, const Matrix<std::complex<R>>& right) {
    std::vector<R> numbers;
    for (Index j = 0; j < left.cols(); ++j) {
        std::complex<double> cosine;
        for (Index i = 0; i < left.rows(); ++i) cosine += times(conjugate(left(i, j)), right(i, j));
        numbers.push_back(R(std::max(1.0, 1 / std::abs(cosine))));
    }
    return numbers;
}

/// The condition numbers need both sides, whichever are to be kept.
template <class T>
Eigenpairs<T> as_requested(Eigenpairs<T> pairs, const Options& options, const Statistics& stats) {
    if (!options.left) pairs.left = {};
    if (!options.right) pairs.right = {};
    pairs.stats = stats;
    return pairs;
}

}  // namespace

template <class T>
Eigenpairs<T> Driver<T>::eig(MatrixView<const T> a) {
    const Index n = a.rows();
    Monitor monitor(options_, stats_, n);
    const FloatModes modes(FloatModes::standard);
    require_square("a", a);
    validate(options_.select, n);
    if (options_.method == Method::paper) {
        throw InvalidInput("eigenvectors need standard 2 x 2 blocks, which the paper's method does not give");
    }
    const Real<T> largest = require_finite("a", a);
    prepare(n);
    Problem<T> problem{Task::schur, a_loan_.spare(n), q_loan_.spare(n), a, largest, options_.balance};
    for (;; problem.balances = false) {
        std::optional<Eigenpairs<T>> pairs = try_eig(problem, monitor);
        if (!pairs) continue;
        monitor.finish();
        return as_requested(std::move(*pairs), options_, stats_);
    }
}

/// Returns nothing if balancing did harm.
template <class T>
std::optional<Eigenpairs<T>> Driver<T>::try_eig(const Problem<T>& problem, Monitor& monitor) {
    monitor.enter(Phase::balance);
    monitor.begin_stage(0, schur_share);
    try {
        run(problem, monitor);
        if (stats_.balanced) require_no_overflow<T>(problem.a.view(), std::numeric_limits<Real<T>>::max());
    } catch (const Overflow&) {
        if (!stats_.balanced) throw;
        return std::nullopt;
    }
    const std::vector<Real<T>> d =
        stats_.balanced ? tuned_->balancing_factors(problem.a.rows) : std::vector<Real<T>>{};
    monitor.begin_stage(schur_share, 1);
    Eigenpairs<T> pairs = find_pairs({problem.a, problem.q, d}, monitor);
    if (stats_.balanced && is_harmed(problem, pairs)) return std::nullopt;
    monitor.throw_if_stopped();
    return pairs;
}

/// Undoing the scaling can magnify a vector's error without bound (Watkins, 2006), so measure it against the
/// matrix itself. A third of the limit leaves room for the estimate to fall short.
template <class T>
bool Driver<T>::is_harmed(const Problem<T>& problem, const Eigenpairs<T>& pairs) {
    const Index n = problem.a.rows;
    bool harmed = false;
    on_team(n, [&](Context<T>& context) {
        for (const Side side : {Side::right, Side::left}) {
            const auto& vectors = side == Side::right ? pairs.right : pairs.left;
            if (harmed || vectors.cols() == 0) continue;
            Residuals<T> residuals(context, problem.source, problem.largest, side,
                                   std::min(n, Residuals<T>::sketch_rows));
            harmed = !(residuals.worst(vectors, pairs.eigenvalues, epsilon_of<T>, options_.stop) <=
                       residual_limit(n) / 3);
        }
    });
    return harmed;
}

template <class T>
Eigenpairs<T> Driver<T>::eigenvectors(MatrixView<const T> t, MatrixView<const T> q) {
    const Index n = t.rows();
    Monitor monitor(options_, stats_, n);
    const FloatModes modes(FloatModes::standard);
    require_decomposition(t, q);
    validate(options_.select, n);
    record_eigenvalues(t);
    const BalancedSchur<T> schur{a_loan_.spare(n), q_loan_.spare(n), {}};
    copy(t, schur.t);
    copy(q, schur.q);
    Eigenpairs<T> pairs = find_pairs(schur, monitor);
    monitor.finish();
    return as_requested(std::move(pairs), options_, stats_);
}

/// Overwrites t.
template <class T>
Eigenpairs<T> Driver<T>::find_pairs(const BalancedSchur<T>& schur, Monitor& monitor) {
    const Index n = schur.t.rows;
    monitor.enter(Phase::eigenvectors);
    std::vector<SpectralBlock> chosen = list_blocks<T>(schur.t.view(), eigenvalues_);
    chosen.resize(std::size_t(select_first(chosen, options_.select)));
    Eigenpairs<T> pairs;
    for (const auto& [rows, first] : chosen) {
        pairs.eigenvalues.insert(pairs.eigenvalues.end(), eigenvalues_.begin() + rows.begin,
                                 eigenvalues_.begin() + rows.end);
    }
    const Index count = std::ssize(pairs.eigenvalues);
    const bool needs_right = options_.right || options_.condition;
    const bool needs_left = options_.left || options_.condition;
    scale(schur.t.view(), scaling_exponent(largest_magnitude<T>(schur.t.view())));
    const auto find = [&](Side side) {
        auto vectors = MatrixStorage::uninitialised<Complex<T>>(n, count);
        monitor.begin_block(needs_right && needs_left ? 0.5 : 1);
        if (count == 0) return vectors;
        on_team(n, [&](Context<T>& context) {
            const FloatModes modes(FloatModes::flush_subnormals);
            find_eigenvectors(context, schur, chosen, side, {vectors.data(), n, count, n}, monitor);
        });
        return vectors;
    };
    if (needs_right) pairs.right = find(Side::right);
    if (needs_left) pairs.left = find(Side::left);
    if (options_.condition) pairs.condition = condition_numbers(pairs.left, pairs.right);
    return pairs;
}

#define FRANCIS_INSTANTIATE(T)                                  \
    template Eigenpairs<T> Driver<T>::eig(MatrixView<const T>); \
    template Eigenpairs<T> Driver<T>::eigenvectors(MatrixView<const T>, MatrixView<const T>);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
