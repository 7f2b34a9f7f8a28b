// Sylvester and Lyapunov equations.
#pragma once

#include "calls/workshop.hpp"
#include "equations/linear_equation.hpp"

namespace francis {

template <class T>
class SylvesterCall {
public:
    using Input = MatrixView<const T>;

    SylvesterCall(Engine<T>& engine, TimeDomain time, Measures measures)
        : engine_(engine), time_(time), measures_(measures) {}
    SylvesterCall(Engine<T>& engine, TimeDomain time)
        : SylvesterCall(engine, time, {engine.options().residual, engine.options().condition}) {}

    /// Without b, it is a Lyapunov equation.
    Solution<T> run(Input a, std::optional<Input> b, Input c);
    Solution<T> run(const Schur<T>& a, const Schur<T>* b, Input c);

private:
    template <class Validate, class Solve>
    Solution<T> solve(Input c, double work, const Validate& validate, const Solve& solver);

    Engine<T>& engine_;
    TimeDomain time_;
    Measures measures_;
};

}  // namespace francis
