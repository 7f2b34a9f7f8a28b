#include "qz/singularity.hpp"

#include <numbers>

#include "dense/stoppable_passes.hpp"
#include "schur_form/shifted_pencil.hpp"

namespace francis {
namespace {

/// A matrix of the pair, balanced, and scaled to a norm of √n, so that its typical singular value is 1.
template <class T>
class Normalised {
public:
    Normalised(ColumnView<T> m, Units units) : m_(m), units_(units) {
        const double norm = units.are_mixed() ? units.size : std::sqrt(square_norm(m));
        factor_ = norm == 0 ? 0 : std::sqrt(double(m.rows)) / norm;
        units_.size = 1;
    }

    Widened<T> operator()(Index i, Index j) const {
        return Widened<T>(m_(i, j)) * (units_.are_mixed() ? factor_ / units_.of(i, j) : factor_);
    }

private:
    ColumnView<T> m_;
    Units units_;
    double factor_;
};

}  // namespace

template <class T>
SingularityTest<T>::SingularityTest(Context<T>& context, const QzTuning& tuning, Index n)
    : context_(context), factors_(context, n, std::min(tuning.qr_panel, n)), vector_(n) {}

template <class T>
bool SingularityTest<T>::is_singular(ColumnView<T> a, ColumnView<T> b, PencilUnits& units,
                                     ColumnView<T> spare, const Monitor& monitor) {
    constexpr double rounding_errors = 8;
    constexpr double far = 0x1p12 / std::numbers::phi;
    const Index n = a.rows;
    const Normalised<T> even_a(a, units.of_a());
    const Normalised<T> even_b(b, units.of_b());
    // Long Jordan chains at 0 and at infinity leave only a narrow ring in which a - λ b is well conditioned.
    // -1 is in it, but is too often an eigenvalue.
    const double middling = -1 - 1 / (std::numbers::phi * double(n));
    for (const double lambda : {middling, 1 / far, far}) {
        const double beta = 1 / (1 + std::abs(lambda));
        for_parts_until_stopped(context_, {0, n}, monitor, [&](Range part, int /*member*/) {
            for (Index j = part.begin; j < part.end; ++j) {
                for (Index i = 0; i < n; ++i) spare(i, j) = T(beta * (even_a(i, j) - lambda * even_b(i, j)));
            }
        });
        if (least_singular_value(spare, monitor) > rounding_errors * epsilon_of<T> * std::sqrt(double(n)))
            return false;
    }
    return true;
}

/// By a step of inverse iteration with the triangular factor, which overwrites m.
template <class T>
double SingularityTest<T>::least_singular_value(ColumnView<T> m, const Monitor& monitor) {
    factors_.factor_in_panels(m, monitor);
    factors_.leave_triangle();
    for (Index i = 0; i < m.rows; ++i)
        vector_[i] = Complex<T>(std::polar(1.0, double(i * i) * std::numbers::phi));
    const ShiftedPencil<T> triangle(m, m, 0, 1);
    triangle.solve_adjoint(vector_.data());
    monitor.throw_if_stopped();
    return std::exp2(-triangle.solve(vector_.data()));
}

FRANCIS_INSTANTIATE_CLASS(SingularityTest);

}  // namespace francis
