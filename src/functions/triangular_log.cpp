#include "functions/triangular_log.hpp"

#include "base/entries.hpp"
#include "dense/norms.hpp"
#include "dense/probe.hpp"
#include "dense/triangular.hpp"
#include "functions/log_quadrature.hpp"
#include "functions/triangular_root.hpp"
#include "schur_form/spectrum.hpp"

namespace francis {
namespace {

std::complex<double> log_of_one_plus(std::complex<double> z) {
    const double x = z.real();
    return {std::log1p(x * (2 + x) + z.imag() * z.imag()) / 2, std::atan2(z.imag(), 1 + x)};
}

std::complex<double> exp_less_one(std::complex<double> z) {
    const double half_sine = std::sin(z.imag() / 2);
    return {std::expm1(z.real()) * std::cos(z.imag()) - 2 * half_sine * half_sine,
            std::exp(z.real()) * std::sin(z.imag())};
}

/// Near 1 a root has lost the digits that its logarithm needs. So each diagonal block is made anew from its
/// eigenvalue, both for the approximant and in the result.
template <class T>
class DiagonalLogs {
public:
    explicit DiagonalLogs(const LogArgument<T>& argument) {
        const ColumnView<T> t = argument.t;
        const std::vector<Complex<T>> values = eigenvalues_in<T>(t.view());
        for (Index i = 0; i < t.rows; i = blocks_.back().rows.end) {
            Block& block =
                blocks_.emplace_back(Block{block_starting_at(t, t.rows, i), values[std::size_t(i)]});
            if (block.rows.size() == 1) continue;
            block.upper = std::real(t(i, i + 1)) / block.value.imag();
            block.lower = std::real(t(i + 1, i)) / block.value.imag();
        }
        is_near_one_ = argument.offset != 0;
    }

    /// The even power of two that puts the moduli on both sides of 1, which saves roots.
    [[nodiscard]] int centring_exponent() const {
        const auto bits = [](const Block& block) { return std::log2(std::abs(block.value)); };
        const auto [least, largest] = std::ranges::minmax(blocks_, {}, bits);
        return is_near_one_ ? 0 : -2 * int(std::lround((bits(least) + bits(largest)) / 4));
    }

    /// The spectral radius of f(log(2^`exponent` t)).
    template <class Function>
    [[nodiscard]] double radius(int exponent, const Function& f) const {
        double largest = 0;
        for (const Block& block : blocks_)
            largest = std::max(largest, std::abs(f(log_of(block.value, exponent))));
        return largest;
    }

    /// Gives m the diagonal blocks of that matrix.
    template <class Function>
    void write(ColumnView<T> m, int exponent, const Function& f) const {
        for (const Block& block : blocks_) {
            const std::complex<double> value = f(log_of(block.value, exponent));
            const Index i = block.rows.begin;
            m(i, i) = Real<T>(value.real());
            if constexpr (is_complex<T>) m(i, i).imag(Real<T>(value.imag()));
            if (block.rows.size() == 1) continue;
            m(i + 1, i + 1) = m(i, i);
            m(i, i + 1) = Real<T>(value.imag() * block.upper);
            m(i + 1, i) = Real<T>(value.imag() * block.lower);
        }
    }

private:
    struct Block {
        Range rows;
        std::complex<double> value;
        /// The entries off a pair's diagonal, over the imaginary part of its eigenvalue.
        double upper = 0;
        double lower = 0;
    };

    [[nodiscard]] std::complex<double> log_of(std::complex<double> value, int exponent) const {
        if (is_near_one_) return log_of_one_plus(value);
        const std::complex<double> moved = scaled(value, exponent);
        // libc++ takes the logarithm of the rounded modulus, which near 1 has lost the digits.
        if (magnitude(moved - 1.0) < 0.5) return log_of_one_plus(moved - 1.0);
        if (std::isnormal(magnitude(moved))) return std::log(moved);
        return std::log(value) + exponent * std::numbers::ln2;
    }

