// What the calls on equations and functions share: an engine, as the solvers below them see it.
#pragma once

#include "calls/engine.hpp"
#include "dense/norms.hpp"
#include "equations/schur_source.hpp"
#include "francis/equations.hpp"
#include "storage/converted.hpp"
#include "storage/matrix_storage.hpp"
#include "validation/equations.hpp"

namespace francis {

FRANCIS_EXPORT_COMPLEX_MEMBERS(EquationSolver);

template <class T>
class EquationSolver<T>::Implementation : public Engine<T> {
public:
    using Engine<T>::Engine;
};

template <class T>
class EngineSchurSource final : public SchurSource<T> {
public:
    EngineSchurSource(Engine<T>& engine, const Algebra<T>& algebra) : engine_(engine), algebra_(algebra) {}

    SchurFactors<T> schur(Factor<T> a, Balancing balancing) override;
    std::vector<std::complex<double>> qz(const Pencil<T>& p) override;
    bool reorder(SchurFactors<T>& factors, const Selection::Mask& chosen) override;
    bool reorder(const Pencil<T>& p, const Selection::Mask& chosen) override;

private:
    Engine<T>& engine_;
    const Algebra<T>& algebra_;
};

/// Calls `work(workshop)` with the team at hand. No matrix has more rows than `order`.
template <class T, class Work>
void in_workshop(Engine<T>& engine, Index order, WorkMeter& meter, const Work& work,
                 double data_epsilon = epsilon_of<T>) {
    meter.monitor().throw_if_stopped();
    engine.on_team(std::max(order, Index{1}), [&](Context<T>& context) {
        const Algebra<T> algebra(context, meter);
        EngineSchurSource<T> source(engine, algebra);
        work(Workshop<T>{algebra, source, engine.tuning().equations, engine.options().balance, data_epsilon});
    });
}

/// Calls `attempt(engine)`. Where single precision finds no result, it calls it again with an engine for
/// double, whose verdict is the last.
template <class T, class Attempt>
void in_enough_precision(Engine<T>& engine, const Attempt& attempt) {
    if constexpr (is_double<T>) {
        attempt(engine);
    } else {
        try {
            return attempt(engine);
        } catch (const NoSolution&) {  // NOLINT(bugprone-empty-catch)
        } catch (const Overflow&) {    // NOLINT(bugprone-empty-catch)
        }
        Engine<Widened<T>> wide(engine.options(), engine.overrides());
        attempt(wide);
        engine.stats().balanced = wide.stats().balanced;
    }
}

/// A copy of an operand in the type that an attempt works in.
template <class U, class T>
Dense<U> taken_in(const Algebra<U>& algebra, MatrixView<const T> m) {
    if constexpr (std::is_same_v<U, T>) {
        return algebra.copy_of(m);
    } else {
        return algebra.copy_of(view(converted<U>(m)));
    }
}

/// In the caller's type. Throws `Overflow`.
template <class T, class U>
Matrix<T> narrowed(Matrix<U> m) {
    if constexpr (std::is_same_v<U, T>) {
        return m;
    } else {
        if (largest_in<U>(view(m)) > std::numeric_limits<Real<T>>::max())
            throw Overflow("an entry of the result is too large for its type");
        return converted<T>(m);
    }
}

/// A result for the caller.
template <class T, class U>
Matrix<T> handed_over(const Algebra<U>& algebra, ColumnView<U> m) {
    Matrix<U> result = MatrixStorage::uninitialised<U>(m.rows, m.cols);
    algebra.assign({result.data(), m.rows, m.cols, m.rows}, m);
    return narrowed<T>(std::move(result));
}

/// For a result without entries, whose residual is 0 and whose condition is 1.
inline std::optional<double> if_wanted(bool is_wanted, double value) {
    return is_wanted ? std::optional(value) : std::nullopt;
}

}  // namespace francis
