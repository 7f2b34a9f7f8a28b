// The generalised problem a v = λ b v, by the QZ algorithm.
#pragma once

#include <memory>
#include <span>
#include <type_traits>

#include "francis/check.hpp"
#include "francis/error.hpp"
#include "francis/export.h"
#include "francis/operands.hpp"
#include "francis/pencil_results.hpp"

namespace francis {

/// What `Solver` is for one matrix: it keeps its workspace between calls, and serves one call at a time.
template <class T>
class FRANCIS_API PencilSolver {
    static_assert(detail::require_scalar<T>);

public:
    using Input = MatrixView<const T>;
    using Output = MatrixView<T>;

    explicit PencilSolver(Options options = {});
    PencilSolver(PencilSolver&& other) noexcept;
    PencilSolver& operator=(PencilSolver&& other) noexcept;
    ~PencilSolver();

    GeneralisedSchur<T> qz(Input a, Input b);

    /// Overwrites `a` with s and `b` with t, and fills q and z. Returns the eigenvalues, which last until the
    /// next call. After `InvalidInput` the matrices are untouched, and after `ReorderFailed` they are a valid
    /// decomposition. After any other failure their entries are unspecified.
    std::span<const GeneralisedEigenvalue<T>> qz_in_place(Output a, Output b, Output q, Output z);

    GeneralisedSpectrum<T> eigvals(Input a, Input b);
    GeneralisedEigenpairs<T> eig(Input a, Input b);

    /// Moves the selected eigenvalues to the top of the form (s, t), and updates q and z. Both groups keep
    /// their order. Returns how many were selected: that many columns of z and of q then span their right and
    /// left deflating subspaces.
    Index reorder(Output s, Output t, Output q, Output z, const Selection& selection);
    void reorder(Output s, Output t, Output q, Output z, Sort sort);

    /// The eigenvalues that the last call left on the diagonal, also after `ReorderFailed`.
    [[nodiscard]] std::span<const GeneralisedEigenvalue<T>> eigenvalues() const;

    /// The statistics of the last call.
    [[nodiscard]] const Statistics& stats() const;

private:
    class Implementation;
    std::unique_ptr<Implementation> implementation_;
};

namespace detail {

template <class A, class B>
auto solver_for_pair(const Options& options) {
    using T = ScalarOf<decltype(evaluated(std::declval<A>()))>;
    static_assert(std::is_same_v<T, ScalarOf<decltype(evaluated(std::declval<B>()))>>,
                  "the two matrices of a pair need the same type of entries; convert one first");
    return PencilSolver<T>(options);
}

}  // namespace detail

/// The generalised Schur decomposition of the square matrices `a` and `b`.
template <detail::MatrixOrExpression A, detail::MatrixOrExpression B>
auto qz(const A& a, const B& b, const Options& options = {}) {
    return detail::solver_for_pair<A, B>(options).qz(view(detail::evaluated(a)), view(detail::evaluated(b)));
}

/// A `GeneralisedSpectrum`, with the same bits as `eig` or `qz` under the same balancing, except that
/// alpha and beta are scaled together where one of them would leave the normal range.
template <detail::MatrixOrExpression A, detail::MatrixOrExpression B>
auto eigvals(const A& a, const B& b, const Options& options = {}) {
    return detail::solver_for_pair<A, B>(options).eigvals(view(detail::evaluated(a)),
                                                          view(detail::evaluated(b)));
}

/// `GeneralisedEigenpairs`. A vector that balancing spoils is found again, for the same eigenvalue.
template <detail::MatrixOrExpression A, detail::MatrixOrExpression B>
auto eig(const A& a, const B& b, const Options& options = {}) {
    return detail::solver_for_pair<A, B>(options).eig(view(detail::evaluated(a)), view(detail::evaluated(b)));
}

/// Takes a `Selection`, or what converts to one, and returns the count selected; or takes a `Sort`. It also
/// updates the eigenvalues and the times in `form`, even if it throws `ReorderFailed`.
template <class T, class Order>
auto reorder(GeneralisedSchur<T>& form, const Order& order, const Options& options = {}) {
    PencilSolver<T> solver(options);
    const auto record = [&] {
        form.eigenvalues.assign(solver.eigenvalues().begin(), solver.eigenvalues().end());
        form.stats.seconds.reorder += solver.stats().seconds.total;
        form.stats.seconds.total += solver.stats().seconds.total;
    };
    try {
        if constexpr (std::is_same_v<Order, Sort>) {
            solver.reorder(form.s, form.t, form.q, form.z, order);
            record();
        } else {
            const Index selected = solver.reorder(form.s, form.t, form.q, form.z, order);
            record();
            return selected;
        }
    } catch (const ReorderFailed&) {
        record();
        throw;
    }
}

/// All in units of the machine epsilon. The limits are 1.5 times those for one matrix.
struct PencilErrors {
    double residual_a = 0;       ///< ‖a − q s zᴴ‖_F / ‖a‖_F
    double residual_b = 0;       ///< ‖b − q t zᴴ‖_F / ‖b‖_F
    double orthogonality_q = 0;  ///< ‖qᴴq − I‖_F
    double orthogonality_z = 0;
    double residual_limit = 0;
    double orthogonality_limit = 0;

    /// False too if any error is NaN.
    [[nodiscard]] bool within_limits() const {
        return residual_a <= residual_limit && residual_b <= residual_limit &&
               orthogonality_q <= orthogonality_limit && orthogonality_z <= orthogonality_limit;
    }
};

/// These measure in double precision. Of the options they use the thread count, pinning and the stop token.
template <class T>
FRANCIS_API PencilErrors pencil_errors(MatrixView<const T> a, MatrixView<const T> b,
                                       const GeneralisedSchur<T>& form, const Options& options = {});

/// A right vector's residual is ‖β a v − α b v‖₂ / (β ‖a‖_F + |α| ‖b‖_F), and a left one's likewise.
template <class T>
FRANCIS_API PairErrors pencil_errors(MatrixView<const T> a, MatrixView<const T> b,
                                     const GeneralisedEigenpairs<T>& pairs, const Options& options = {});

template <detail::MatrixOrExpression A, detail::MatrixOrExpression B, class T>
PencilErrors backward_errors(const A& a, const B& b, const GeneralisedSchur<T>& form,
                             const Options& options = {}) {
    return pencil_errors<T>(view(detail::evaluated(a)), view(detail::evaluated(b)), form, options);
}

template <detail::MatrixOrExpression A, detail::MatrixOrExpression B, class T>
PairErrors backward_errors(const A& a, const B& b, const GeneralisedEigenpairs<T>& pairs,
                           const Options& options = {}) {
    return pencil_errors<T>(view(detail::evaluated(a)), view(detail::evaluated(b)), pairs, options);
}

}  // namespace francis
