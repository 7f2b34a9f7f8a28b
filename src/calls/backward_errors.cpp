#include "calls/measuring.hpp"
#include "check/limits.hpp"
#include "check/residuals.hpp"
#include "francis/check.hpp"

namespace francis {

template <class T>
BackwardErrors backward_errors(MatrixView<const T> a, MatrixView<const T> t, MatrixView<const T> q,
                               const Options& options) {
    const Index n = a.rows();
    require_square("a", a);
    require_order("t", t, n);
    require_order("q", q, n);
    return measure_on_a_team<Widened<T>>(
        n, options, [&](Context<Widened<T>>& context, const Monitor& monitor) {
            const auto wide_q = widened(q);
            const SquareNorms norms =
                SimilarityErrors<Widened<T>>(context, widened(a), require_finite("a", a), widened(t), wide_q,
                                             wide_q, wide_q)
                    .run(monitor);
            return BackwardErrors{.residual = relative_residual(norms, epsilon_of<T>),
                                  .orthogonality = std::sqrt(norms.orthogonality) / epsilon_of<T>,
                                  .residual_limit = residual_limit(n),
                                  .orthogonality_limit = orthogonality_limit(n)};
        });
}

template <class T>
PairErrors backward_errors(MatrixView<const T> a, const Eigenpairs<T>& pairs, const Options& options) {
    const Index n = a.rows();
    require_square("a", a);
    using W = Widened<T>;
    return measure_on_a_team<W>(n, options, [&](Context<W>& context, const Monitor& monitor) {
        const double largest = require_finite("a", a);
        const std::vector<std::complex<double>> values(pairs.eigenvalues.begin(), pairs.eigenvalues.end());
        const auto worst = [&](Side side, MatrixView<const Complex<T>> vectors) {
            if (vectors.cols() == 0) return 0.0;
            require_vectors(vectors, n, std::ssize(values));
            ResidualMemory<W> memory;
            Residuals<W> residuals(context, widened(a), largest, side, n, memory, monitor);
            return worst_of(residuals.of_each(widened(vectors), values, epsilon_of<T>, monitor));
        };
        return PairErrors{worst(Side::right, pairs.right), worst(Side::left, pairs.left), residual_limit(n)};
    });
}

#define FRANCIS_INSTANTIATE(T)                                                                    \
    template FRANCIS_API BackwardErrors backward_errors(MatrixView<const T>, MatrixView<const T>, \
                                                        MatrixView<const T>, const Options&);     \
    template FRANCIS_API PairErrors backward_errors(MatrixView<const T>, const Eigenpairs<T>&,    \
                                                    const Options&);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
