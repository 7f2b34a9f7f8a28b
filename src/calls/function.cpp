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
void in_complex_workshop(const Engine<T>& engine, Index n, WorkMeter& meter, const Work& work,
                         double data_epsilon = epsilon_of<T>) {
    Engine<Complex<T>> complex_engine(engine.options(), engine.overrides());
    in_workshop(complex_engine, n, meter, work, data_epsilon);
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
        in_enough_precision(engine_, [&](auto& engine) {
            evaluate_on(engine);
            if (negative_ && complex_value == ComplexValue::refused)
                refuse_complex_value(function_, *negative_);
        });
        return std::move(*value_);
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

    /// In one set of units after another. The first failure names the cause, since the later units are less
    /// likely to suit.
    template <class U>
    void evaluate_on(Engine<U>& engine) {
        value_.reset();
        failure_.reset();
        BalancingAttempts attempts(engine.options().balance);
        bool was_balanced = false;
        bool is_even = false;
        while (const std::optional<Balancing> balancing = attempts.next(was_balanced)) {
            std::optional<FunctionArgument<U>> unfinished;
            const auto start = [&](const Workshop<U>& workshop) {
                FunctionArgument<U> argument = prepared(workshop, *balancing);
                was_balanced = !argument.factors.balancing.empty();
                is_even = argument.is_even;
                if (!try_in_own_type(workshop, argument)) unfinished = std::move(argument);
            };
            in_workshop(engine, a_.rows(), meter_, start, epsilon_of<T>);
            if constexpr (!is_complex<U>) {
                const auto finish = [&](const Workshop<Complex<U>>& workshop) {
                    keep_value<Complex<T>>(workshop, as_complex<U>(workshop.algebra, std::move(*unfinished)));
                };
                if (unfinished) in_complex_workshop(engine, a_.rows(), meter_, finish, epsilon_of<T>);
            }
            if (value_) return;
            if (is_even) break;
        }
        refuse_function(function_, *failure_);
    }

    template <class U>
    FunctionArgument<U> prepared(const Workshop<U>& workshop, Balancing balancing) {
        FunctionArgument<U> argument =
            prepare_function(workshop, function_, taken_in(workshop.algebra, a_), balancing);
        if (function_ == MatrixFunction::logarithm && !failure_) require_regular(workshop, argument);
        engine_.stats().singular = argument.zeros > 0;
        radius_exponent_ = argument.radius_exponent();
        negative_ = is_complex<T> ? std::nullopt : argument.negative_eigenvalue();
        return argument;
    }

    /// Returns false if it takes complex arithmetic.
    template <class U>
    bool try_in_own_type(const Workshop<U>& workshop, const FunctionArgument<U>& argument) {
        if constexpr (!is_complex<U>) {
            if (negative_) {
                std::optional<Matrix<Complex<U>>> x = evaluate_in_real_arithmetic(workshop, argument);
                if (x) value_ = FunctionValue<Complex<T>>{narrowed<Complex<T>>(std::move(*x)), {}, {}};
                return x.has_value();
            }
        }
        keep_value<T>(workshop, argument);
        return true;
    }

    template <class Result, class U>
    void keep_value(const Workshop<U>& workshop, const FunctionArgument<U>& argument) {
        const auto outcome = evaluate_function(workshop, argument);
        if (const auto* x = std::get_if<0>(&outcome)) {
            constexpr std::size_t index = std::is_same_v<Result, T> ? 0 : 1;
            value_.emplace(std::in_place_index<index>,
                           FunctionValue<Result>{handed_over<Result, U>(workshop.algebra, *x), {}, {}});
        } else if (!failure_) {
            failure_ = std::get<FunctionFailure>(outcome);
        }
    }

    Engine<T>& engine_;
    WorkMeter meter_;
    MatrixFunction function_;
    MatrixView<const T> a_;
    int radius_exponent_ = 0;
    /// An eigenvalue of a real matrix that makes the value complex.
    std::optional<double> negative_;
    std::optional<EitherValue<T>> value_;
    std::optional<FunctionFailure> failure_;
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
