// Undoing the balancing can magnify a vector's error without bound (Watkins, 2006). The eigenvalues of the
// balanced matrix are still the better ones, so they are kept, and such vectors are found again.
#include "drivers/driver.hpp"

namespace francis {
namespace {

constexpr std::array sides{Side::right, Side::left};

/// The gentlest first. Each is only for the vectors that still need it.
constexpr std::array rounds{Refit::correct, Refit::minimise, Refit::minimise, Refit::minimise};

template <class T>
Matrix<Complex<T>>& vectors_of(Eigenpairs<T>& pairs, Side side) {
    return side == Side::right ? pairs.right : pairs.left;
}

}  // namespace

/// Returns whether any vector that was asked for has a residual over `limit`, by a measure with this many
/// `rows`.
template <class T>
bool Driver<T>::list_misfits(MatrixView<const T> a, Real<T> largest, Index rows, double limit) {
    on_team(a.rows(), [&](Context<T>& context) {
        for (const Side side : sides) {
            std::vector<Index>& misfits = misfits_[std::size_t(side)];
            misfits.clear();
            if (!(side == Side::right ? options_.right : options_.left)) continue;
            Residuals<T> residuals(context, a, largest, side, rows, residual_memory_);
            const auto sizes =
                residuals.of_each(vectors_of(pairs_, side), pairs_.eigenvalues, epsilon_of<T>, options_.stop);
            for (Index k = 0; k < std::ssize(sizes); ++k) {
                if (!(sizes[std::size_t(k)] <= limit)) misfits.push_back(k);
            }
        }
    });
    return !misfits_[0].empty() || !misfits_[1].empty();
}

/// Returns whether every vector is within the contract's limit. It reuses the memory of t and q.
template <class T>
bool Driver<T>::repair_vectors(MatrixView<const T> a, Monitor& monitor) {
    const Index n = a.rows();
    const Real<T> largest = largest_magnitude(a);
    // A third of the limit leaves room for the estimate to fall short.
    const auto has_suspects = [&] {
        return list_misfits(a, largest, std::min(n, Residuals<T>::sketch_rows), residual_limit(n) / 3);
    };
    if (!has_suspects()) return true;
    stats_.repaired_vectors = std::ssize(misfits_[0]) + std::ssize(misfits_[1]);

    const int exponent = -std::ilogb(largest);
    const ScaledHessenberg<T> form{a, a_loan_.spare(n), q_loan_.spare(n), exponent};
    monitor.begin_stage(1, 1);
    tuned_path(n).run({Task::hessenberg, form.h, form.q, a, scaled(largest, exponent), exponent},
                      wants_pinning(options_.pinning), monitor, stats_);
    monitor.enter(Phase::eigenvectors);
    for (const Refit kind : rounds) {
        on_team(n, [&](Context<T>& context) {
            for (const Side side : sides) {
                Matrix<Complex<T>>& vectors = vectors_of(pairs_, side);
                refit_vectors<T>(context, kind, form, pairs_.eigenvalues, misfits_[std::size_t(side)], side,
                                 {vectors.data(), n, vectors.cols(), n}, repair_memory_, monitor);
            }
        });
        if (!has_suspects()) return true;
    }
    // A tenth is left for the rounding in the measure itself.
    return !list_misfits(a, largest, n, 0.9 * residual_limit(n));
}

#define FRANCIS_INSTANTIATE(T) template bool Driver<T>::repair_vectors(MatrixView<const T>, Monitor&);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
