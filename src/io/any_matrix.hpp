// What the readers return, and how they fail.
#pragma once

#include <complex>
#include <variant>

#include "francis/error.hpp"
#include "francis/matrix.hpp"
#include "kernels/scalar.hpp"

namespace francis::io {

using AnyMatrix =
    std::variant<Matrix<float>, Matrix<double>, Matrix<std::complex<float>>, Matrix<std::complex<double>>>;

/// A read-only view of one of those.
using AnyView = std::variant<MatrixView<const float>, MatrixView<const double>,
                             MatrixView<const std::complex<float>>, MatrixView<const std::complex<double>>>;

/// A file could not be written. A file that cannot be read is `InvalidInput`.
class WriteError : public Error {
public:
    using Error::Error;
};

}  // namespace francis::io
