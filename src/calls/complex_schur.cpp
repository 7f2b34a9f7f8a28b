// The complex Schur decomposition that belongs to a real one.
#include "base/entries.hpp"
#include "francis/schur.hpp"
#include "platform/float_modes.hpp"
#include "schur_form/complex_form.hpp"
#include "schur_form/spectrum.hpp"
#include "storage/converted.hpp"
#include "validation/arguments.hpp"
#include "validation/overflow.hpp"

namespace francis {

template <class T>
Schur<std::complex<T>> complex_schur(MatrixView<const T> t, MatrixView<const T> q) {
    const FloatModes modes(FloatModes::standard);
    const T largest = require_decomposition(t, q);
    const Index n = t.rows();
    Schur<Complex<T>> result{
        converted<Complex<T>>(t), converted<Complex<T>>(q), std::vector<Complex<T>>(std::size_t(n)), {}};
    read_eigenvalues(t, result.eigenvalues.data());
    triangularise_pairs<T>(result.t, result.q, result.eigenvalues.data());
    require_no_overflow<Complex<T>>(result.t, largest);
    return result;
}

template FRANCIS_API Schur<std::complex<float>> complex_schur(MatrixView<const float>,
                                                              MatrixView<const float>);
template FRANCIS_API Schur<std::complex<double>> complex_schur(MatrixView<const double>,
                                                               MatrixView<const double>);

}  // namespace francis
