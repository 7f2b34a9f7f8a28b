// What the calls that measure backward errors share.
#pragma once

#include "calls/engine.hpp"
#include "check/similarity_errors.hpp"
#include "storage/converted.hpp"
#include "validation/arguments.hpp"

namespace francis {

/// The view itself if it is in double precision, or else a copy that is.
template <class T>
auto widened(MatrixView<const T> m) {
    if constexpr (std::is_same_v<T, Widened<T>>) {
        return m;
    } else {
        return converted<Widened<T>>(m);
    }
}

/// Returns `measure(context, monitor)`. A check reports no progress.
template <class T, class Measure>
auto measure_on_a_team(Index n, const Options& options, const Measure& measure) {
    validate(options);
    std::invoke_result_t<Measure, Context<T>&, const Monitor&> result;
    reporting_memory([&] {
        Engine<T> engine({.threads = options.threads, .pinning = options.pinning, .stop = options.stop});
        engine.run(n, [&](const Monitor& monitor) {
            engine.on_team(n, [&](Context<T>& context) { result = measure(context, monitor); });
            monitor.throw_if_stopped();
        });
    });
    return result;
}

/// In units of `epsilon`.
inline double relative_residual(const SquareNorms& norms, double epsilon) {
    return norms.residual == 0 ? 0 : std::sqrt(norms.residual) / std::sqrt(norms.a) / epsilon;
}

/// Throws unless there is a vector of length n for each of `count` eigenvalues.
template <class T>
void require_vectors(MatrixView<T> vectors, Index n, Index count) {
    if (vectors.rows() == n && vectors.cols() == count) return;
    throw InvalidInput("the vectors are " + shape(vectors.rows(), vectors.cols()) + "; they must be " +
                       shape(n, count));
}

/// NaN if any is.
inline double worst_of(std::span<const double> errors) {
    double worst = 0;
    for (const double error : errors) worst = std::isnan(error) || error > worst ? error : worst;
    return worst;
}

}  // namespace francis
