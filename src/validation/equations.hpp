// The checks on the operands of an equation or a function. Each throws `InvalidInput`.
#pragma once

#include "francis/results.hpp"
#include "validation/arguments.hpp"

namespace francis {

inline void validate_for_equation(const Options& options) {
    if (options.method == Method::paper)
        throw InvalidInput(
            "an equation or a function needs standard 2 x 2 blocks, which the paper's method does not give");
    if (has_selection(options)) throw InvalidInput("an equation or a function takes no selection");
}

/// A finite matrix of this shape. `reason` names what the shape follows from.
template <class T>
void require_operand(std::string_view name, MatrixView<const T> m, Index rows, Index cols,
                     std::string_view reason) {
    if (m.rows() != rows || m.cols() != cols || cols < 0) {
        throw InvalidInput(std::string(name) + " is " + shape(m.rows(), m.cols()) + "; it must be " +
                           shape(rows, std::max(cols, Index{0})) + ", to go with " + std::string(reason));
    }
    if (m.data() == nullptr && rows > 0 && cols > 0)
        throw InvalidInput(std::string(name) + " has a null pointer");
    require_finite(name, m);
}

/// Square and finite. Returns its order.
template <class T>
Index require_coefficient(std::string_view name, MatrixView<const T> m) {
    require_square(name, m);
    require_finite(name, m);
    return m.rows();
}

template <class T>
Index require_coefficient(std::string_view name, const Schur<T>& form) {
    try {
        require_decomposition<T>(form.t, form.q);
    } catch (const InvalidInput& error) {
        throw InvalidInput("in the Schur form of " + std::string(name) + ", " + error.what());
    }
    return form.t.rows();
}

/// To within the rounding errors of the products that such a matrix comes from. The limit is about SciPy's: a
/// hundred units in the last place of the 1-norm.
template <class T>
void require_hermitian(std::string_view name, MatrixView<const T> m) {
    const int unit = exponent_to_unit(largest_magnitude(m));
    const auto at = [&](Index i, Index j) { return scaled(Widened<T>(m(i, j)), unit); };
    double norm = 0;
    double asymmetry = 0;
    double widest = 0;
    std::pair<Index, Index> place;
    for (Index j = 0; j < m.cols(); ++j) {
        double sum = 0;
        double differences = 0;
        for (Index i = 0; i < m.rows(); ++i) {
            const double difference = magnitude(at(i, j) - conjugate(at(j, i)));
            if (difference > widest) place = {i, j};
            widest = std::max(widest, difference);
            sum += magnitude(at(i, j));
            differences += difference;
        }
        norm = std::max(norm, sum);
        asymmetry = std::max(asymmetry, differences);
    }
    if (asymmetry <= 100 * epsilon_of<T> * norm) return;
    throw InvalidInput(std::string(name) + " must be symmetric or Hermitian, but " +
                       entry_name(name, place.first, place.second) + " is not the conjugate of " +
                       entry_name(name, place.second, place.first));
}

}  // namespace francis
