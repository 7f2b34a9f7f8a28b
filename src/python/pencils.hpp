// The calls on a pair, which fill arrays that the package has made.
#pragma once

#include "calls/pencil_eig.hpp"
#include "calls/pencil_reorder.hpp"
#include "calls/qz.hpp"
#include "python/one_matrix.hpp"

namespace francis::python {

/// The two rows of an array: alpha and beta.
template <class T>
class HomogeneousOutput {
public:
    HomogeneousOutput(const Output& array, Index n) : rows_(matrix_view<Complex<T>>(array)) {
        if (rows_.rows() != 2 || rows_.cols() != n)
            throw nb::type_error("the eigenvalues need an array of two rows");
    }

    void assign(std::span<const GeneralisedEigenvalue<T>> eigenvalues) const {
        for (Index k = 0; k < std::ssize(eigenvalues); ++k) {
            rows_(0, k) = eigenvalues[std::size_t(k)].alpha;
            rows_(1, k) = eigenvalues[std::size_t(k)].beta;
        }
    }

private:
    MatrixView<Complex<T>> rows_;
};

/// Returns whether the pair is singular. With a mask it reorders a form, and otherwise it finds one.
inline nb::object generalised_form_in_place(
    const Output& s, const Output& t, const Output& q, const Output& z, const Output& values,
    const std::optional<nb::ndarray<const bool, nb::ndim<1>, nb::c_contig>>& mask, int threads) {
    return with_scalar_type(s, [&]<class T>(T) {
        const std::array factors{matrix_view<T>(s), matrix_view<T>(t), matrix_view<T>(q), matrix_view<T>(z)};
        const HomogeneousOutput<T> eigenvalues(values, factors[0].rows());
        bool is_singular = false;
        on_engine<T>(factors[0].rows(), threads, [&](Engine<T>& engine) {
            if (mask) {
                PencilReorderCall<T>(engine).run(
                    factors, Selection(Selection::Mask(mask->data(), mask->data() + mask->size())));
            } else {
                QzCall<T>(engine).in_place(factors);
            }
            eigenvalues.assign(PencilDecomposition<T>(engine).eigenvalues());
            is_singular = engine.stats().singular;
        });
        return nb::cast(is_singular);
    });
}

/// The page faults of a large copy would keep Ctrl-C waiting. NumPy's array is stored by rows, so a band of
/// them takes only a few.
template <class T>
void copy_until_stopped(Engine<T>& engine, MatrixView<const Complex<T>> source,
                        MatrixView<Complex<T>> destination) {
    const Index n = source.rows();
    engine.run(n, [&](const Monitor& monitor) {
        constexpr Index band = 16;
        for (Index i = 0; i < n; i += band) {
            monitor.throw_if_stopped();
            const Index rows = std::min(band, n - i);
            copy_entries(source.block(i, 0, rows, n), destination.block(i, 0, rows, n));
        }
    });
}

/// Returns whether the pair is singular.
inline nb::object pencil_eig_into_arrays(const Input& a_array, const Input& b_array, const Output& values,
                                         const std::optional<Output>& right,
                                         const std::optional<Output>& left, int threads) {
    return with_scalar_type(a_array, [&]<class T>(T) {
        const MatrixView<const T> a = matrix_view<const T>(a_array);
        const MatrixView<const T> b = matrix_view<const T>(b_array);
        const HomogeneousOutput<T> eigenvalues(values, a.rows());
        const MatrixView<Complex<T>> right_view = square_output<Complex<T>>(right, a.rows());
        const MatrixView<Complex<T>> left_view = square_output<Complex<T>>(left, a.rows());
        bool is_singular = false;
        on_engine<T>(a.rows(), threads, [&](Engine<T>& engine) {
            engine.want_vectors(left.has_value(), right.has_value());
            const GeneralisedEigenpairs<T> pairs = PencilEigCall<T>(engine).pairs(a, b);
            if (right) copy_until_stopped<T>(engine, pairs.right, right_view);
            if (left) copy_until_stopped<T>(engine, pairs.left, left_view);
            eigenvalues.assign(pairs.eigenvalues);
            is_singular = pairs.stats.singular;
        });
        return nb::cast(is_singular);
    });
}

inline void define_pencils(nb::module_& module) {
    module.def("generalised_form_in_place", generalised_form_in_place, nb::arg(), nb::arg(), nb::arg(),
               nb::arg(), nb::arg(), nb::arg().none(), nb::arg());
    module.def("pencil_eig_into", pencil_eig_into_arrays, nb::arg(), nb::arg(), nb::arg(), nb::arg().none(),
               nb::arg().none(), nb::arg());
}

}  // namespace francis::python
