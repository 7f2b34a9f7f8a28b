#include "francis/check.hpp"

#include <numeric>
#include <vector>

#include "dense/householder.hpp"
#include "dense/panel_ops.hpp"
#include "drivers/validate.hpp"
#include "francis/matrix.hpp"
#include "runtime/dispatch.hpp"
#include "runtime/thread_count.hpp"

namespace francis {
namespace {

using kernels::Update;
using View = MatrixView<const double>;

struct SquaredNorms {
    double a = 0;
    double residual = 0;
    double orthogonality = 0;

    SquaredNorms operator+(const SquaredNorms& other) const {
        return {a + other.a, residual + other.residual, orthogonality + other.orthogonality};
    }
};

double squared_norm(Panel<double> a) {
    double sum = 0;
    for (Index j = 0; j < a.cols; ++j) sum += sum_of_squares(a.column(j), a.rows);
    return sum;
}

class Measurement {
public:
    Measurement(View a, View t, View q, const Options& options)
        : a_(a),
          t_(t),
          q_(q),
          n_(a.rows()),
          // The scale goes on q, whose entries are at most 1, so it has to stop short of the ends of the
          // range.
          exponent_(std::clamp(scaling_exponent(require_finite("a", a)), -900, 900)),
          context_(kernels_for<double>(chosen_instruction_set()), Tuning{},
                   n_ < Tuning{}.threaded_order ? 1 : usable_threads(requested_threads(options.threads)), n_),
          products_(n_, band * context_.team.size()) {}

    SquaredNorms run(const Options& options) {
        std::vector<SquaredNorms> parts(std::size_t(ceil_div(n_, band)));
        const Team::Session session(context_.team, wants_pinning(options.pinning));
        context_.team.for_each(std::ssize(parts), [&](Index k, int member) {
            if (options.stop.stop_requested()) return;
            parts[std::size_t(k)] = measure_columns({k * band, std::min(n_, (k + 1) * band)}, member);
        });
        if (options.stop.stop_requested()) throw Cancelled("the check was cancelled");
        return std::accumulate(parts.begin(), parts.end(), SquaredNorms{});
    }

private:
    static constexpr Index band = Context<double>::band_rows;

    [[nodiscard]] SquaredNorms measure_columns(Range columns, int member) const {
        const Index count = columns.size();
        const Panel<double> work = context_.band(member, n_, count);
        const Panel<double> t_qt = products_.shaped(n_, 0).columns({member * band, member * band + count});
        SquaredNorms norms;

        copy(q_.transposed().block(0, columns.begin, n_, count), work);
        scale(work.view(), exponent_);
        context_.multiply(t_qt, Update::assign, t_, work.view(), member);
        copy(a_.block(0, columns.begin, n_, count), work);
        scale(work.view(), exponent_);
        norms.a = squared_norm(work);
        context_.multiply(work, Update::subtract, q_, t_qt.view(), member);
        norms.residual = squared_norm(work);

        // qᵀq is symmetric, so the rows above the diagonal block count twice and those below not at all.
        context_.multiply(work.row_band({0, columns.end}), Update::assign,
                          q_.transposed().block(0, 0, columns.end, n_), q_.block(0, columns.begin, n_, count),
                          member);
        for (Index j = 0; j < count; ++j) work(columns.begin + j, j) -= 1;
        norms.orthogonality =
            2 * squared_norm(work.row_band({0, columns.begin})) + squared_norm(work.row_band(columns));
        return norms;
    }

    View a_, t_, q_;
    Index n_;
    int exponent_;
    Context<double> context_;
    PanelBuffer<double> products_;
};

View widened(View m) {
    return m;
}

Matrix<double> widened(MatrixView<const float> m) {
    Matrix<double> wide(m.rows(), m.cols());
    for (Index j = 0; j < m.cols(); ++j) {
        for (Index i = 0; i < m.rows(); ++i) wide(i, j) = m(i, j);
    }
    return wide;
}

}  // namespace

template <class T>
BackwardErrors backward_errors(MatrixView<const T> a, MatrixView<const T> t, MatrixView<const T> q,
                               const Options& options) {
    const FloatModes modes(FloatModes::standard);
    validate(options);
    require_square("a", a);
    require_order("t", t, a.rows());
    require_order("q", q, a.rows());
    const SquaredNorms norms = Measurement(widened(a), widened(t), widened(q), options).run(options);
    const double epsilon = std::numeric_limits<T>::epsilon();
    const auto n = double(a.rows());
    return {.residual = norms.residual == 0 ? 0 : std::sqrt(norms.residual) / std::sqrt(norms.a) / epsilon,
            .orthogonality = std::sqrt(norms.orthogonality) / epsilon,
            .residual_limit = 40 + 6 * std::sqrt(n),
            .orthogonality_limit = 40 + 3 * n};
}

template BackwardErrors backward_errors(MatrixView<const float>, MatrixView<const float>,
                                        MatrixView<const float>, const Options&);
template BackwardErrors backward_errors(View, View, View, const Options&);

}  // namespace francis
