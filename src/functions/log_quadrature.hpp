// log(1 + x) is the integral of x / (1 + s x) over s from 0 to 1. The Gauss-Legendre rule of degree m turns
// that into the diagonal Padé approximant, in partial fractions (Dieci, Morini and Papini, 1996; Higham,
// 2001).
#pragma once

#include <cmath>
#include <numbers>
#include <utility>
#include <vector>

namespace francis {

struct QuadraturePoint {
    double node;
    double weight;
};

/// On [0, 1], by Newton's method on the Legendre polynomial.
inline std::vector<QuadraturePoint> gauss_legendre(int degree) {
    std::vector<QuadraturePoint> points;
    for (int k = 0; k < degree; ++k) {
        double x = std::cos(std::numbers::pi * (k + 0.75) / (degree + 0.5));
        double slope = 0;
        // The guess has three digits, and the slope is wanted at the root itself.
        for (int step = 0; step < 5; ++step) {
            double value = 1;
            double before = 0;
            for (int j = 1; j <= degree; ++j)
                before = std::exchange(value, ((2 * j - 1) * x * value - (j - 1) * before) / j);
            slope = degree * (before - x * value) / ((1 - x) * (1 + x));
            x -= value / slope;
        }
        points.push_back({(1 + x) / 2, 1 / ((1 - x) * (1 + x) * slope * slope)});
    }
    return points;
}

constexpr int most_log_degree = 16;

/// The least degree from 3 whose error is under `epsilon` / 2 of a matrix of this size, or one over the most.
/// It is worst at the scalar −size (Kenney and Laub, 1989), and there under 2π ρ^(2m + 1).
inline int log_degree_for(double size, double epsilon) {
    if (!(size < 1)) return most_log_degree + 1;
    const double rho = size / std::pow(1 + std::sqrt(1 - size), 2);
    int degree = 3;
    double error = 2 * std::numbers::pi * std::pow(rho, 2 * degree + 1);
    for (; degree <= most_log_degree && error > size * epsilon / 2; ++degree) error *= rho * rho;
    return degree;
}

}  // namespace francis
