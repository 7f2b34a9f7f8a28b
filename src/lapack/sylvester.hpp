// ?TRSYL: op(a) x ± x op(b) = scale c, for Schur forms a and b.
#pragma once

#include "calls/engine_loan.hpp"
#include "calls/workshop.hpp"
#include "equations/least_pivot.hpp"
#include "equations/triangular_equation.hpp"
#include "kernels/dispatch.hpp"
#include "lapack/call.hpp"

namespace francis::lapack {

/// TRANA or TRANB, with its matrix.
template <class T>
struct Coefficient {
    const char* operation;
    ColumnView<T> entries;

    [[nodiscard]] bool is_adjoint() const {
        return is_letter(operation, 'C') || (!is_complex<T> && is_letter(operation, 'T'));
    }
    [[nodiscard]] bool has_good_letter() const { return is_adjoint() || is_letter(operation, 'N'); }

    /// Times `sign`, and with zeros where LAPACK reads nothing.
    void copy_form(ColumnView<T> t, Real<T> sign, bool mirrors) const {
        for (Index j = 0; j < t.cols; ++j) {
            for (Index i = 0; i < t.rows; ++i)
                t(i, j) = i <= j + (is_complex<T> ? 0 : 1) ? sign * entries(i, j) : T{0};
        }
        if (mirrors) mirror_to_adjoint(t);
    }
};

/// Room for a square matrix. To allocate a small one would take as long as the solve.
template <class T>
class SquareRoom {
public:
    explicit SquareRoom(Index n) : large_(n > small_order ? Dense<T>(n, n) : Dense<T>()), n_(n) {}

    ColumnView<T> columns() {
        return n_ > small_order ? ColumnView<T>(large_) : square(reinterpret_cast<T*>(small_.data()), n_, n_);
    }

private:
    static constexpr Index small_order = 12;

    /// By parts, since complex numbers would be set to zero.
    std::array<Real<T>, small_order * small_order * parts_of<T>> small_;
    Dense<T> large_;
    Index n_;
};

template <class T>
void reverse_rows(ColumnView<T> c) {
    for (Index j = 0; j < c.cols; ++j) std::reverse(c.column(j), c.column(j) + c.rows);
}

/// Returns the exponent e for which the solution is 2^e times what is left in c.
template <class T>
int solve_on_engine(const TriangularEquation<T>& equation, ColumnView<T> c) {
    const Index order = std::max(c.rows, c.cols);
    const EngineLoan<T> engine(order);
    if (order <= largest_tile)
        return solve_small_triangular_equation(kernels_for<T>(engine->instruction_set()), equation, c);
    int exponent = 0;
    engine->run(0, [&](Monitor& monitor) {
        WorkMeter meter(monitor, 0);
        in_workshop(*engine, order, meter, [&](const Workshop<T>& workshop) {
            exponent = solve_triangular_equation(workshop.algebra, workshop.tuning.tile, equation,
                                                 Symmetry::none, c);
        });
    });
    return exponent;
}

/// Multiplies x by as much of 2^`exponent` as leaves room for the caller's products, and returns SCALE.
template <class T>
Real<T> scale_for(ColumnView<T> x, int exponent) {
    if (exponent == 0) return 1;
    const int room = std::numeric_limits<Real<T>>::max_exponent - 2 -
                     int(std::bit_width(std::size_t(x.rows + x.cols))) - exponent_of(largest_in(x));
    const int applied = std::min(exponent, room);
    scale(x.view(), applied);
    return scaled(Real<T>{1}, applied - exponent);
}

/// The solver's form is t y + y sᴴ = c, and a mirror image turns a coefficient into its adjoint. Returns
/// whether a pivot was raised, which as in LAPACK is to a unit in the last place of the largest entry.
template <class T>
bool solve_trsyl(Coefficient<T> a, Coefficient<T> b, Real<T> sign, ColumnView<T> c, Real<T>* factor) {
    const FloatModes modes(FloatModes::standard);
    SquareRoom<T> for_t(c.rows);
    SquareRoom<T> for_s(c.cols);
    const ColumnView<T> t = for_t.columns();
    const ColumnView<T> s = for_s.columns();
    a.copy_form(t, 1, a.is_adjoint());
    b.copy_form(s, sign, !b.is_adjoint());
    Real<T> largest = std::max(require_finite<T>("a", t.view()), require_finite<T>("b", s.view()));
    require_finite<T>("c", c.view());
    const int unit = scaling_exponent(largest);
    for (const ColumnView<T> m : {t, s}) scale(m.view(), unit);
    largest = scaled(largest, unit);

    TriangularEquation<T> equation{TimeDomain::continuous, t, s};
    const bool is_perturbed = find_least_pivot(equation, largest).ratio <= epsilon_of<T>;
    if (is_perturbed) equation.least_pivot = std::max(equation.least_pivot, epsilon_of<T> * largest);
    const auto turn = [&] {
        if (a.is_adjoint()) reverse_rows(c);
        if (!b.is_adjoint()) reverse_columns(c.view());
    };
    const int lift = scaling_exponent(largest_in(c));
    scale(c.view(), lift);
    turn();
    const int exponent = solve_on_engine(equation, c);
    turn();
    *factor = scale_for(c, exponent + unit - lift);
    return is_perturbed;
}

template <class T, class Int>
void trsyl(Call<Int> call, Coefficient<T> a, Coefficient<T> b, Index sign, T* c, Index ldc, Real<T>* factor) {
    const Index m = a.entries.rows;
    const Index n = b.entries.rows;
    call.require(1, a.has_good_letter());
    call.require(2, b.has_good_letter());
    call.require(3, sign == 1 || sign == -1);
    call.require(4, m >= 0);
    call.require(5, n >= 0);
    call.require(7, a.entries.stride >= at_least_one(m));
    call.require(9, b.entries.stride >= at_least_one(n));
    call.require(11, ldc >= at_least_one(m));
    if (!call.accept()) return;
    *factor = 1;
    if (m == 0 || n == 0) return;
    const ColumnView<T> x{c, m, n, ldc};
    if (!call.run(1, [&] { return solve_trsyl(a, b, Real<T>(sign), x, factor) ? 1 : 0; })) spoil(x);
}

}  // namespace francis::lapack
