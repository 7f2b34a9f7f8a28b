#include "calls/measuring.hpp"
#include "check/limits.hpp"
#include "check/pencil_residuals.hpp"
#include "francis/pencil.hpp"
#include "validation/pencils.hpp"

namespace francis {

template <class T>
PencilErrors pencil_errors(MatrixView<const T> a, MatrixView<const T> b, const GeneralisedSchur<T>& form,
                           const Options& options) {
    using View = MatrixView<const T>;
    const Index n = a.rows();
    const PencilSizes<T> largest = require_pencil(a, b);
    for (const auto& [name, m] : {std::pair("s", &form.s), {"t", &form.t}, {"q", &form.q}, {"z", &form.z}})
        require_order(name, View(*m), n);
    return measure_on_a_team<Widened<T>>(
        n, options, [&](Context<Widened<T>>& context, const Monitor& monitor) {
            using Errors = SimilarityErrors<Widened<T>>;
            const auto q = widened(View(form.q));
            const auto z = widened(View(form.z));
            const SquareNorms of_a =
                Errors(context, widened(a), largest.a, widened(View(form.s)), q, z, q).run(monitor);
            const SquareNorms of_b =
                Errors(context, widened(b), largest.b, widened(View(form.t)), q, z, z).run(monitor);
            return PencilErrors{.residual_a = relative_residual(of_a, epsilon_of<T>),
                                .residual_b = relative_residual(of_b, epsilon_of<T>),
                                .orthogonality_q = std::sqrt(of_a.orthogonality) / epsilon_of<T>,
                                .orthogonality_z = std::sqrt(of_b.orthogonality) / epsilon_of<T>,
                                .residual_limit = pencil_limit_factor * residual_limit(n),
                                .orthogonality_limit = pencil_limit_factor * orthogonality_limit(n)};
        });
}

template <class T>
PairErrors pencil_errors(MatrixView<const T> a, MatrixView<const T> b, const GeneralisedEigenpairs<T>& pairs,
                         const Options& options) {
    const Index n = a.rows();
    require_pencil(a, b);
    return measure_on_a_team<Widened<T>>(
        n, options, [&](Context<Widened<T>>& context, const Monitor& monitor) {
            const auto worst = [&](Side side, MatrixView<const Complex<T>> vectors) {
                if (vectors.cols() == 0) return 0.0;
                require_vectors(vectors, n, std::ssize(pairs.eigenvalues));
                PencilResidualMemory<Widened<T>> memory;
                PencilResiduals<Widened<T>> residuals(context, widened(a), widened(b), side, n, memory,
                                                      monitor);
                return worst_of(
                    residuals.of_each(widened(vectors), pairs.eigenvalues, epsilon_of<T>, monitor));
            };
            return PairErrors{worst(Side::right, pairs.right), worst(Side::left, pairs.left),
                              pencil_limit_factor * residual_limit(n)};
        });
}

#define FRANCIS_INSTANTIATE(T)                                                                   \
    template FRANCIS_API PencilErrors pencil_errors(MatrixView<const T>, MatrixView<const T>,    \
                                                    const GeneralisedSchur<T>&, const Options&); \
    template FRANCIS_API PairErrors pencil_errors(MatrixView<const T>, MatrixView<const T>,      \
                                                  const GeneralisedEigenpairs<T>&, const Options&);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
