// The equations and the functions of a matrix. With `measures`, each also returns its residual and its
// condition.
#pragma once

#include <nanobind/stl/optional.h>

#include "base/entries.hpp"
#include "calls/function.hpp"
#include "calls/riccati.hpp"
#include "calls/sylvester.hpp"
#include "python/arrays.hpp"
#include "python/borrowed_array.hpp"
#include "python/on_engine.hpp"

namespace francis::python {

inline TimeDomain time_domain(bool is_discrete) {
    return is_discrete ? TimeDomain::discrete : TimeDomain::continuous;
}

template <class T>
std::optional<MatrixView<const T>> view_if_any(const std::optional<Input>& array) {
    return array ? std::optional(matrix_view<const T>(*array)) : std::nullopt;
}

/// `solve(call)` runs without the interpreter's lock.
template <class T, class Solve>
nb::object linear_solution(bool is_discrete, MatrixView<const T> c, bool measures, int threads,
                           const Solve& solve) {
    Solution<T> found;
    on_engine<T>(std::max(c.rows(), c.cols()), threads, [&](Engine<T>& engine) {
        found = solve(SylvesterCall<T>(engine, time_domain(is_discrete), {measures, measures}));
    });
    return nb::make_tuple(to_array(std::move(found.x)), found.residual, found.condition);
}

inline nb::object solve_linear(bool is_discrete, const Input& a_array, const std::optional<Input>& b_array,
                               const Input& c_array, bool measures, int threads) {
    return with_scalar_type(a_array, [&]<class T>(T) {
        const MatrixView<const T> a = matrix_view<const T>(a_array);
        const auto b = view_if_any<T>(b_array);
        const MatrixView<const T> c = matrix_view<const T>(c_array);
        return linear_solution(is_discrete, c, measures, threads,
                               [&](SylvesterCall<T> call) { return call.run(a, b, c); });
    });
}

inline nb::object solve_factored(bool is_discrete, const Input& t, const Input& u,
                                 const std::optional<Input>& s, const std::optional<Input>& v,
                                 const Input& c_array, bool measures, int threads) {
    return with_scalar_type(t, [&]<class T>(T) {
        const auto form_of = [](const Input& triangle, const Input& vectors) {
            return Schur<T>{
                Matrix<T>(matrix_view<const T>(triangle)), Matrix<T>(matrix_view<const T>(vectors)), {}, {}};
        };
        const Schur<T> a = form_of(t, u);
        const Schur<T> b = s ? form_of(*s, v.value()) : Schur<T>{};
        const MatrixView<const T> c = matrix_view<const T>(c_array);
        return linear_solution(is_discrete, c, measures, threads,
                               [&](SylvesterCall<T> call) { return call.run(a, s ? &b : nullptr, c); });
    });
}

inline nb::object solve_riccati_on_arrays(bool is_discrete, const Input& a, const Input& b, const Input& q,
                                          const Input& r, const std::optional<Input>& e,
                                          const std::optional<Input>& s, bool balance, bool measures,
                                          int threads) {
    return with_scalar_type(a, [&]<class T>(T) {
        const MatrixView<const T> absent;
        const RiccatiOperands<T> operands{matrix_view<const T>(a),
                                          matrix_view<const T>(b),
                                          matrix_view<const T>(q),
                                          matrix_view<const T>(r),
                                          view_if_any<T>(e).value_or(absent),
                                          view_if_any<T>(s).value_or(absent)};
        RiccatiSolution<T> found;
        const auto work = [&](Engine<T>& engine) {
            found = run_riccati(engine, time_domain(is_discrete), operands, {measures, measures});
        };
        on_engine<T>(2 * operands.a.rows() + operands.b.cols(), threads, work, balance);
        return nb::make_tuple(to_array(std::move(found.x)), to_array(std::move(found.gain)),
                              to_array(std::move(found.poles)), found.residual, found.condition);
    });
}

inline nb::object matrix_function(bool is_logarithm, const Input& a_array, bool measures, int threads) {
    return with_scalar_type(a_array, [&]<class T>(T) {
        const MatrixView<const T> a = matrix_view<const T>(a_array);
        EitherValue<T> found;
        on_engine<T>(a.rows(), threads, [&](Engine<T>& engine) {
            found =
                run_function(engine, is_logarithm ? MatrixFunction::logarithm : MatrixFunction::square_root,
                             a, ComplexValue::allowed, measures);
        });
        return std::visit(
            [](auto& value) -> nb::object {
                return nb::make_tuple(to_array(std::move(value.x)), value.residual);
            },
            found);
    });
}

/// Upper or lower, for a matrix or all of a stack. False for what cannot be read as it is.
inline bool is_triangular(nb::handle array) {
    const BorrowedArray borrowed(array, PyBUF_RECORDS_RO);
    const auto all_are = [](const auto& stack) {
        for (Index k = 0; k < stack.count(); ++k) {
            if (!has_lower_band(stack[k], 0) && !has_lower_band(stack[k].transposed(), 0)) return false;
        }
        return true;
    };
    if (const auto a = borrowed.as_squares<double>("d")) return all_are(*a);
    if (const auto a = borrowed.as_squares<std::complex<double>>("Zd")) return all_are(*a);
    if (const auto a = borrowed.as_squares<float>("f")) return all_are(*a);
    if (const auto a = borrowed.as_squares<std::complex<float>>("Zf")) return all_are(*a);
    if (const auto a = borrowed.as_squares<long>("l")) return all_are(*a);
    if (const auto a = borrowed.as_squares<int>("i")) return all_are(*a);
    return false;
}

inline void define_equations(nb::module_& module) {
    const nb::arg any;
    const auto optional = nb::arg().none();
    module.def("solve_linear", solve_linear, any, any, optional, any, any, any);
    module.def("solve_factored", solve_factored, any, any, any, optional, optional, any, any, any);
    module.def("solve_riccati", solve_riccati_on_arrays, any, any, any, any, any, optional, optional, any,
               any, any);
    module.def("matrix_function", matrix_function);
    module.def("is_triangular", is_triangular, optional);
}

}  // namespace francis::python