    std::vector<Block> blocks_;
    bool is_near_one_ = false;
};

/// ‖x^power‖₂^(1/power), by two steps of the power method. `vectors` has two columns.
template <class T>
double root_of_power_norm(const kernels::Table<T>& kernels, ColumnView<T> x, int power,
                          ColumnView<T> vectors) {
    const ColumnView<T> v = vectors.columns({0, 1});
    const ColumnView<T> image = vectors.columns({1, 2});
    double size = 1;
    for (int product = 0; product < 2 * power; ++product) {
        fill_entries(image.view(), T{0});
        (product < power ? kernels.add_product : kernels.adjoint_product)(x, v.data, image.data);
        const double norm = frobenius_norm(image);
        if (norm == 0 || !std::isfinite(norm)) return norm;
        if (product >= power) size *= std::pow(norm / frobenius_norm(v), 1.0 / power);
        copy(image.view(), v);
        scale(v.view(), exponent_to_unit(norm));
    }
    return size;
}

/// The larger of ‖x³‖^⅓ and ‖x⁴‖^¼. It bounds the approximant's error as ‖x‖ does, and for a matrix that is
/// far from normal it is far less.
template <class T>
double size_of_powers(const Algebra<T>& algebra, ColumnView<T> x) {
    std::array<double, 2> sizes{};
    const Dense<T> vectors = Probe().matrix<T>(x.rows, 4);
    algebra.context.team.for_each(2, [&](Index k, int /*member*/) {
        sizes[std::size_t(k)] =
            root_of_power_norm(algebra.context.kernels, x, 3 + int(k), vectors.columns({2 * k, 2 * k + 2}));
    });
    return std::max(sizes[0], sizes[1]);
}

/// Another root would halve the size, for the work of about three degrees.
template <class T>
bool is_small_enough(double size) {
    const int degree = log_degree_for(size, epsilon_of<T>);
    return degree <= most_log_degree && degree <= log_degree_for(size / 2, epsilon_of<T>) + 3;
}

/// The sum of weight (I + node x)⁻¹ x, a panel of columns at a time. Those are zero below the diagonal.
template <class T>
Dense<T> approximate_log(const Algebra<T>& algebra, ColumnView<T> x, int degree) {
    Context<T>& context = algebra.context;
    Dense<T> sum = algebra.zeros(x.rows, x.cols);
    const Index width = context.tuning.solve_columns;
    const Index panels = ceil_div(x.cols, width);
    const Dense<T> terms(x.rows, std::min(width, x.cols) * context.team.size());
    const Index own = terms.cols / context.team.size();
    for (const QuadraturePoint point : gauss_legendre(degree)) {
        const auto shift = Real<T>(1 / point.node);
        const auto factor = Real<T>(point.weight * shift);
        context.team.for_each(panels, [&](Index k, int member) {
            if (algebra.meter.monitor().stop_requested()) return;
            // Long and short panels alternate, so that every share of them has about as much work.
            const Index panel = k % 2 == 0 ? panels - 1 - k / 2 : k / 2;
            const Range cols{panel * width, std::min((panel + 1) * width, x.cols)};
            const Range rows{0, block_starting_at(x, x.rows, cols.end - 1).end};
            const ColumnView<T> term = terms.block(rows, {member * own, member * own + cols.size()});
            copy(x.block(rows, cols).view(), term);
            solve_upper<T>(context, {x.block(rows, rows), !is_complex<T>, shift}, term, member);
            for (Index j = 0; j < term.cols; ++j) {
                for (Index i = 0; i < term.rows; ++i) sum(i, cols.begin + j) += factor * term(i, j);
            }
        });
        algebra.meter.add(product_work(x.rows) / 6);
    }
    return sum;
}

}  // namespace

/// log t = 2^s log(I + x), where x = t^(1/2^s) − I is small.
template <class T>
std::optional<Dense<T>> triangular_log(const Algebra<T>& algebra, Index tile, const LogArgument<T>& argument,
                                       const RootInspector<T>& inspect) {
    const ColumnView<T> t = argument.t;
    const DiagonalLogs<T> diagonal(argument);
    const int centring = diagonal.centring_exponent();
    algebra.scale_by_power(t, centring);
    int roots = 0;
    const auto less_one = [&](std::complex<double> log) { return exp_less_one(scaled(log, -roots)); };
    const auto itself = [&](std::complex<double> log) { return std::exp(scaled(log, -roots)); };
    double size = 0;
    for (;; ++roots) {
        size = diagonal.radius(centring, less_one);
        if (is_small_enough<T>(size)) {
            diagonal.write(t, centring, less_one);
            size = std::max(size, size_of_powers(algebra, t));
            if (is_small_enough<T>(size)) break;
            diagonal.write(t, centring, itself);
        } else if (roots == 0) {
            add_to_diagonal(t, argument.offset);
        }
        if (!has_finite_entries(t) || !take_triangular_root(algebra, tile, t)) return std::nullopt;
        if (roots == 0) inspect(t, centring / 2);
    }
    Dense<T> log = approximate_log(algebra, t, log_degree_for(size, epsilon_of<T>));
    algebra.scale_by_power(log, roots);
    diagonal.write(log, -argument.exponent, std::identity());
    return log;
}

#define FRANCIS_INSTANTIATE(T)                                                                       \
    template std::optional<Dense<T>> triangular_log(const Algebra<T>&, Index, const LogArgument<T>&, \
                                                    const RootInspector<T>&);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
