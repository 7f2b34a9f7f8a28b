#include "calls/function.hpp"

#include "equations/words.hpp"
#include "functions/function_residual.hpp"
#include "functions/matrix_function.hpp"
#include "functions/negative_split.hpp"
#include "storage/converted.hpp"

namespace francis {
namespace {

/// Calls `work(workshop)` in the complex type, beside an engine for a real one.
template <class T, class Work>
void in_complex_workshop(const Engine<T>& engine, Index n, WorkMeter& meter, const Work& work) {
    Engine<Complex<T>> complex_engine(engine.options(), engine.overrides());
    in_workshop(complex_engine, n, meter, work);
}

template <class T>
Matrix<T> value_of(const Workshop<T>& workshop, const FunctionArgument<T>& argument) {
    return handed_over<T>(workshop.algebra,
                          evaluate_function(workshop.algebra, workshop.tuning.tile, argument));
}

[[noreturn]] void refuse_complex_value(MatrixFunction function, double eigenvalue) {
    throw NoSolution("a has the negative eigenvalue " + in_words(eigenvalue) + ", so its principal " +
                     (function == MatrixFunction::square_root ? "square root" : "logarithm") +
                     " is not real; ask for a complex one");
}

template <class T>
class FunctionCall {
public:
    FunctionCall(Engine<T>& engine, Monitor& monitor, MatrixFunction function, MatrixView<const T> a)
        : engine_(engine),
          meter_(monitor, schur_work(a.rows()) +
                              (function == MatrixFunction::square_root ? 2 : 5) * product_work(a.rows())),
          function_(function),
          a_(a) {}

    EitherValue<T> evaluate(ComplexValue complex_value) {
        EitherValue<T> value;
        std::optional<FunctionArgument<T>> unfinished;
        in_workshop(engine_, a_.rows(), meter_, [&](const Workshop<T>& workshop) {
            FunctionArgument<T> argument =
                prepare_function(workshop, function_, workshop.algebra.copy_of(a_));
            engine_.stats().singular = argument.zeros > 0;
            radius_exponent_ = argument.radius_exponent();
            if constexpr (!is_complex<T>) {
                if (const std::optional<double> negative = argument.negative_eigenvalue()) {
                    if (complex_value == ComplexValue::refused) refuse_complex_value(function_, *negative);
                    auto x = evaluate_in_real_arithmetic(workshop, argument);
                    if (x) value = FunctionValue<Complex<T>>{std::move(*x), {}, {}};
                    if (!x) unfinished = std::move(argument);
                    return;
                }
            }
            std::get<0>(value).x = value_of(workshop, argument);
        });
        if constexpr (!is_complex<T>) {
            if (unfinished)
                value = FunctionValue<Complex<T>>{finish_in_complex(std::move(*unfinished)), {}, {}};
        }
        return value;
    }

    void measure(EitherValue<T>& value) {
        if (auto* own = std::get_if<0>(&value)) own->residual = residual_of(own->x);
        if (auto* complex = std::get_if<1>(&value)) complex->residual = residual_of(complex->x);
    }

private:
    template <class U>
    double residual_of(const Matrix<U>& x) {
        double residual = 0;
        const auto work = [&](const Workshop<U>& workshop) {
            const Algebra<U>& algebra = workshop.algebra;
            residual = function_residual<U>(algebra, function_, algebra.copy_of(view(converted<U>(a_))),
                                            algebra.copy_of(view(x)), radius_exponent_);
        };
        if constexpr (std::is_same_v<U, T>) {
            in_workshop(engine_, a_.rows(), meter_, work);
        } else {
            in_complex_workshop(engine_, a_.rows(), meter_, work);
        }
        return residual;
    }

    Matrix<Complex<T>> finish_in_complex(FunctionArgument<T> argument) {
        Matrix<Complex<T>> x;
        in_complex_workshop(engine_, a_.rows(), meter_, [&](const Workshop<Complex<T>>& workshop) {
            x = value_of(workshop, as_complex<T>(workshop.algebra, std::move(argument)));
        });
        return x;
    }

    Engine<T>& engine_;
    WorkMeter meter_;
    MatrixFunction function_;
    MatrixView<const T> a_;
    int radius_exponent_ = 0;
};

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
    engine.run(a.rows(), [&](Monitor& monitor) {
        validate_for_equation(engine.options());
        if (require_coefficient("a", a) == 0) return;
        FunctionCall<T> call(engine, monitor, function, a);
        result = call.evaluate(complex_value);
        if (measures_residual) call.measure(result);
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
