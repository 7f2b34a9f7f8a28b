// What the readers return, and how they fail.
#pragma once

#include <complex>
#include <variant>

#include "francis/error.hpp"
#include "francis/matrix.hpp"

namespace francis::io {

using AnyMatrix =
    std::variant<Matrix<float>, Matrix<double>, Matrix<std::complex<float>>, Matrix<std::complex<double>>>;

/// A read-only view of one of those.
using AnyView = std::variant<MatrixView<const float>, MatrixView<const double>,
                             MatrixView<const std::complex<float>>, MatrixView<const std::complex<double>>>;

template <class T>
constexpr bool is_complex = !std::is_same_v<T, Real<T>>;

template <class T>
bool is_finite(T value) {
    return std::isfinite(std::real(value)) && std::isfinite(std::imag(value));
}

/// A file could not be written. A file that cannot be read is `InvalidInput`.
class WriteError : public Error {
public:
    using Error::Error;
};

}  // namespace francis::io
