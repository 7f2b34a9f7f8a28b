#include "calls/function.hpp"

#include "equations/words.hpp"
#include "storage/converted.hpp"

namespace francis {
namespace {

template <class T>
FunctionValue<T> value_of(const Workshop<T>& workshop, FunctionArgument<T> argument, bool measures_residual) {
    const FunctionResult<T> found =
        evaluate_function(workshop.algebra, workshop.tuning.tile, std::move(argument), measures_residual);
    return {handed_over(workshop.algebra, found.x), found.residual, {}};
}

/// The real Schur form serves, so only the rest is done in complex arithmetic, on an engine of that type.
template <class T>
FunctionValue<Complex<T>> complex_value_of(const Engine<T>& engine, WorkMeter& meter,
                                           FunctionArgument<T> argument, bool measures_residual) {
    Engine<Complex<T>> complex_engine(engine.options(), engine.overrides());
    FunctionValue<Complex<T>> value;
    in_workshop(complex_engine, argument.a.rows, meter, [&](const Workshop<Complex<T>>& workshop) {
        value = value_of(workshop, as_complex<T>(workshop.algebra, std::move(argument)), measures_residual);
    });
    return value;
}

[[noreturn]] void refuse_complex_value(MatrixFunction function, double eigenvalue) {
    throw NoSolution("a has the negative eigenvalue " + in_words(eigenvalue) + ", so its principal " +
                     (function == MatrixFunction::square_root ? "square root" : "logarithm") +
                     " is not real; ask for a complex one");
}

template <class T>
EitherValue<T> run_as_asked(Engine<T>& engine, MatrixFunction function, MatrixView<const T> a,
                            ComplexValue complex_value) {
    if (engine.options().condition)
        throw InvalidInput("there is no estimate of the condition of a root or a logarithm");
    return reporting_memory(
        [&] { return run_function(engine, function, a, complex_value, engine.options().residual); });
}

template <class T>
FunctionValue<Complex<T>> in_complex_type(EitherValue<T> value) {
    if (value.index() == 1) return std::get<1>(std::move(value));
    FunctionValue<T>& own = std::get<0>(value);
    if constexpr (is_complex<T>) {
        return std::move(own);
    } else {
        return {converted<Complex<T>>(own.x), own.residual, own.stats};
    }
}

}  // namespace

template <class T>
EitherValue<T> run_function(Engine<T>& engine, MatrixFunction function, MatrixView<const T> a,
                            ComplexValue complex_value, bool measures_residual) {
    EitherValue<T> result(std::in_place_index<0>, FunctionValue<T>{{}, if_wanted(measures_residual, 0), {}});
    const Index n = a.rows();
    engine.run(n, [&](Monitor& monitor) {
        validate_for_equation(engine.options());
        require_coefficient("a", a);
        WorkMeter meter(monitor,
                        schur_work(n) + (function == MatrixFunction::square_root ? 2 : 5) * product_work(n));
        std::optional<FunctionArgument<T>> left_for_complex;
        in_workshop(engine, n, meter, [&](const Workshop<T>& workshop) {
            if (n == 0) return;
            FunctionArgument<T> argument = prepare_function(workshop, function, workshop.algebra.copy_of(a));
            engine.stats().singular = argument.zeros > 0;
            const std::optional<double> negative =
                is_complex<T> ? std::nullopt : argument.negative_eigenvalue();
            if (negative && complex_value == ComplexValue::refused) refuse_complex_value(function, *negative);
            if (negative) {
                left_for_complex = std::move(argument);
            } else {
                std::get<0>(result) = value_of(workshop, std::move(argument), measures_residual);
            }
        });
        if constexpr (!is_complex<T>) {
            if (left_for_complex)
                result = complex_value_of(engine, meter, std::move(*left_for_complex), measures_residual);
        }
    });
    std::visit([&](auto& value) { value.stats = engine.stats(); }, result);
    return result;
}

template <class T>
FunctionValue<T> EquationSolver<T>::sqrtm(Input a) {
    return std::get<0>(
        run_as_asked<T>(*implementation_, MatrixFunction::square_root, a, ComplexValue::refused));
}

template <class T>
FunctionValue<T> EquationSolver<T>::logm(Input a) {
    return std::get<0>(
        run_as_asked<T>(*implementation_, MatrixFunction::logarithm, a, ComplexValue::refused));
}

template <class T>
FunctionValue<Eigenvalue<T>> EquationSolver<T>::complex_sqrtm(Input a) {
    return in_complex_type<T>(
        run_as_asked<T>(*implementation_, MatrixFunction::square_root, a, ComplexValue::allowed));
}

template <class T>
FunctionValue<Eigenvalue<T>> EquationSolver<T>::complex_logm(Input a) {
    return in_complex_type<T>(
        run_as_asked<T>(*implementation_, MatrixFunction::logarithm, a, ComplexValue::allowed));
}

#define FRANCIS_INSTANTIATE(T)                                                                          \
    template EitherValue<T> run_function(Engine<T>&, MatrixFunction, MatrixView<const T>, ComplexValue, \
                                         bool);                                                         \
    template FRANCIS_API FunctionValue<T> EquationSolver<T>::sqrtm(Input);                              \
    template FRANCIS_API FunctionValue<T> EquationSolver<T>::logm(Input);                               \
    template FRANCIS_API FunctionValue<Eigenvalue<T>> EquationSolver<T>::complex_sqrtm(Input);          \
    template FRANCIS_API FunctionValue<Eigenvalue<T>> EquationSolver<T>::complex_logm(Input);
FRANCIS_FOR_EACH_SCALAR(FRANCIS_INSTANTIATE)
#undef FRANCIS_INSTANTIATE

}  // namespace francis
