// How near its eigenvalues bring a triangular equation to being singular.
#pragma once

#include <span>
#include <vector>

#include "dense/norms.hpp"
#include "equations/tile_solver.hpp"
#include "schur_form/spectrum.hpp"

namespace francis {

struct LeastPivot {
    /// An eigenvalue of the left coefficient, and one of the right.
    std::complex<double> of_a;
    std::complex<double> of_b;
    /// Their sum, or 1 less their product, beside the size of the equation's terms.
    double ratio = 0;
};

template <class T>
LeastPivot find_least_pivot(const TriangularEquation<T>& equation, double size) {
    using Wide = std::complex<double>;
    std::vector<Complex<T>> values(std::size_t(equation.t.rows + equation.s.rows));
    const std::span<Complex<T>> of_t = std::span(values).first(std::size_t(equation.t.rows));
    const std::span<Complex<T>> of_s = std::span(values).subspan(of_t.size());
    read_eigenvalues<T>(equation.t.view(), of_t.data());
    read_eigenvalues<T>(equation.s.view(), of_s.data());
    LeastPivot found;
    double least = std::numeric_limits<double>::infinity();
    for (const Complex<T> mirrored : of_s) {
        const Wide mu = conjugate(mirrored);
        for (const Complex<T> value : of_t) {
            const Wide lambda = value;
            const double pivot =
                magnitude(equation.time == TimeDomain::discrete ? 1.0 - times(lambda, mu) : lambda + mu);
            if (pivot >= least) continue;
            least = pivot;
            found = {lambda, mu, fraction_of(pivot, size)};
        }
    }
    return found;
}

}  // namespace francis
