#include "francis/check.hpp"

#include <numeric>

#include "dense/converted.hpp"
#include "drivers/on_a_team.hpp"
#include "drivers/reporting_memory.hpp"
#include "eigenvectors/residuals.hpp"

namespace francis {
namespace {

using kernels::Update;

template <class T>
using Wide = std::conditional_t<is_complex<T>, std::complex<double>, double>;

/// The view itself if it is in double precision, or else a copy that is.
template <class T>
auto widened(MatrixView<const T> m) {
    if constexpr (std::is_same_v<T, Wide<T>>) {
        return m;
    } else {
        return converted<Wide<T>>(m);
    }
}

template <class T, class Measure>
auto measure_on_a_team(Index n, const Options& options, const Measure& measure) {
    const auto result = reporting_memory([&] { return on_a_team<T>(n, options, measure); });
    if (options.stop.stop_requested()) throw Cancelled("the check was cancelled");
    return result;
}

struct SquareNorms {
    double a = 0;
    double residual = 0;
    double orthogonality = 0;

    SquareNorms operator+(const SquareNorms& other) const {
        return {a + other.a, residual + other.residual, orthogonality + other.orthogonality};
    }
};

template <class T>
class Measurement {
public:
    using View = MatrixView<const T>;

    Measurement(Context<T>& context, View a, View t, View q)
        : context_(context),
          a_(a),
          t_(t),
          q_(q),
          n_(a.rows()),
          // The scale goes on q, whose entries are at most 1, so it stops short of the ends of the range.
          exponent_(std::clamp(scaling_exponent(require_finite("a", a)), -900, 900)),
          products_(n_, band * context_.team.size()) {}

    SquareNorms run(const std::stop_token& stop) {
        std::vector<SquareNorms> parts(std::size_t(ceil_div(n_, band)));
        context_.team.for_parts({0, n_}, band, [&](Range columns, int member) {
            if (!stop.stop_requested())
                parts[std::size_t(columns.begin / band)] = measure_columns(columns, member);
        });
        return std::accumulate(parts.begin(), parts.end(), SquareNorms{});
    }

private:
    static constexpr Index band = Context<T>::band_rows;

    [[nodiscard]] SquareNorms measure_columns(Range columns, int member) const {
        const Index count = columns.size();
        const Panel<T> work = context_.band(member, n_, count);
        const Panel<T> t_qh = products_.shaped(n_, 0).columns({member * band, member * band + count});
        SquareNorms norms;

        copy(q_.transposed().block(0, columns.begin, n_, count), work);
        scale(work.view(), exponent_);
        context_.multiply(t_qh, Update::assign, t_, {work.view(), true}, member);
        copy(a_.block(0, columns.begin, n_, count), work);
        scale(work.view(), exponent_);
        norms.a = square_norm(work);
        context_.multiply(work, Update::subtract, q_, t_qh.view(), member);
        norms.residual = square_norm(work);

        // qᴴq is Hermitian, so the rows above the diagonal block count twice and those below not at all.
        context_.multiply(work.row_band({0, columns.end}), Update::assign,
                          adjoint(q_).block(0, 0, columns.end, n_), q_.block(0, columns.begin, n_, count),
                          member);
        for (Index j = 0; j < count; ++j) work(columns.begin + j, j) -= 1;
        norms.orthogonality =
            2 * square_norm(work.row_band({0, columns.begin})) + square_norm(work.row_band(columns));
        return norms;
    }

    Context<T>& context_;
    View a_, t_, q_;
    Index n_;
    int exponent_;
    PanelBuffer<T> products_;
};

}  // namespace

template <class T>
BackwardErrors backward_errors(MatrixView<const T> a, MatrixView<const T> t, MatrixView<const T> q,
                               const Options& options) {
    const Index n = a.rows();
    require_square("a", a);
    require_order("t", t, n);
    require_order("q", q, n);
    return measure_on_a_team<Wide<T>>(n, options, [&](Context<Wide<T>>& context) {
        const SquareNorms norms =
            Measurement<Wide<T>>(context, widened(a), widened(t), widened(q)).run(options.stop);
        const double relative = norms.residual == 0 ? 0 : std::sqrt(norms.residual) / std::sqrt(norms.a);
        return BackwardErrors{.residual = relative / epsilon_of<T>,
                              .orthogonality = std::sqrt(norms.orthogonality) / epsilon_of<T>,
                              .residual_limit = residual_limit(n),
                              .orthogonality_limit = 40 + 3 * double(n)};
    });
}

template <class T>
PairErrors backward_errors(MatrixView<const T> a, const Eigenpairs<T>& pairs, const Options& options) {
    const Index n = a.rows();
    require_square("a", a);
    return measure_on_a_team<Wide<T>>(n, options, [&](Context<Wide<T>>& context) {
        const double largest = require_finite("a", a);
        const std::vector<std::complex<double>> values(pairs.eigenvalues.begin(), pairs.eigenvalues.end());
        const auto worst = [&](Side side, MatrixView<const Complex<T>> vectors) {
            if (vectors.cols() == 0) return 0.0;
            if (vectors.rows() != n || vectors.cols() != std::ssize(values)) {
                throw InvalidInput("the vectors are " + shape(vectors.rows(), vectors.cols()) +
                                   "; they must be " + shape(n, std::ssize(values)));
            }
            ResidualMemory<Wide<T>> memory;
            Residuals<Wide<T>> residuals(context, widened(a), largest, side, n, memory);
            double result = 0;
            for (const double size : residuals.of_each(widened(vectors), values, epsilon_of<T>, options.stop))
                result = std::isnan(size) || size > result ? size : result;
            return result;
        };
        return PairErrors{worst(Side::right, pairs.right), worst(Side::left, pairs.left), residual_limit(n)};
    });
}

#define FRANCIS_INSTANTIATE(T)                                                                             \
    template BackwardErrors backward_errors(MatrixView<const T>, MatrixView<const T>, MatrixView<const T>, \
                                            const Options&);                                               \
    template PairErrors backward_errors(MatrixView<const T>, const Eigenpairs<T>&, const Options&);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
